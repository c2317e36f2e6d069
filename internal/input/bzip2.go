package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
)

// A bzip2 stream is a header, blocks and an end. The last two begin, at any bit, with
// a mark and a checksum. Blocks are decoded by compress/bzip2, one to a decoder.
const (
	bzip2BlockMark = 0x314159265359
	bzip2EndMark   = 0x177245385090
	bzip2MarkBits  = 48
)

var (
	errBzip2Block    = errors.New("a header is invalid")
	errBzip2Checksum = errors.New("a checksum does not match")
	errEndOfBlock    = errors.New("the block has ended")
)

// beginsBzip2 also wants the mark of the first block, or of an empty stream, as
// "BZh9" alone is possible text.
func beginsBzip2(p *peeker) bool {
	if !p.hasPrefix("BZh") || p.at(3) < '1' || p.at(3) > '9' {
		return false
	}
	header := string(p.head[:4])
	return p.hasPrefix(header+"1AY&SY") || p.hasPrefix(header+"\x17\x72\x45\x38\x50\x90")
}

func openBzip2(src *bufio.Reader) io.ReadCloser {
	guesser := newBzip2Guesser(src)
	r := &bzip2Reader{guesser: guesser, src: bufio.NewReader(guesser)}
	return closingReader{&members{next: r.nextBlock}, guesser.pieces.Close}
}

// A bzip2Reader walks the blocks in order. It takes a guessed block only where it
// knows that one begins, so a mark that occurs by chance in data does no harm.
type bzip2Reader struct {
	guesser *bzip2Guesser
	src     *bufio.Reader // reads from guesser

	level    byte   // the digit in the header, or 0 between streams
	checksum uint32 // of the stream so far
	// The next mark is at one of these bits, after skip bytes of src.
	skip, firstBit, lastBit int
}

func (r *bzip2Reader) nextBlock() (io.ReadCloser, error) {
	for {
		if r.level == 0 {
			if err := r.readHeader(); err != nil {
				return nil, err
			}
		}
		mark, shift, err := r.findMark()
		if err != nil {
			return nil, err
		}
		size := (shift + bzip2MarkBits + 32 + 7) / 8
		head, err := r.src.Peek(size)
		if err != nil {
			return nil, midStream(err)
		}
		checksum := uint32(bitsAt(head, shift+bzip2MarkBits) >> 32)
		if mark == bzip2BlockMark {
			r.checksum = bits.RotateLeft32(r.checksum, 1) ^ checksum
			return r.readBlock(shift)
		}
		if checksum != r.checksum {
			return nil, errBzip2Checksum
		}
		_, _ = r.src.Discard(size)
		r.level = 0
	}
}

func (r *bzip2Reader) readHeader() error {
	if err := skipPadding(r.src); err != nil {
		return err
	}
	if _, err := nextMagic(r.src, "BZh"); err != nil {
		return err
	}
	header, err := r.src.Peek(4)
	if err != nil {
		return midStream(err)
	}
	if header[3] < '1' || header[3] > '9' {
		return errBzip2Block
	}
	r.level, r.checksum = header[3], 0
	r.skip, r.firstBit, r.lastBit = len(header), 0, 0
	return nil
}

// findMark moves src to the byte in which the next mark begins, after shift bits.
func (r *bzip2Reader) findMark() (mark uint64, shift int, err error) {
	if _, err := r.src.Discard(r.skip); err != nil {
		return 0, 0, midStream(err)
	}
	head, err := r.src.Peek(8)
	if err != nil {
		return 0, 0, midStream(err)
	}
	for bit := r.firstBit; bit <= r.lastBit; bit++ {
		if mark := bitsAt(head, bit) >> (64 - bzip2MarkBits); mark == bzip2BlockMark || mark == bzip2EndMark {
			_, _ = r.src.Discard(bit / 8)
			return mark, bit % 8, nil
		}
	}
	return 0, 0, errBzip2Block
}

func (r *bzip2Reader) readBlock(shift int) (io.ReadCloser, error) {
	// The decoder takes whole bytes, so the block ends somewhere in the last one.
	r.firstBit, r.lastBit = shift+1, shift+8
	if guess := r.guesser.take(r.src.Buffered(), shift, r.level); guess != nil {
		r.skip = guess.packedSize - 1
		return io.NopCloser(&guess.text), nil
	}
	text, _, err := openBzip2Block(r.src, shift, r.level)
	r.skip = 0
	return io.NopCloser(text), err
}

// bitsAt returns the bits of data from the given one on, highest first.
func bitsAt(data []byte, bit int) uint64 {
	var word [8]byte
	copy(word[:], data[bit/8:])
	return binary.BigEndian.Uint64(word[:]) << (bit % 8)
}

// openBzip2Block reads the block that begins shift bits into src. Its size is rounded
// up to bytes, and src is left one byte short of that.
func openBzip2Block(src *bufio.Reader, shift int, level byte) (text io.Reader, packedSize int, err error) {
	source := &shiftedBlock{src: src, shift: shift, header: []byte{'B', 'Z', 'h', level}}
	decoder := bzip2.NewReader(source)
	first := make([]byte, 1) // to give it, the decoder has to read the whole block
	if _, err := io.ReadFull(decoder, first); err != nil {
		return nil, 0, midStream(err)
	}
	source.ended = true
	source.discard()
	return io.MultiReader(bytes.NewReader(first), blockText{decoder}), source.size, nil
}

// blockText ends where the decoder has verified its block and asks for another.
type blockText struct{ decoder io.Reader }

func (b blockText) Read(dst []byte) (int, error) {
	n, err := b.decoder.Read(dst)
	if errors.Is(err, errEndOfBlock) {
		err = io.EOF
	}
	return n, err
}

// A shiftedBlock presents a block as the first of a stream.
type shiftedBlock struct {
	io.Reader // never used, as the decoder prefers ReadByte
	src       *bufio.Reader
	header    []byte
	buffered  []byte // peeked from src
	at, shift int
	size      int // bytes of the block handed out
	ended     bool
}

func (s *shiftedBlock) ReadByte() (byte, error) {
	switch {
	case s.ended:
		return 0, errEndOfBlock
	case len(s.header) > 0:
		b := s.header[0]
		s.header = s.header[1:]
		return b, nil
	case s.at+2 > len(s.buffered):
		s.discard()
		if _, err := s.src.Peek(s.at + 2); err != nil {
			return 0, midStream(err)
		}
		s.buffered, _ = s.src.Peek(s.src.Buffered())
	}
	pair := binary.BigEndian.Uint16(s.buffered[s.at:])
	s.at++
	s.size++
	return byte(pair << s.shift >> 8), nil
}

// discard consumes what was handed out, but for the last byte.
func (s *shiftedBlock) discard() {
	n, _ := s.src.Discard(max(s.at-1, 0))
	s.at, s.buffered = s.at-n, nil
}
