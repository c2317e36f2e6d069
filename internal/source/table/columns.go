package table

import (
	"bytes"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
)

// A reader is what one worker needs to read a chunk.
type reader struct {
	head, body index
	batch      source.Batch
	summary    source.Summary
	// runs are the rows of the batch.
	runs   []run
	fields [][]byte
	// slots has, for each span of a list, how far its fields' stops lie from their numbers.
	slots      []int32
	firstWidth int
}

func newReader() *reader {
	r := new(reader)
	r.batch.Summary = &r.summary
	r.batch.FirstFields = func() string { return source.FieldCount(r.firstWidth) }
	return r
}

// batchRows keeps a batch's columns in the level-1 cache.
const batchRows = 512

// deliver passes the rows of an index to take, and adds its summary to r's.
func (r *reader) deliver(x *index, take func(*source.Batch) error) error {
	linesBefore := int32(r.summary.Lines)
	r.summary.Append(x.summary)
	for i, section := range x.sections {
		runs := x.runs[section.firstRun:]
		if i+1 < len(x.sections) {
			runs = x.runs[section.firstRun:x.sections[i+1].firstRun]
		}
		for len(runs) > 0 {
			size := batchRows
			if section.header.source.Each {
				size = min(size, source.MaxFields/section.header.width+1) // a value for each cell
			}
			runs = r.takeRows(runs, int32(size))
			r.fill(x, section.header, linesBefore)
			if err := take(&r.batch); err != nil {
				return err
			}
		}
	}
	return nil
}

// takeRows makes r.runs the first rows of some runs, and returns the rest.
func (r *reader) takeRows(runs []run, most int32) (rest []run) {
	whole, rows := 0, int32(0)
	for ; whole < len(runs) && rows+runs[whole].rows <= most; whole++ {
		rows += runs[whole].rows
	}
	r.runs, rest = append(r.runs[:0], runs[:whole]...), runs[whole:]
	if part := most - rows; part > 0 && len(rest) > 0 {
		cut := &rest[0]
		r.runs = append(r.runs, *cut)
		r.runs[whole].rows = part
		cut.firstStop += part * cut.stride()
		cut.line += part
		cut.rows -= part
	}
	return rest
}

// fill makes a batch of r.runs.
func (r *reader) fill(x *index, h *header, linesBefore int32) {
	b, first, last := &r.batch, &r.runs[0], &r.runs[len(r.runs)-1]
	if h.source.Each {
		b.FieldName = h.fieldName
	}
	b.Reset(h.layout)
	b.Text = x.text[x.stops[first.firstStop-1]+1 : x.stops[last.firstStop+last.rows*last.stride()-1]]
	r.firstWidth = int(first.width)
	b.Lines, b.IsASCII = slices.Grow(b.Lines, batchRows+3), true
	for i := range r.runs {
		run := &r.runs[i]
		b.IsASCII = b.IsASCII && run.ascii
		b.Lines = appendLines(b.Lines, linesBefore+run.line, int(run.rows))
	}
	for i, selection := range h.layout {
		switch column := &b.Columns[i]; {
		case i == 0 && h.source.Each:
			r.fillEach(x, h, selection)
		case column.IsList:
			column.BareSingles = h.width == 1 && h.source.Fields[i] == source.WholeRecord
			r.fillLists(column, x, h, selection)
		default:
			column.Values = r.values(column.Values, x, h, selection[0].First)
		}
	}
}

// appendLines appends so many numbers from one on. It needs room for three more.
func appendLines(lines []int32, line int32, count int) []int32 {
	end := len(lines) + count
	for at := len(lines); at < end; at, line = at+4, line+4 {
		four := (*[4]int32)(lines[at : at+4])
		four[0], four[1], four[2], four[3] = line, line+1, line+2, line+3
	}
	return lines[:end]
}

// fillEach gives the batch a field for each selected column. Cells past the header
// belong to none.
func (r *reader) fillEach(x *index, h *header, selection source.Selection) {
	width := len(h.names)
	for i := 0; h.names == nil && i < len(r.runs); i++ {
		width = max(width, int(r.runs[i].width))
	}
	for _, span := range selection {
		for i := span.First; i <= span.Last && (i < width || span.First == span.Last); i++ {
			field := r.batch.Field(i)
			field.Values = r.values(field.Values, x, h, i)
		}
	}
}

// values returns one field of each row, in the memory of old values.
func (r *reader) values(old [][]byte, x *index, h *header, field int) [][]byte {
	all := slices.Grow(old[:0], len(r.batch.Lines))[:len(r.batch.Lines)]
	for i, rest := 0, all; i < len(r.runs); i++ {
		run := &r.runs[i]
		values := rest[:run.rows]
		rest = rest[run.rows:]
		if field >= int(run.width) {
			clear(values)
			continue
		}
		kernel.Cut(values, 1, x.text, x.stops[run.firstStop+run.slot(field)-1:], int(run.stride()))
		if run.style == none || run.style == rfc && run.unquoted {
			continue
		}
		for row, value := range values {
			if run.style.mayChange(value) {
				values[row] = r.unquote(value, h, run.style)
			}
		}
	}
	return all
}

func (r *reader) fillLists(column *source.Column, x *index, h *header, selection source.Selection) {
	for i := range r.runs {
		run := &r.runs[i]
		r.slots = r.slots[:0]
		for _, span := range selection {
			r.slots = append(r.slots, run.slot(span.First)-int32(span.First))
		}
		// Only the fields that are selected are brought up to date.
		r.fields = slices.Grow(r.fields[:0], int(run.width))[:run.width]
		for row := range run.rows {
			for n, span := range selection {
				before := int(run.firstStop + row*run.stride() + r.slots[n] - 1)
				for field := span.First; field <= span.Last && field < len(r.fields); field++ {
					value := x.text[x.stops[before+field]+1 : x.stops[before+field+1]]
					if run.style.mayChange(value) {
						value = r.unquote(value, h, run.style)
					}
					r.fields[field] = value
				}
			}
			column.AddList(selection, r.fields)
		}
	}
}

// mayChange reports whether a field, as it is written, may differ from its value.
func (s style) mayChange(field []byte) bool { return s != rfc || len(field) > 0 && field[0] == '"' }

// unquote is decode, but leaves a value in place if it only has quotes around it.
func (r *reader) unquote(field []byte, h *header, s style) []byte {
	if s == rfc {
		inner := field[1:]
		if end := len(inner) - 1; source.IndexEither(inner, 0, '"', '\r') == end && inner[end] == '"' {
			return inner[:end]
		}
	} else if s == backslash && !bytes.ContainsAny(field, `"\`) {
		return field
	}
	return h.decode(field, s, &r.batch.Scratch)
}
