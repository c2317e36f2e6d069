package gunzip

import (
	"cmp"
	"hash"
	"hash/crc32"
	"io"
	"runtime"
	"sync"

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
	// filled has a token for each full buffer that is still being read.
	filled chan struct{}
}

const bytesInTurn = 1 << 20

// It is buffers that bound how far the decoder gets ahead. Pieces are many, as the last
// symbols before each read of the input are one each.
const buffersAhead, piecesAhead = 6, 256

// spareBuffers are shared by all streams, so that many files take no more memory than a few.
var spareBuffers = sync.Pool{New: func() any { return new(buffer) }}

func freshBuffer() *buffer { return spareBuffers.Get().(*buffer) }

// NewReader returns a Reader of the gzip stream src, which it buffers.
func NewReader(src io.Reader) *Reader {
	return newReader(src, (*decoder).gzipHeader, (*decoder).gzipTrailer, crc32.NewIEEE())
}

func newReader(src io.Reader, header, trailer func(*decoder), checksum hash.Hash32) *Reader {
	d := &decoder{bitReader: bitReader{src: src}, step: header, trailer: trailer, out: freshBuffer()}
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
		spareBuffers.Put(p.spent)
		select {
		case <-r.filled:
		case <-r.ahead.Closed: // from then on, buffers come without a token
		}
	}
	return p
}

func (r *Reader) startAhead() {
	r.filled = make(chan struct{}, buffersAhead)
	r.ahead = parallel.StartAhead(piecesAhead, func(ahead *parallel.Ahead[piece]) error {
		awaitBuffer := func() *buffer {
			select {
			case r.filled <- struct{}{}:
			case <-ahead.Closed:
			}
			return freshBuffer()
		}
		for {
			p := r.decoder.nextPiece(awaitBuffer)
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
