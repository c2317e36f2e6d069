package gunzip

import (
	"encoding/binary"
	"errors"
	"io"
)

// A bitReader hands out bits from the lowest of each byte up. After an error it
// hands out zeros, so callers need to look at err only now and then.
type bitReader struct {
	src    io.Reader
	srcErr error // that came with the last bytes
	err    error

	in       [64 << 10]byte
	at, have int
	// bits holds count unread bits, and zeros above them.
	bits  uint64
	count uint
}

// fail keeps the first error, as later ones only follow from it.
func (b *bitReader) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// atEnd reads more if all has been used, and reports whether there is none.
func (b *bitReader) atEnd() bool { return b.count == 0 && !b.fill() }

func (b *bitReader) fill() bool {
	for b.at == b.have && b.srcErr == nil {
		b.at = 0
		b.have, b.srcErr = b.src.Read(b.in[:])
	}
	if b.at == b.have && !errors.Is(b.srcErr, io.EOF) {
		b.fail(b.srcErr)
	}
	return b.at < b.have
}

// peek returns at least n bits, up to 31. It waits for no more than those.
func (b *bitReader) peek(n uint) uint64 {
	if b.count < n && b.at+4 <= b.have {
		b.bits |= uint64(binary.LittleEndian.Uint32(b.in[b.at:])) << b.count
		b.at, b.count = b.at+4, b.count+32
	}
	for ; b.count < n; b.count += 8 {
		if !b.fill() {
			b.fail(io.ErrUnexpectedEOF)
			continue
		}
		b.bits |= uint64(b.in[b.at]) << b.count
		b.at++
	}
	return b.bits
}

func (b *bitReader) take(n uint) int {
	value := b.peek(n) & (1<<n - 1)
	b.bits, b.count = b.bits>>n, b.count-n
	return int(value)
}

func (b *bitReader) takeWord() uint32 { return uint32(b.take(16)) | uint32(b.take(16))<<16 }

func (b *bitReader) align() { b.take(b.count % 8) }
