// Package gunzip reads gzip and zlib streams (RFC 1950 to 1952). One stream cannot
// be shared among workers, so its decoder sets the pace for most rotated logs. This
// one exists because it is about twice as fast as those of the Go libraries.
package gunzip

import (
	"errors"
	"hash/crc32"
	"io"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// ErrTrailing is the error for bytes after a member that do not begin another.
var ErrTrailing = errors.New("trailing data follows the stream")

var (
	errReserved = errors.New("a header has reserved flags set")
	errHeader   = errors.New("a header is invalid")
	errChecksum = errors.New("a checksum does not match")
	errData     = errors.New("the compressed data is invalid")
)

const (
	window   = 32 << 10 // the farthest that a match reaches back
	outLimit = window + 128<<10
)

// A buffer holds decoded text, after the window that came before it.
type buffer [outLimit + kernel.InflateSlack]byte

// A decoder does all of a Reader's work but for the checksums.
type decoder struct {
	bitReader
	step    func(*decoder) // what the stream holds next
	trailer func(*decoder) // of gzip or of zlib

	// Of out, the bytes from oldest on are the member's. Those before taken have
	// been handed over, and end is the next.
	out                *buffer
	oldest, taken, end int
	// size counts the member's bytes that have been handed over.
	size uint32
	// next is the piece that is being made.
	next piece

	lastBlock          bool
	stored             int // bytes left of a stored block
	lengths, distances kernel.CodeTable
	codeSizes          [mostSymbols + 32]uint8 // for codeLengths
	inflater           kernel.Inflater         // for codedQuickly, where a variable would be allocated at each call
}

// A piece is some text, and what comes after it.
type piece struct {
	text []byte
	// If it ends a member, that must have the checksum.
	endsMember bool
	checksum   uint32
	err        error
	// spent, unless nil, is the buffer of the pieces before.
	spent *buffer
}

// nextPiece calls freshBuffer for one to go on in, which may be the same if its pieces have been read.
func (d *decoder) nextPiece(freshBuffer func() *buffer) piece {
	d.next = piece{}
	for d.taken == d.end && d.err == nil && !d.next.endsMember {
		if d.end >= outLimit {
			drop := d.end - window
			d.next.spent = d.out
			d.out = freshBuffer()
			copy(d.out[:], d.next.spent[drop:d.end])
			d.oldest, d.taken, d.end = max(d.oldest-drop, 0), window, window
		}
		d.step(d)
	}
	d.next.text, d.next.err = d.out[d.taken:d.end], d.err
	d.size += uint32(d.end - d.taken)
	d.taken = d.end
	return d.next
}

// endMember takes the checksum of a trailer that has been read whole.
func (d *decoder) endMember(checksum uint32) {
	d.next.endsMember, d.next.checksum = d.err == nil, checksum
}

func (d *decoder) beginMember() {
	d.oldest, d.size, d.lastBlock, d.step = d.end, 0, false, (*decoder).block
}

// skipPadding skips the zeros with which tape and block devices fill their last
// block, and reports whether anything follows.
func (d *decoder) skipPadding() bool {
	for !d.atEnd() {
		if byte(d.peek(8)) != 0 {
			return true
		}
		d.take(8)
	}
	d.fail(io.EOF)
	return false
}

func (d *decoder) gzipHeader() {
	const hasChecksum, hasExtra, hasName, hasComment, reserved = 2, 4, 8, 16, 0xe0
	var checksum uint32
	next := func() byte {
		b := byte(d.take(8))
		checksum = ^(crc32.IEEETable[byte(^checksum)^b] ^ ^checksum>>8)
		return b
	}
	if next() != 0x1f || next() != 0x8b || next() != 8 {
		d.fail(errHeader)
	}
	flags := next()
	if flags&reserved != 0 { // they could announce a field that would be taken for data
		d.fail(errReserved)
	}
	for range 6 { // the time, the level and the system
		next()
	}
	if flags&hasExtra != 0 {
		for range int(next()) | int(next())<<8 {
			next()
		}
	}
	for _, text := range []byte{hasName, hasComment} {
		for more := flags&text != 0; more; {
			more = next() != 0
		}
	}
	if flags&hasChecksum != 0 && d.take(16) != int(checksum&0xffff) {
		d.fail(errHeader)
	}
	d.beginMember()
}

func (d *decoder) gzipTrailer() {
	d.align()
	d.endMember(d.takeWord())
	if d.takeWord() != d.size {
		d.fail(errChecksum)
	}
	d.step = (*decoder).afterGzip
}

func (d *decoder) afterGzip() {
	if d.skipPadding() && (byte(d.peek(8)) != 0x1f || uint16(d.peek(16)) != 0x8b1f) {
		d.fail(ErrTrailing)
	}
	d.step = (*decoder).gzipHeader
}
