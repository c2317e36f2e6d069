package input

import (
	"bufio"
	"bytes"
	"io"

	"github.com/hlllcount/hlllcount/internal/parallel"
)

// These bound memory. A block that is larger is decoded in its turn, and not ahead.
const (
	maxBzip2Piece = 2 << 20
	maxBzip2Text  = 8 << 20 // only long runs of one byte give more than 900 kB
)

// A bzip2Guess is what may be a block, decoded ahead of its turn.
type bzip2Guess struct {
	position int64 // in bits
	level    byte

	done       chan struct{} // closed when the rest is set
	valid      bool
	text       bytes.Buffer
	packedSize int
}

func (g *bzip2Guess) decode(data []byte) {
	defer close(g.done)
	text, size, err := openBzip2Block(bufio.NewReader(bytes.NewReader(data)), int(g.position%8), g.level)
	if err != nil {
		return
	}
	g.text.Grow(min(int(g.level-'0')*110_000, 32*len(data)))
	n, err := g.text.ReadFrom(io.LimitReader(text, maxBzip2Text))
	g.valid, g.packedSize = err == nil && n < maxBzip2Text, size
}

// A bzip2Piece is the input from one mark to the next. guess may be nil.
type bzip2Piece struct {
	data  []byte
	guess *bzip2Guess
}

// A bzip2Guesser passes its input on unchanged, and decodes ahead from every block mark.
type bzip2Guesser struct {
	pieces  *parallel.Ahead[bzip2Piece]
	unread  []byte
	offset  int64         // bytes passed on
	guesses []*bzip2Guess // of the last pieces passed on
}

func newBzip2Guesser(src io.Reader) *bzip2Guesser {
	return &bzip2Guesser{pieces: parallel.StartAhead(blocksAhead(), func(pieces *parallel.Ahead[bzip2Piece]) error {
		return (&bzip2Cutter{pieces: pieces}).run(src)
	})}
}

func (g *bzip2Guesser) Read(dst []byte) (int, error) {
	for len(g.unread) == 0 {
		piece, err := g.pieces.Receive()
		if err != nil {
			return 0, err
		}
		g.unread = piece.data
		if piece.guess != nil {
			// The reader peeks a few bytes ahead, so it has passed all earlier guesses.
			const kept = 3
			g.guesses = append(g.guesses[max(len(g.guesses)-kept, 0):], piece.guess)
		}
	}
	n := copy(dst, g.unread)
	g.unread, g.offset = g.unread[n:], g.offset+int64(n)
	return n, nil
}

// take returns the block that begins shift bits into the last buffered bytes that
// were passed on, or nil if none was decoded there.
func (g *bzip2Guesser) take(buffered, shift int, level byte) *bzip2Guess {
	position := 8*(g.offset-int64(buffered)) + int64(shift)
	for i, guess := range g.guesses {
		if guess.position == position && guess.level == level {
			g.guesses = g.guesses[i+1:]
			<-guess.done
			if guess.valid {
				return guess
			}
			break
		}
	}
	return nil
}

// A bzip2Cutter cuts its input before each byte in which a mark begins.
type bzip2Cutter struct {
	pieces *parallel.Ahead[bzip2Piece]
	data   []byte      // not yet sent
	offset int64       // of data
	guess  *bzip2Guess // if data begins with a block mark
	level  byte        // of the last header seen
}

func (c *bzip2Cutter) run(src io.Reader) error {
	var window uint64
	buffer := make([]byte, 64<<10)
	for {
		n, readErr := src.Read(buffer)
		c.data = append(c.data, buffer[:n]...)
		for i, b := range buffer[:n] {
			window = window<<8 | uint64(b)
			for after := 7; after >= 0; after-- {
				if mark := window >> after & (1<<bzip2MarkBits - 1); mark == bzip2BlockMark || mark == bzip2EndMark {
					if err := c.cutAt(8*(len(c.data)-n+i+1)-after-bzip2MarkBits, mark); err != nil {
						return err
					}
				}
			}
		}
		if readErr != nil || len(c.data) > maxBzip2Piece {
			if err := c.send(len(c.data)); err != nil {
				return err
			}
		}
		if readErr != nil {
			return readErr
		}
	}
}

func (c *bzip2Cutter) cutAt(bit int, mark uint64) error {
	if bit < 0 {
		return nil // the mark began in a piece that was sent for its size
	}
	if header := c.data[max(bit/8-4, 0) : bit/8]; len(header) == 4 && string(header[:3]) == "BZh" && header[3] >= '1' && header[3] <= '9' {
		c.level = header[3]
	}
	err := c.send(bit / 8)
	if mark == bzip2BlockMark && c.level != 0 {
		c.guess = &bzip2Guess{position: 8*c.offset + int64(bit%8), level: c.level, done: make(chan struct{})}
	}
	return err
}

func (c *bzip2Cutter) send(size int) error {
	piece := bzip2Piece{c.data[:size], c.guess}
	if c.guess != nil {
		go c.guess.decode(c.data) // a block ends inside the first byte of the next piece
	}
	c.data, c.offset, c.guess = c.data[size:], c.offset+int64(size), nil
	return c.pieces.Send(piece)
}
