package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"sync"

	"github.com/hlllcount/hlllcount/internal/gunzip"
)

func openGzip(src *bufio.Reader) io.ReadCloser { return gunzip.NewReader(src) }

func openZlib(src *bufio.Reader) io.ReadCloser { return gunzip.NewZlibReader(src) }

func openGzipFile(src *bufio.Reader) io.ReadCloser {
	if peekBGZF(src) == nil {
		return openGzip(src)
	}
	return bgzf.open(src)
}

// BGZF, which bgzip writes, is gzip in members of up to 64 KiB that have their size in their header.
var bgzf = splitCodec{cut: cutBGZF, decode: decodeBGZF, resume: resumeGzip, sparePieces: new(sync.Pool)}

func resumeGzip(src *bufio.Reader) io.ReadCloser {
	decoder := gunzip.NewReader(nil)
	decoder.Resume(src)
	return decoder
}

const (
	// bgzfPiece is how much text is enough for a piece.
	bgzfPiece      = 448 << 10
	longestBGZF    = 64 << 10
	bgzfHeaderSize = 18
)

// peekBGZF returns the next member if it is of that kind, and otherwise nil.
func peekBGZF(src *bufio.Reader) []byte {
	header, err := src.Peek(bgzfHeaderSize)
	if err != nil || string(header[:4]) != "\x1f\x8b\x08\x04" || string(header[10:16]) != "\x06\x00BC\x02\x00" {
		return nil
	}
	member, err := src.Peek(int(binary.LittleEndian.Uint16(header[16:])) + 1)
	if err != nil || len(member) < bgzfHeaderSize {
		return nil
	}
	return member
}

func cutBGZF(packed []byte, src *bufio.Reader) (longer []byte, more bool, err error) {
	for size := int64(0); size < bgzfPiece && len(packed) < bgzfPiece; {
		member := peekBGZF(src)
		if member == nil {
			return packed, false, nil
		}
		size += int64(binary.LittleEndian.Uint32(member[len(member)-4:]))
		packed = append(packed, member...)
		_, _ = src.Discard(len(member))
	}
	return packed, true, nil
}

var gzipDecoders = sync.Pool{New: func() any { return gunzip.NewReader(nil) }}

func decodeBGZF(text, packed []byte) ([]byte, error) {
	if cap(text) == 0 {
		text = make([]byte, 0, bgzfPiece+longestBGZF)
	}
	decoder := gzipDecoders.Get().(*gunzip.Reader)
	defer gzipDecoders.Put(decoder)
	decoder.Resume(bytes.NewReader(packed))
	for len(text) < cap(text) {
		n, err := decoder.Read(text[len(text):cap(text)])
		if text = text[:len(text)+n]; err == io.EOF { //nolint:errorlint // only the bare value means a clean end
			return text, nil
		} else if err != nil {
			return text, err
		}
	}
	return text, io.ErrShortBuffer
}
