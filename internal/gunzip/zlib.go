package gunzip

import (
	"hash/adler32"
	"io"
	"math/bits"
)

// NewZlibReader returns a Reader of the zlib stream src, which it buffers.
func NewZlibReader(src io.Reader) *Reader {
	return newReader(src, (*decoder).zlibHeader, (*decoder).zlibTrailer, adler32.New())
}

// IsZlibMethod reports whether a zlib stream can begin with this byte.
func IsZlibMethod(method byte) bool { return method&0x8f == 8 }

// IsZlibHeader reports whether two bytes can begin a zlib stream that needs no
// preset dictionary. So can some text, such as "x^".
func IsZlibHeader(method, flags byte) bool {
	const needsDictionary = 0x20
	return IsZlibMethod(method) && flags&needsDictionary == 0 && (int(method)<<8|int(flags))%31 == 0
}

func (d *decoder) atZlibHeader() bool {
	return IsZlibMethod(byte(d.peek(8))) && IsZlibHeader(byte(d.peek(8)), byte(d.peek(16)>>8))
}

func (d *decoder) zlibHeader() {
	if !d.atZlibHeader() {
		d.fail(errHeader)
	}
	d.take(16)
	d.beginMember()
}

func (d *decoder) zlibTrailer() {
	d.align()
	d.endMember(bits.ReverseBytes32(d.takeWord()))
	d.step = (*decoder).afterZlib
}

func (d *decoder) afterZlib() {
	if d.skipPadding() && !d.atZlibHeader() {
		d.fail(ErrTrailing)
	}
	d.step = (*decoder).zlibHeader
}
