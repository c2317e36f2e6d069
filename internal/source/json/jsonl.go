// Package json reads JSON Lines, and streams of JSON values of any layout. Fields
// go by dotted paths.
package json

import (
	"bytes"
	"slices"

	"github.com/hlllcount/hlllcount/internal/input"
	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
)

var notJSON = &source.Kind{
	Effect: source.Malformed, One: "line that is not valid JSON", Many: "lines that are not valid JSON",
	Fault:  "the line is not valid JSON",
	Advice: "check --input, and for values that span or share lines use --input json",
}

// NewLines returns the source of JSON Lines.
func NewLines(options *source.Options) (source.Source, error) {
	p, err := newPlan(options)
	if err != nil {
		return nil, err
	}
	lines := source.NewLineSource(options, p.layout, func() source.LineParser { return p.newParser() })
	lines.ShortenNULs = !options.Raw
	return &linesSource{p, lines, p.newStreamSource()}, nil
}

type linesSource struct {
	*plan
	lines  source.Source
	stream *streamSource
}

func (s *linesSource) Open(in *input.File, framing input.Framing) source.File {
	if s.options.PicksFields() && s.startsAsStream(in) {
		return s.stream.open(in, framing, "it does not have one record on each line, so it was read as --input json")
	}
	return s.lines.Open(in, framing)
}

// startsAsStream reports whether a file's first value is an array of records, spans
// several lines, or shares its line with another. For a first line that is sound it
// waits for no more than that line.
func (s *linesSource) startsAsStream(in *input.File) bool {
	const enough = 64 << 10
	var head []byte
	peekUntil := func(done func() bool) {
		for more := true; more; more = len(in.Head()) < enough && in.PeekMore() {
			if head = in.Head()[skipSpace(in.Head(), 0):]; done() {
				return
			}
		}
	}
	peekUntil(func() bool { return s.options.Ends.First(head) >= 0 })
	line, _, _ := s.options.Ends.Cut(head)
	if line = bytes.TrimSpace(line); len(line) == 0 || !opensContainer(line[0]) {
		return false
	}
	end, goesOn := valueEnd(line), line[len(line)-1] == ',' || line[len(line)-1] == '['
	picksElements := slices.ContainsFunc(s.paths, func(path string) bool { return path[0]-'0' <= 9 })
	arrayOfRecords := line[0] == '[' && (len(line) == 1 || line[skipSpace(line, 1)] == '{' && !picksElements)
	if end == len(line) && !arrayOfRecords {
		return false
	}
	if !goesOn {
		// If the second line is a sound record, the first is merely damaged.
		var second []byte
		peekUntil(func() (whole bool) {
			_, rest, _ := s.options.Ends.Cut(head)
			second, _, whole = s.options.Ends.Cut(rest[skipSpace(rest, 0):])
			return whole
		})
		if second = bytes.TrimSpace(second); len(second) > 0 && second[0] == '{' && valueEnd(second) == len(second) {
			return false
		}
	}
	switch {
	case arrayOfRecords || len(line) == 1:
		return true
	case end != invalid:
		rest := line[skipSpace(line, end):]
		return rest[0] == '{' && valueEnd(rest) != invalid
	case goesOn || line[len(line)-1] == '{':
		peekUntil(func() bool { return valueEnd(head) != invalid })
		return valueEnd(head) != invalid
	}
	return false
}

// valueEnd returns where the value at the start of text ends, or invalid.
func valueEnd(text []byte) int { return (&parser{text: text}).value(0, 0, wanted{}) }

// Parse implements source.LineParser. A line that is cut off or runs on has no fields.
func (p *parser) Parse(batch *source.Batch, lines []source.Line) error {
	if !p.groups.startBatch(len(p.paths) > 0 || p.allLeaves) {
		p.markStringStops(batch.Text, lines)
		for _, l := range lines {
			if err := p.addLine(batch, l); err != nil {
				return err
			}
		}
		return nil
	}
	p.shapes.stops.Bitmap = nil
	for group := range slices.Chunk(lines, kernel.MostJSONLines) {
		if err := p.addGroup(batch, group); err != nil {
			return err
		}
	}
	return nil
}

// addLine takes any line, by itself.
func (p *parser) addLine(batch *source.Batch, l source.Line) error {
	line := batch.Text[l.Start:l.End]
	if len(line) > 0 && line[0] != '{' && !p.options.Raw {
		line = source.TrimPadding(line, l.Number, batch.Summary)
	}
	value := line[skipSpace(line, 0):]
	if len(p.paths) > 0 || p.allLeaves {
		p.shapes.stops.offset = int(l.End) - len(value)
		if end := p.parse(value, &batch.Scratch); p.tooDeep {
			return source.LineError{Err: errTooDeep, Line: int64(l.Number)}
		} else if end == invalid || skipSpace(value, end) != len(value) {
			batch.Summary.Add(notJSON, l.Number)
			return nil
		}
	}
	batch.Add(line, p.fields, l.Number)
	return p.addLeaves(batch, value)
}

// markStringStops finds the ends of all a batch's strings at once, where a kernel can.
func (p *parser) markStringStops(text []byte, lines []source.Line) {
	const longest = 1 << 20
	p.shapes.stops.Bitmap = nil
	if len(lines) < 4 || len(text) > longest || len(p.paths) == 0 && !p.allLeaves || kernel.Name() == "go" {
		return
	}
	p.bitmaps = kernel.Classify(p.bitmaps, text, [4]byte{'"', '\\'})
	p.bitmaps[0][len(text)/64] |= 1 << (len(text) % 64)
	p.shapes.stops.Bitmap = p.bitmaps[0]
}

// Describe implements source.LineParser.
func (p *parser) Describe(line []byte) string {
	return describe(source.TrimPadding(line, 0, new(source.Summary)))
}
