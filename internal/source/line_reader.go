package source

import (
	"bytes"
	"cmp"
	"slices"
	"sync"

	"github.com/hlllcount/hlllcount/internal/input"
	"github.com/hlllcount/hlllcount/internal/kernel"
)

// A Line is the place of a line in Batch.Text, and its number in the chunk.
type Line = kernel.Line

// A LineParser is the part of a syntax with a record on each line that finds the
// fields. One worker uses it at a time.
type LineParser interface {
	// Parse adds the records on some lines to an empty batch.
	Parse(batch *Batch, lines []Line) error
	// Describe returns Batch.FirstFields for a line that Parse has taken.
	Describe(line []byte) string
	// FieldName is Batch.FieldName.
	FieldName(number int) string
}

// LineSource is the Source of a syntax with a record on each line.
type LineSource struct {
	options *Options
	layout  Layout
	readers sync.Pool
	// ShortenNULs is passed on to input.Framing.
	ShortenNULs bool
}

// NewLineSource returns a source that makes a parser for each worker.
func NewLineSource(options *Options, layout Layout, newParser func() LineParser) *LineSource {
	s := &LineSource{options: options, layout: layout}
	s.readers.New = func() any {
		r := &lineReader{source: s, parser: newParser()}
		r.batch.Summary, r.batch.FirstFields = &r.summary, r.firstFields
		if options.Each {
			r.batch.FieldName = r.parser.FieldName
		}
		return r
	}
	return s
}

// Open implements Source.
func (s *LineSource) Open(in *input.File, framing input.Framing) File {
	framing.ShortenNULs = s.ShortenNULs
	return lineFile{in.Chunks(framing), s}
}

type lineFile struct {
	input.Chunker
	source *LineSource
}

func (lineFile) Notes() []string { return nil }

func (f lineFile) Read(chunk input.Chunk, take func(*Batch) error) (Summary, error) {
	return f.source.ReadLines(Summary{}, chunk.Data, take)
}

// ReadLines is File.Read for a part of a chunk, given the summary of the lines before it.
func (s *LineSource) ReadLines(before Summary, data []byte, take func(*Batch) error) (Summary, error) {
	r := s.readers.Get().(*lineReader)
	r.summary = before
	summary, err := r.read(data, take)
	s.readers.Put(r) // not deferred: a reader that a panic broke off is in no state to go on
	return summary, err
}

type lineReader struct {
	source  *LineSource
	parser  LineParser
	scanner kernel.Scanner
	lines   []Line
	batch   Batch
	summary Summary
}

func (r *lineReader) read(data []byte, take func(*Batch) error) (Summary, error) {
	r.scanner.Reset(data, []byte(r.source.options.Ends)...)
	for marks := r.scanner.Next(); marks != nil; marks = r.scanner.Next() {
		r.batch.Reset(r.source.layout)
		r.findLines(data, marks)
		fault := r.parser.Parse(&r.batch, r.lines)
		// The records before a fault may hold an earlier one.
		if err := cmp.Or(take(&r.batch), fault); err != nil {
			return r.summary, err
		}
	}
	return r.summary, nil
}

// findLines lists the lines between some marks, less the empty ones.
func (r *lineReader) findLines(data []byte, marks []int32) {
	options, base := r.source.options, marks[0]+1
	lines := slices.Grow(r.lines[:0], len(marks))[:len(marks)]
	found, number, start := 0, int32(r.summary.Lines), base
	for _, end := range marks[1:] {
		switch {
		case start < end || options.Raw:
			number++
			lines[found] = Line{Start: start - base, End: end - base, Number: number}
			found++
		case !options.Ends.SecondHalfOfCRLF(data, int(end)):
			number++
			r.summary.Add(EmptyLine, number)
		}
		start = end + 1
	}
	r.lines, r.batch.Text = lines[:found], data[base:start]
	r.summary.Lines, r.summary.Records = int64(number), int64(number)
}

func (r *lineReader) firstFields() string {
	first := r.lines[slices.IndexFunc(r.lines, func(l Line) bool { return l.Number == r.batch.Lines[0] })]
	return r.parser.Describe(r.batch.Text[first.Start:first.End])
}

// TrimPadding returns a line without the NULs that log rotation leaves before it,
// and without the byte-order mark of a file that was joined to another.
func TrimPadding(line []byte, number int32, summary *Summary) []byte {
	if len(line) > 0 && line[0] == 0 {
		line = bytes.TrimLeft(line, "\x00")
		summary.Add(PaddedLine, number)
	}
	return bytes.TrimPrefix(line, []byte(ByteOrderMark))
}
