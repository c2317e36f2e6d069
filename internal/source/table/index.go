package table

import (
	"bytes"
	"errors"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
)

var wideRow = &source.Kind{
	One: "row wider than the header", Many: "rows wider than the header",
	Note: "counted %s: check the header, -d and --quotes, or drop a title with --skip",
}

// An index is the places of the rows and fields in a text. Building it has no
// other effect, so it can be built on a guess and thrown away.
type index struct {
	text []byte
	// end is where the whole rows end, or where the fault lies.
	end    int
	fault  error
	header *header // the one in force at end

	runs []run
	// stops has the position after each field, or just those that are needed.
	stops []int32
	// sections divides runs wherever the header changes.
	sections []section

	summary           source.Summary
	anyRow, anyRowFit bool

	reader  rowReader
	rowEnds []int32
	// picking lets windows go by after rows of mixed shapes.
	picking source.Backoff
}

// A run is some rows on neighbouring lines, which have the same width and style.
type run struct {
	// shape says which stops each row has in the index. It is nil for one row with all of them.
	shape *kernel.RowShape
	// The stops start at firstStop. The entry before that is the position before the first row.
	firstStop         int32
	rows, line, width int32
	style             style
	// These are true if that is known of the rows' text.
	unquoted, ascii bool
}

func (r *run) stride() int32 {
	if r.shape == nil {
		return r.width
	}
	return int32(r.shape.Stride)
}

// slot returns the place of a wanted field's stop among those of its row.
func (r *run) slot(field int) int32 {
	if r.shape == nil {
		return int32(field)
	}
	return int32(r.shape.Slot(field))
}

type section struct {
	header   *header
	firstRun int
}

func (x *index) reset(h *header, text []byte) {
	*x = index{
		text: text, header: h, runs: x.runs[:0], stops: x.stops[:0], sections: append(x.sections[:0], section{header: h}),
		reader: x.reader, rowEnds: x.rowEnds,
	}
}

// rest returns the text after the whole rows.
func (x *index) rest() []byte { return x.text[x.end:] }

// build indexes a text of whole lines that starts with a row.
func (x *index) build(h *header, text []byte, atEOF bool) {
	x.reset(h, text)
	x.reader.text, x.reader.atEOF = text, atEOF
	for x.end < len(text) && x.fault == nil {
		if !x.addPickedRows() && !x.addPlainRows() && !x.addNextRow() {
			return
		}
	}
}

// addNextRow is the general way to take a row, or a line that is none. It returns
// false at a fault, and if the row is unfinished.
func (x *index) addNextRow() bool {
	h, start := x.header, x.end
	marked := !h.source.Raw && bytes.HasPrefix(x.text[start:], []byte(source.ByteOrderMark))
	if marked {
		start += len(source.ByteOrderMark)
	}
	if h.suspects.mayHaveLine(x.text[start:]) {
		end := start + h.ends.First(x.text[start:])
		if kind, next, err := h.classifyLine(x.text[start:end]); err != nil || next != nil {
			return x.skip(kind, next, err, &row{end: end})
		}
	}

	x.reader.dialect = &h.dialect
	r, err := x.reader.read(start)
	if errors.Is(err, errUnfinished) {
		return false
	}
	if x.fault = err; err != nil {
		return false
	}
	if len(r.stops) > h.width || marked || h.suspects.mayHave(x.text, int32(r.start), r.stops[0]) {
		kind, next, err := h.classifyRow(x.text, &r, marked)
		if err != nil || next != nil {
			return x.skip(kind, next, err, &r)
		} else if kind != nil {
			x.summary.Add(kind, int32(x.summary.Lines+1))
		}
	}
	if kind := h.doubt(x.text, &r); kind != nil {
		x.summary.Add(kind, int32(x.summary.Lines+1))
	}
	x.stops = append(append(x.stops, int32(r.start-1)), r.stops...)
	x.add(&r, int32(len(x.stops)-len(r.stops)))
	return true
}

// skip passes over a row that is no data, after which a header is in force. Unless
// kind is nil, it counts as a skipped record.
func (x *index) skip(kind *source.Kind, h *header, fault error, r *row) bool {
	if x.fault = fault; fault != nil {
		return false
	}
	if kind != nil {
		x.summary.Records++
		x.summary.Add(kind, int32(x.summary.Lines+1))
	}
	if h != x.header {
		x.header, x.sections = h, append(x.sections, section{h, len(x.runs)})
	}
	x.summary.Lines += 1 + int64(r.breaks)
	x.end = h.ends.After(x.text, r.end)
	return true
}

// add takes a row of data whose stops are in place, after the position before it.
func (x *index) add(r *row, firstStop int32) {
	h, line, width := x.header, int32(x.summary.Lines+1), len(r.stops)
	onlySpaces := width == 1 && h.width > 1 && h.names != nil && len(bytes.TrimSpace(x.text[r.start:r.end])) == 0
	if (r.end-r.start < width || onlySpaces) && !h.source.Raw {
		x.skip(source.EmptyLine, h, nil, r)
		return
	}
	if h.names != nil && h.spills(r) {
		x.summary.Add(wideRow, line)
	}
	x.anyRow, x.anyRowFit = true, x.anyRowFit || width == h.width
	x.runs = append(x.runs, run{firstStop: firstStop, rows: 1, line: line, width: int32(width), style: r.style})
	x.summary.Lines += 1 + int64(r.breaks)
	x.summary.Records++
	x.end = h.ends.After(x.text, r.end)
}
