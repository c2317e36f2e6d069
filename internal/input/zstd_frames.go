package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// A piece of zstd is whole frames. pzstd writes them, and so does a log that is flushed now and then.
const (
	enoughZstd = 128 << 10
	// Larger frames are decoded one after another. Those of pzstd have 8 MiB of text.
	mostZstdPacked, mostZstdText = 4 << 20, 9 << 20
)

var zstdFrames = splitCodec{cut: cutZstd, decode: decodeZstd, resume: openFrames, sparePieces: new(sync.Pool)}

// openZstdFile decodes the first frame as it comes, as most files have just one.
func openZstdFile(src *bufio.Reader) io.ReadCloser {
	opened := 0
	return &members{next: func() (io.ReadCloser, error) {
		if opened++; opened > 2 {
			return nil, io.EOF
		}
		magic, err := nextFrame(src)
		if err != nil {
			return nil, err
		}
		if opened == 1 && magic == zstdMagic {
			return openZstd(newZstdFrame(src))
		}
		opened = 2
		return zstdFrames.open(src), nil
	}}
}

func newZstdFrame(src *bufio.Reader) *frameReader {
	frame := &frameReader{src: src, oneFrame: true}
	frame.step = frame.zstdHeader
	return frame
}

func cutZstd(packed []byte, src *bufio.Reader) (longer []byte, more bool, err error) {
	frames := bytes.NewBuffer(packed)
	for frames.Len() < enoughZstd {
		magic, err := nextFrame(src)
		if errors.Is(err, io.EOF) && frames.Len() > 0 {
			break
		}
		if err != nil || magic != zstdMagic {
			return frames.Bytes(), false, err
		}
		// If it is cut off, the ordinary decoder will find that too.
		if size, err := io.CopyN(frames, newZstdFrame(src), mostZstdPacked); size == mostZstdPacked || !errors.Is(err, io.EOF) {
			return frames.Bytes(), false, nil
		}
	}
	return frames.Bytes(), true, nil
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderMaxMemory(mostZstdText), zstd.WithDecoderConcurrency(blocksAhead()), zstd.WithDecoderLowmem(false))
})

func decodeZstd(text, packed []byte) ([]byte, error) {
	decoder, err := zstdDecoder()
	if err != nil {
		return text, err
	}
	if cap(text) == 0 {
		text = make([]byte, 0, mostZstdText+1<<20) // only the part that is used takes memory
	}
	return decoder.DecodeAll(packed, text)
}
