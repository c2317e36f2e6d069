package gunzip

import (
	"cmp"
	"hash"
	"hash/crc32"
	"io"
	"runtime"

	"github.com/hlllcount/hlllcount/internal/parallel"
)

// A Reader yields the contents of every member of a stream, and skips the zeros
// that may pad one. Its error for a stream that is cut short is io.ErrUnexpectedEOF.
//
// Once a stream has proved to be long, a goroutine decodes it ahead. That one does nothing
// else: whoever reads also copies the text and checks it. It runs until the end or Close.
type Reader struct {
	decoder  *decoder
	checksum hash.Hash32
	// piece has what is left of the one in hand.
	piece piece

	// untilAhead is how many more bytes are decoded in turn.
	untilAhead int
	ahead      *parallel.Ahead[piece]
	spare      chan *buffer
}

const bytesInTurn, piecesAhead = 1 << 20, 6

// NewReader returns a Reader of the gzip stream src, which it buffers.
func NewReader(src io.Reader) *Reader {
	return newReader(src, (*decoder).gzipHeader, (*decoder).gzipTrailer, crc32.NewIEEE())
}

func newReader(src io.Reader, header, trailer func(*decoder), checksum hash.Hash32) *Reader {
	d := &decoder{bitReader: bitReader{src: src}, step: header, trailer: trailer, out: new(buffer)}
	return &Reader{decoder: d, checksum: checksum, untilAhead: bytesInTurn}
}

// Resume has a gzip Reader go on with src, which is what follows a whole member. It must
// not have started to decode ahead, which it does after bytesInTurn of one src.
func (r *Reader) Resume(src io.Reader) {
	d := r.decoder
	d.src, d.srcErr, d.err = src, nil, nil
	d.at, d.have, d.bits, d.count = 0, 0, 0, 0
	d.taken, d.end, d.step = 0, 0, (*decoder).afterGzip
	r.piece, r.untilAhead = piece{}, bytesInTurn
	r.checksum.Reset()
}

func (r *Reader) Read(dst []byte) (int, error) {
	for len(r.piece.text) == 0 {
		if r.piece.endsMember {
			if r.checksum.Sum32() != r.piece.checksum {
				r.piece.err = errChecksum
			}
			r.piece.endsMember = false
			r.checksum.Reset()
		}
		if r.piece.err != nil {
			return 0, r.piece.err
		}
		r.piece = r.nextPiece()
	}
	n := copy(dst, r.piece.text)
	r.piece.text = r.piece.text[n:]
	_, _ = r.checksum.Write(dst[:n])
	return n, nil
}

func (r *Reader) nextPiece() piece {
	if r.ahead == nil && r.untilAhead == 0 && runtime.GOMAXPROCS(0) > 1 {
		r.startAhead()
	}
	if r.ahead == nil {
		p := r.decoder.nextPiece(func() *buffer { return r.decoder.out })
		r.untilAhead -= min(len(p.text), r.untilAhead)
		return p
	}
	p, err := r.ahead.Receive()
	if err != nil {
		p.err = err
	}
	if p.spent != nil {
		r.spare <- p.spent
	}
	return p
}

func (r *Reader) startAhead() {
	// Beside those that wait, the reader may hold one piece and the decoder another, with the buffer before it.
	r.spare = make(chan *buffer, piecesAhead+3)
	freshBuffer := func() *buffer {
		select {
		case spare := <-r.spare:
			return spare
		default:
			return new(buffer)
		}
	}
	r.ahead = parallel.StartAhead(piecesAhead, func(ahead *parallel.Ahead[piece]) error {
		for {
			p := r.decoder.nextPiece(freshBuffer)
			if err := cmp.Or(ahead.Send(p), p.err); err != nil {
				return err
			}
		}
	})
}

// Close stops any decoding ahead.
func (r *Reader) Close() error {
	if r.ahead != nil {
		r.ahead.Close()
	}
	return nil
}
