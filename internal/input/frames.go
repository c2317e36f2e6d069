package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// A zstd or LZ4 stream is a series of frames. The two formats share sixteen kinds of
// skippable frame, which hold metadata and may come first.
const (
	zstdMagic      = "\x28\xb5\x2f\xfd"
	lz4Magic       = "\x04\x22\x4d\x18"
	lz4LegacyMagic = "\x02\x21\x4c\x18"

	skippableMagic  = "*M\x18" // after a byte from 0x50 to 0x5f
	skippableHeader = 8
)

func isSkippable(head []byte) bool {
	return len(head) > 0 && head[0]>>4 == 5 && bytes.HasPrefix(head[1:], []byte(skippableMagic))
}

func (p *peeker) skippableAt(offset int) bool {
	return p.at(offset)>>4 == 5 && p.hasAt(offset+1, skippableMagic)
}

func beginsZstd(p *peeker) bool { return p.hasPrefix(zstdMagic) || p.skippableAt(0) }

// beginsLZ4 looks past skippable frames. Behind very long ones LZ4 is read all the
// same, but messages call it zstd.
func beginsLZ4(p *peeker) bool {
	const farthest = 1 << 20
	offset := 0
	for p.skippableAt(offset) && p.at(offset+skippableHeader) >= 0 {
		size := binary.LittleEndian.Uint32(p.head[offset+4:])
		if int64(offset)+int64(size) > farthest {
			return false
		}
		offset += skippableHeader + int(size)
	}
	return p.hasAt(offset, lz4Magic) || p.hasAt(offset, lz4LegacyMagic)
}

func openFrames(src *bufio.Reader) io.ReadCloser {
	return &members{next: func() (io.ReadCloser, error) {
		magic, err := nextFrame(src)
		if err != nil {
			return nil, err
		}
		frames := &frameReader{src: src}
		switch magic {
		case zstdMagic:
			frames.step = frames.zstdHeader
			return openZstd(frames)
		case lz4Magic:
			frames.step = frames.lz4Header
		default:
			frames.step, frames.left = frames.lz4LegacyBlock, len(magic)
		}
		return openLZ4(frames), nil
	}}
}

// nextFrame skips padding and skippable frames, and peeks at a magic number.
func nextFrame(src *bufio.Reader) (string, error) {
	for {
		if err := skipPadding(src); err != nil {
			return "", err
		}
		if head, _ := src.Peek(4); !isSkippable(head) {
			return nextMagic(src, zstdMagic, lz4Magic, lz4LegacyMagic)
		}
		header, err := src.Peek(skippableHeader)
		if err == nil {
			_, err = io.CopyN(io.Discard, src, skippableHeader+int64(binary.LittleEndian.Uint32(header[4:])))
		}
		if err != nil {
			return "", midStream(err)
		}
	}
}

// zstdStreams are decoders that are kept for the next file, as each holds a large window.
var zstdStreams sync.Pool

func openZstd(src io.Reader) (_ io.ReadCloser, err error) {
	decoder, ok := zstdStreams.Get().(*zstd.Decoder)
	if ok {
		err = decoder.Reset(src)
	} else {
		decoder, err = zstd.NewReader(src, zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderLowmem(false))
	}
	if err != nil {
		return nil, err
	}
	return closingReader{decoder, func() {
		if decoder.Reset(nil) == nil {
			zstdStreams.Put(decoder)
		}
	}}, nil
}

// openLZ4 goes through WriteTo, which hands over each block as it comes. Read would
// hold up a slow pipe until the caller's buffer is full.
func openLZ4(src io.Reader) io.ReadCloser {
	decoded, w := io.Pipe()
	go func() {
		_, err := lz4.NewReader(src).WriteTo(w)
		w.CloseWithError(err)
	}()
	return decoded
}

