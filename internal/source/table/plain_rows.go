package table

import (
	"bytes"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
)

// These are the quick ways to index rows, of which a kernel finds many at once. addPickedRows
// takes rows of the header's width, and keeps just the stops that the call needs. addPlainRows
// takes rows of any width, with all their stops. A row that may be no data goes to addNextRow.

// windowSize is how much text a kernel gets at a time, which keeps its output in the
// level-1 cache.
const windowSize = 16 << 10

// A window is the text from index.end up to a position, and room for its stops.
type window struct {
	to int
	// The room starts at x.stops[firstStop].
	firstStop int32
	stops     []int32
	// The first line, of lineSize bytes, picks the shapes.
	lineSize int
	*shapes
}

// shapes are those of rows with the header's width and one kind of line end.
type shapes struct{ all, picked *kernel.RowShape }

func (h *header) newShapes(crlf bool) *shapes {
	all := kernel.AllStops(h.kernelDialect(), max(h.width, 1), crlf)
	return &shapes{all: all, picked: all.Picking(func(field int) bool { return field == 0 || h.layout.Uses(field) })}
}

func (x *index) openWindow() window {
	h, text := x.header, x.text
	w := window{to: min(x.end+windowSize, len(text)), shapes: h.withLF}
	if h.style == backslash {
		if at := bytes.IndexByte(text[x.end:w.to], '\\'); at >= 0 {
			w.to = x.end + at
		}
	}
	w.lineSize = h.ends.First(text[x.end:w.to]) + 1
	if next := x.end + w.lineSize; w.lineSize > 0 && h.ends.After(text, next-1) > next {
		w.shapes = h.withCRLF
	}
	room := w.to - x.end + kernel.SplitSlack
	x.stops = append(slices.Grow(x.stops, 1+room), int32(x.end-1))
	x.rowEnds = slices.Grow(x.rowEnds[:0], room)[:room]
	w.firstStop = int32(len(x.stops))
	w.stops = x.stops[w.firstStop:][:room]
	return w
}

// addPickedRows takes the rows of the header's width at the start of a window, and reports
// whether there were any.
func (x *index) addPickedRows() bool {
	h := x.header
	if x.picking.SitsOut() || h.width == 0 {
		return false
	}
	start, w := x.end, x.openWindow()
	shape, stride := w.picked, int32(w.picked.Stride)
	found := shape.PickRows(w.stops, x.rowEnds, x.text, x.end, w.to, w.lineSize)
	x.stops = x.stops[:w.firstStop+int32(found.Rows)*stride]

	// The kernel's later rows hold for as long as the index keeps in step with them.
	for at, end := w.firstStop, int32(len(x.stops)); at < end && x.header == h && x.end == int(x.stops[at-1])+1; {
		taken := x.addUsualRows(run{shape: shape, firstStop: at, rows: (end - at) / stride, unquoted: found.Unquoted, ascii: found.ASCII})
		if taken == 0 && !x.addNextRow() {
			return false
		}
		at += max(taken, 1) * stride
	}
	if x.end-start < windowSize/8 {
		x.picking.Failed()
	} else {
		x.picking.Worked()
	}
	return x.end > start
}

// addPlainRows takes as many rows as the kernel finds in one window, and reports
// whether there were any.
func (x *index) addPlainRows() bool {
	h, text, w := x.header, x.text, x.openWindow()
	rowEnds := x.rowEnds[:kernel.SplitRows(w.stops, x.rowEnds, text, x.end, w.to, h.kernelDialect())]
	if len(rowEnds) == 0 {
		x.stops = x.stops[:w.firstStop-1]
		return false
	}
	x.stops = x.stops[:w.firstStop+rowEnds[len(rowEnds)-1]]

	stride, endsInRow := int32(w.all.Stride), 1+w.all.Stride-max(h.width, 1)
	// The stops before used are done with. From there to fitting, the rows have the header's width.
	for used, fitting := int32(0), int32(0); len(rowEnds) > 0; {
		at := w.firstStop + used
		if used >= fitting && h.width > 0 {
			fitting = used + stride*int32(w.all.CountRows(rowEnds, used))
		}
		if used < fitting && (fitting-used)%stride == 0 && x.end == int(x.stops[at-1])+1 {
			if taken := x.addUsualRows(run{shape: w.all, firstStop: at, rows: (fitting - used) / stride}); taken > 0 {
				used, rowEnds = used+taken*stride, rowEnds[int(taken)*endsInRow:]
				continue
			}
		}
		r := row{start: x.end, stops: x.stops[at : w.firstStop+rowEnds[0]], style: h.style, sound: true}
		r.end = int(r.stops[len(r.stops)-1])
		used, rowEnds = rowEnds[0], rowEnds[1:]
		switch {
		case r.start > r.end: // the second half of CR LF
		case !h.needsCloserLook(text, &r):
			x.add(&r, at)
		case !x.addNextRow():
			return false
		case x.header != h || x.end != h.ends.After(text, r.end):
			return true // the kernel's later rows no longer hold
		}
	}
	return true
}

// addUsualRows is given rows of the header's width, as a run with no line, width or style yet. It
// takes them up to the first that is blank or may be no data, and returns how many it took.
func (x *index) addUsualRows(r run) (taken int32) {
	h, stride := x.header, r.stride()
	stops := x.stops[r.firstStop-1 : r.firstStop+r.rows*stride]
	if r.rows = int32(h.countData(x.text, stops, r.shape)); r.rows == 0 {
		return 0
	}
	r.line, r.width, r.style = int32(x.summary.Lines)+1, int32(h.width), h.style
	x.runs = append(x.runs, r)
	x.summary.Lines += int64(r.rows)
	x.summary.Records += int64(r.rows)
	x.anyRow, x.anyRowFit = true, true
	x.end = h.ends.After(x.text, int(stops[r.rows*stride]))
	return r.rows
}

// countData returns how many rows, from the first on, are surely data and end as their
// shape says. Their stops come after the position before the first.
func (h *header) countData(text []byte, stops []int32, shape *kernel.RowShape) (rows int) {
	// A blank row has just its separators and line ends.
	stride, blank, at := shape.Stride, int32(h.width), 0
	if shape.CRLF {
		blank++
	} else {
		at = skipByFirstByte(text, stops, stride, &h.oddStarts)
	}
	for ; at+stride < len(stops); at += stride {
		before, end := stops[at], stops[at+stride]
		if h.suspects.mayHave(text, before+1, stops[at+1]) || end-before <= blank || shape.CRLF && string(text[end-1:end+1]) != "\r\n" {
			break
		}
	}
	return at / stride
}

// skipByFirstByte is the inner loop of countData for most tables, whose rows start with
// other bytes than their names do. It returns the place in stops that it has come to.
//
//go:noinline
func skipByFirstByte(text []byte, stops []int32, stride int, isOdd *[256]bool) int {
	at, starts := uint(0), stops[:len(stops)-1]
	for at < uint(len(starts)) && !isOdd[text[uint32(starts[at]+1)]] {
		at += uint(stride)
	}
	return int(at)
}

// needsCloserLook reports whether a row that the kernel has split might be no data,
// or be better read in another style.
func (h *header) needsCloserLook(text []byte, r *row) bool {
	line := text[r.start:r.end]
	switch width := len(r.stops); {
	case width > source.MaxFields || h.suspects.mayHave(text, int32(r.start), r.stops[0]):
		return true
	case width > h.width:
		return bytes.IndexByte(line, '\\') >= 0 || h.mayRepeatWithin(line)
	case width < h.width:
		return h.quotesAreRare && bytes.IndexByte(line, '"') >= 0
	}
	return false
}
