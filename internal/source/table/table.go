// Package table reads CSV and TSV.
//
// A chunk is whole lines, but a quoted field may hold line breaks, and a header may
// come again in another order. So what a chunk means depends on those before it. To
// let the workers go side by side, each guesses where the first row of its chunk
// starts, and indexes the rows from there. Then it waits for a handover from the
// chunk before, which proves the guess or has the chunk indexed again. Only then
// does it pass on any values.
package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/hlllcount/hlllcount/internal/input"
	"github.com/hlllcount/hlllcount/internal/source"
)

// NewCSV returns the source of tables whose content tells their separator.
func NewCSV(options *source.Options) (source.Source, error) { return newSource(options, ",;\t|") }

// NewTSV returns the source of tables that tabs separate.
func NewTSV(options *source.Options) (source.Source, error) { return newSource(options, "\t") }

type tableSource struct {
	*source.Options
	// separators are those to try, likeliest first.
	separators string
	// picksByName says that some wanted column is given by its name.
	picksByName bool
	readers     sync.Pool
}

func newSource(options *source.Options, separators string) (source.Source, error) {
	if d := options.Delimiter; len(d) > 1 || d != "" && strings.Contains("\"\r\n"+string(options.Ends), d) {
		return nil, errors.New("-d for a table must be one byte, and no quote or line end")
	}
	if options.NoHeader {
		if _, err := source.Resolve(options.Fields, withoutHeader); err != nil {
			return nil, err
		}
	}
	s := &tableSource{Options: options, separators: cmp.Or(options.Delimiter, separators), picksByName: hasNames(options.Fields)}
	s.readers.New = func() any { return newReader() }
	return s, nil
}

var withoutHeader = source.ByNumber("with --no-header, columns have no names")

func (s *tableSource) Open(in *input.File, framing input.Framing) source.File {
	framing.SmallChunks = true
	f := &file{Chunker: in.Chunks(framing), source: s, longestRow: max(framing.MaxLine, input.DefaultChunkSize)}
	f.handovers.start()
	return f
}

type file struct {
	input.Chunker
	source     *tableSource
	longestRow int
	handovers  handovers
	// latest is the header of the last chunk that has been settled, and so the best
	// guess for the next.
	latest atomic.Pointer[header]

	notes             []string // from finding the first header
	anyRow, anyRowFit atomic.Bool
}

func (f *file) Notes() []string {
	if h := f.latest.Load(); f.anyRow.Load() && !f.anyRowFit.Load() && h.names != nil {
		return append(f.notes, fmt.Sprintf("none of its rows is as wide as its header, which has %s: check -d, or drop a title with --skip", source.FieldCount(h.width)))
	}
	return f.notes
}

// Next lets a handover go once its chunk can no longer be broken off and read again.
func (f *file) Next(buf *[]byte, use func(input.Chunk)) bool {
	index := -1
	defer func() { f.handovers.forget(index) }()
	return f.Chunker.Next(buf, func(chunk input.Chunk) {
		index = chunk.Index
		use(chunk)
	})
}

func (f *file) Read(chunk input.Chunk, take func(*source.Batch) error) (source.Summary, error) {
	r := f.source.readers.Get().(*reader)
	defer f.source.readers.Put(r)
	atEOF := chunk.Last && chunk.Err == nil

	guess, split := f.latest.Load(), 0
	if guess != nil {
		split = guess.guessRowStart(chunk.Data)
		r.body.build(guess, chunk.Data[split:], atEOF)
	}
	before := f.handovers.wait(chunk.Index)
	if before.failed {
		f.handovers.pass(chunk.Index, before)
		return source.Summary{}, nil
	}

	// The head is the end of the row that the last chunk began.
	proved := guess != nil && before.retryAt == 0
	if proved {
		r.head.build(before.header, append(before.rest, chunk.Data[:split]...), false)
		proved = r.head.fault == nil && len(r.head.rest()) == 0 && r.head.header == guess
	}
	if !proved {
		f.indexInOrder(r, before, chunk)
	}
	after := f.settle(&r.body, before, !proved && len(before.rest) > 0, atEOF)
	chunk.Confirm()
	if f.handovers.isTurnOf(chunk.Index) { // and not a second reading
		f.latest.Store(after.header)
	}
	f.handovers.pass(chunk.Index, after)

	r.summary = source.Summary{}
	for _, part := range []*index{&r.head, &r.body} {
		if err := r.deliver(part, take); err != nil {
			return r.summary, err
		}
		if part.anyRow && !f.anyRowFit.Load() {
			f.anyRow.Store(true)
			f.anyRowFit.CompareAndSwap(false, part.anyRowFit)
		}
	}
	return r.summary, r.body.fault
}

// indexInOrder indexes a chunk with no guess, after what the last one left. If the
// file's header is in it, the head of r gets the lines up to there.
func (f *file) indexInOrder(r *reader, before handover, chunk input.Chunk) {
	text, h, atEOF := chunk.Data, before.header, chunk.Last && chunk.Err == nil
	if len(before.rest) > 0 {
		text = append(before.rest, chunk.Data...)
	}
	noMore := chunk.Last || chunk.Err != nil || len(text) > f.longestRow
	r.head.reset(h, nil)
	if len(text) < before.retryAt && !noMore {
		r.body.reset(h, text)
		return
	}
	var fault error
	if h == nil {
		found := f.source.findHeader(text, noMore, atEOF)
		r.head.summary.Lines = int64(f.source.Ends.Count(text[:found.end]))
		h, f.notes, fault, text = found.header, found.notes, found.fault, text[found.end:]
	}
	if h == nil {
		r.body.reset(nil, text)
		r.body.fault = fault
		return
	}
	r.body.build(h, text, atEOF)
}

// settle returns what the next chunk must know, given the last part of this one.
// joined says that its text was appended to before.rest, and is not the chunk's own.
func (f *file) settle(body *index, before handover, joined, atEOF bool) handover {
	rest := body.rest()
	switch {
	case body.fault != nil:
	case len(rest) > f.longestRow:
		body.fault = input.ErrLongLine
	case len(rest) > 0 && atEOF:
		body.fault = errOpenQuote
	}
	after := handover{header: body.header, failed: body.fault != nil}
	switch {
	case after.failed:
	case joined && body.end == 0 && len(rest) > input.DefaultChunkSize:
		// A long row is not copied, and is searched again only when it has grown by a
		// quarter, so that it takes linear time.
		after.rest, after.retryAt = rest, before.retryAt
		if len(rest) >= before.retryAt {
			after.retryAt = len(rest) + len(rest)/4
		}
	default:
		after.rest = bytes.Clone(rest)
	}
	// If an LF followed this CR, neither chunk has it. One that starts the next is
	// then a line of its own.
	if len(f.source.Ends) > 1 && bytes.HasSuffix(after.rest, []byte("\r")) {
		after.rest = append(after.rest, '\n')
	}
	return after
}