// A frameReader follows the lengths in headers, so that it ends exactly where its
// frames do. The decoders alone cannot tell what comes after a frame from damage.
type frameReader struct {
	src  *bufio.Reader
	left int          // bytes to pass on before the next step
	step func() error // peeks at a header, and sets left and step; nil at the end

	blockChecksum, frameChecksum int  // their sizes
	oneFrame                     bool // it does not go on to the next of zstd
}

func (r *frameReader) Read(dst []byte) (int, error) {
	for r.left == 0 {
		if r.step == nil {
			return 0, io.EOF
		}
		if err := r.step(); err != nil {
			return 0, err
		}
	}
	n, err := r.src.Read(dst[:min(len(dst), r.left)])
	r.left -= n
	return n, midStream(err)
}

// flags returns the byte after a frame's magic number.
func (r *frameReader) flags() (int, error) {
	header, err := r.src.Peek(5)
	if err != nil {
		return 0, midStream(err)
	}
	return int(header[4]), nil
}

func (r *frameReader) zstdHeader() error {
	flags, err := r.flags()
	window, dictionary, size := 1, [4]int{0, 1, 2, 4}[flags&3], [4]int{0, 2, 4, 8}[flags>>6]
	if singleSegment := flags&0x20 != 0; singleSegment {
		window, size = 0, max(size, 1)
	}
	r.left, r.frameChecksum, r.step = 5+window+dictionary+size, flags&4, r.zstdBlock
	return err
}

func (r *frameReader) zstdBlock() error {
	const repeatedByte = 1
	header, err := r.src.Peek(3)
	if err != nil {
		return midStream(err)
	}
	last, kind, size := header[0]&1 != 0, header[0]>>1&3, int(header[0])>>3|int(header[1])<<5|int(header[2])<<13
	if kind == repeatedByte {
		size = 1
	}
	r.left = len(header) + size
	if last {
		r.left, r.step = r.left+r.frameChecksum, r.afterZstd
	}
	return nil
}

// afterZstd goes on to another zstd frame, as a new decoder for each would be slow.
func (r *frameReader) afterZstd() error {
	r.step = nil
	if r.oneFrame {
		return nil
	}
	magic, err := nextFrame(r.src)
	if magic == zstdMagic {
		r.step = r.zstdHeader
	}
	return err
}

func (r *frameReader) lz4Header() error {
	const hasDictionary, hasFrameChecksum, hasSize, hasBlockChecksums = 1, 4, 8, 16
	flags, err := r.flags()
	if flags&hasDictionary != 0 {
		return errDictionary
	}
	// The size takes 8 bytes, and a checksum 4.
	r.left, r.step = 7+flags&hasSize, r.lz4Block
	r.frameChecksum, r.blockChecksum = flags&hasFrameChecksum, flags&hasBlockChecksums/4
	return err
}

// maxLZ4Block is the most that 8 MiB, the largest block, can be compressed to.
const maxLZ4Block = 8<<20 + 8<<20/255 + 16

func (r *frameReader) lz4Block() error {
	const stored = 1 << 31
	header, err := r.src.Peek(4)
	if err != nil {
		return midStream(err)
	}
	if size := binary.LittleEndian.Uint32(header); size == 0 {
		r.left, r.step = len(header)+r.frameChecksum, nil
	} else { // the decoder refuses a block that is too long
		r.left = len(header) + int(min(size&^stored, maxLZ4Block)) + r.blockChecksum
	}
	return nil
}

// lz4LegacyBlock ends the frame at anything but a block's size, as it has no end mark.
func (r *frameReader) lz4LegacyBlock() error {
	header, err := r.src.Peek(4)
	if err != nil {
		if errors.Is(err, io.EOF) && len(bytes.TrimLeft(header, "\x00")) == 0 {
			return io.EOF
		}
		return midStream(err)
	}
	if size := binary.LittleEndian.Uint32(header); size == 0 || size > maxLZ4Block {
		r.step = nil
	} else {
		r.left = len(header) + int(size)
	}
	return nil
}
