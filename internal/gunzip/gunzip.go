// Package gunzip reads gzip and zlib streams (RFC 1950 to 1952). One stream cannot
// be shared among workers, so its decoder sets the pace for most rotated logs. This
// one exists because it is about twice as fast as those of the Go libraries.
package gunzip

import (
	"errors"
	"hash"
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
	outLimit = window + 96<<10
)

// A Reader yields the contents of every member of a stream, and skips the zeros
// that may pad one. Its error for a stream that is cut short is io.ErrUnexpectedEOF.
type Reader struct {
	bitReader
	step    func(*Reader) // what the stream holds next
	trailer func(*Reader) // of gzip or of zlib

	// Of out, the bytes from oldest on are the member's. Those before taken have
	// been read, those before summed are in the checksum, and end is the next.
	out                        [outLimit + kernel.InflateSlack]byte
	oldest, taken, summed, end int
	checksum                   hash.Hash32
	size                       uint32

	lastBlock          bool
	stored             int // bytes left of a stored block
	lengths, distances kernel.CodeTable
	codeSizes          [mostSymbols + 32]uint8 // for codeLengths
}

// NewReader returns a Reader of the gzip stream src, which it buffers.
func NewReader(src io.Reader) *Reader {
	return &Reader{bitReader: bitReader{src: src}, step: (*Reader).gzipHeader, trailer: (*Reader).gzipTrailer, checksum: crc32.NewIEEE()}
}

// Resume has a gzip Reader go on with src, which is what follows a whole member.
func (r *Reader) Resume(src io.Reader) {
	r.src, r.srcErr, r.err = src, nil, nil
	r.at, r.have, r.bits, r.count = 0, 0, 0, 0
	r.taken, r.summed, r.end = 0, 0, 0
	r.step = (*Reader).afterGzip
}

func (r *Reader) Read(dst []byte) (int, error) {
	for r.taken == r.end {
		if r.err != nil {
			return 0, r.err
		}
		if r.end >= outLimit {
			r.sum()
			drop := r.end - window
			copy(r.out[:], r.out[drop:r.end])
			r.oldest, r.taken, r.summed, r.end = max(r.oldest-drop, 0), window, window, window
		}
		r.step(r)
	}
	n := copy(dst, r.out[r.taken:r.end])
	r.taken += n
	return n, nil
}

func (r *Reader) sum() {
	_, _ = r.checksum.Write(r.out[r.summed:r.end])
	r.size, r.summed = r.size+uint32(r.end-r.summed), r.end
}

func (r *Reader) beginMember() {
	r.checksum.Reset()
	r.oldest, r.size, r.lastBlock, r.step = r.end, 0, false, (*Reader).block
}

// skipPadding skips the zeros with which tape and block devices fill their last
// block, and reports whether anything follows.
func (r *Reader) skipPadding() bool {
	for !r.atEnd() {
		if byte(r.peek(8)) != 0 {
			return true
		}
		r.take(8)
	}
	r.fail(io.EOF)
	return false
}

func (r *Reader) gzipHeader() {
	const hasChecksum, hasExtra, hasName, hasComment, reserved = 2, 4, 8, 16, 0xe0
	var checksum uint32
	next := func() byte {
		b := byte(r.take(8))
		checksum = ^(crc32.IEEETable[byte(^checksum)^b] ^ ^checksum>>8)
		return b
	}
	if next() != 0x1f || next() != 0x8b || next() != 8 {
		r.fail(errHeader)
	}
	flags := next()
	if flags&reserved != 0 { // they could announce a field that would be taken for data
		r.fail(errReserved)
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
	if flags&hasChecksum != 0 && r.take(16) != int(checksum&0xffff) {
		r.fail(errHeader)
	}
	r.beginMember()
}

func (r *Reader) gzipTrailer() {
	r.align()
	r.sum()
	for _, want := range []uint32{r.checksum.Sum32(), r.size} {
		if got := uint32(r.take(16)) | uint32(r.take(16))<<16; got != want {
			r.fail(errChecksum)
		}
	}
	r.step = (*Reader).afterGzip
}

func (r *Reader) afterGzip() {
	if r.skipPadding() && (byte(r.peek(8)) != 0x1f || uint16(r.peek(16)) != 0x8b1f) {
		r.fail(ErrTrailing)
	}
	r.step = (*Reader).gzipHeader
}
