package input

import (
	"bufio"
	"bytes"
	"io"
	"sync"
	"sync/atomic"
)

// A splitCodec is a format whose members say where they end, so that several can be
// decoded at once. BGZF is one, and so is zstd in several frames.
type splitCodec struct {
	// cut moves some whole members from src to packed. If it meets anything else, more is false
	// and packed is left to the ordinary decoder, with the rest of src or with the error.
	cut func(packed []byte, src *bufio.Reader) (longer []byte, more bool, err error)
	// decode appends the text of what cut has given. It may fail for any reason.
	decode func(text, packed []byte) ([]byte, error)
	// resume opens the ordinary decoder between two members.
	resume func(*bufio.Reader) io.ReadCloser
	// sparePieces have been read. All files share them, as garbage of this size would add up.
	sparePieces *sync.Pool
}

// A parallelDecoder decodes the pieces of a regular file ahead of their turn. From the first that
// cannot be cut or decoded it leaves the rest to the ordinary decoder, so that one
// alone says what is damage.
type parallelDecoder struct {
	splitCodec
	src *bufio.Reader
	// The first of the pieces is being read.
	pieces []*piece
	// pieceSize is the memory that the latest to be read has taken.
	pieceSize int

	// Once cutting has stopped, uncut is what follows the pieces.
	uncut   io.Reader
	resumed bool
}

type piece struct {
	packed, text []byte
	failed       bool
	decoded      chan struct{}
}

// piecesAhead counts those of all files, as many files keep the cores busy by themselves.
var piecesAhead atomic.Int64

func (c splitCodec) open(src *bufio.Reader) io.ReadCloser {
	s := &parallelDecoder{splitCodec: c, src: src}
	texts := &members{next: s.next}
	return closingReader{texts, func() {
		s.dropPieces()
		_ = texts.Close()
	}}
}

func (s *parallelDecoder) next() (io.ReadCloser, error) {
	if s.resumed {
		return nil, io.EOF
	}
	if len(s.pieces) > 0 {
		done := s.pieces[0]
		s.pieces, s.pieceSize = s.pieces[1:], len(done.packed)+len(done.text)
		s.sparePieces.Put(done)
		piecesAhead.Add(-1)
	}
	for s.uncut == nil && (len(s.pieces) == 0 || s.hasRoom()) {
		s.startPiece()
	}
	if len(s.pieces) > 0 {
		<-s.pieces[0].decoded
		if !s.pieces[0].failed {
			return io.NopCloser(bytes.NewReader(s.pieces[0].text)), nil
		}
	}

	var rest []io.Reader
	for _, p := range s.pieces {
		rest = append(rest, bytes.NewReader(p.packed))
	}
	if s.uncut == nil {
		s.uncut = s.src
	}
	s.dropPieces()
	s.resumed = true
	return s.resume(bufio.NewReaderSize(io.MultiReader(append(rest, s.uncut)...), s.src.Size())), nil
}

// hasRoom reports whether to decode one more piece ahead. None is before their size is known.
func (s *parallelDecoder) hasRoom() bool {
	const mostBytes = 20 << 20
	return s.pieceSize > 0 && (len(s.pieces)+1)*s.pieceSize <= mostBytes && piecesAhead.Load() <= int64(blocksAhead())
}

func (s *parallelDecoder) startPiece() {
	p, ok := s.sparePieces.Get().(*piece)
	if !ok {
		p = new(piece)
	}
	packed, more, err := s.cut(p.packed[:0], s.src)
	if err != nil || !more {
		var rest io.Reader = s.src
		if err != nil {
			rest = failingReader{err}
		}
		s.uncut = io.MultiReader(bytes.NewReader(packed), rest)
		p.packed = nil // uncut has it now
		s.sparePieces.Put(p)
		return
	}
	p.packed, p.decoded = packed, make(chan struct{})
	s.pieces = append(s.pieces, p)
	piecesAhead.Add(1)
	go func() {
		defer close(p.decoded)
		text, err := s.decode(p.text[:0], p.packed)
		p.text, p.failed = text, err != nil
	}()
}

func (s *parallelDecoder) dropPieces() {
	piecesAhead.Add(-int64(len(s.pieces)))
	s.pieces = nil
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }
