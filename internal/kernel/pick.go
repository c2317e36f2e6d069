package kernel

import (
	"bytes"
	"slices"
	"unsafe"
)

// A RowShape is what the usual rows of a table have in common, and which of their
// stops are wanted. A stop is the separator or line end after a field.
type RowShape struct {
	// Stride is how many stops are stored for each row.
	Stride int
	// CRLF says that a row has two line ends, each of which is a stop.
	CRLF bool

	dialect Dialect
	set     [4]byte
	fields  int
	// picked lists the stops that are stored, or is nil for all.
	picked []int32
	// phases has an entry for each stop with which a block may begin, and 64 more.
	phases []phase
}

// A phase has a bit for each of the next 64 stops of a table. PDEP moves those to the stops' places.
type phase struct {
	picked, lineEnds uint64
	// stop is the place of the first in its row.
	stop, _ uint64
}

// AllStops returns the shape of rows with so many fields, of which every stop is stored.
func AllStops(d Dialect, fields int, crlf bool) *RowShape {
	s := &RowShape{CRLF: crlf, dialect: d, set: d.set(), fields: fields}
	s.Stride = s.stopsInRow()
	return s
}

func (s *RowShape) stopsInRow() int {
	if s.CRLF {
		return s.fields + 1
	}
	return s.fields
}

// Picking returns a shape that has the line ends and the stops on both sides of some
// fields. It is s itself if that would save little.
func (s *RowShape) Picking(wanted func(field int) bool) *RowShape {
	period, picks := s.stopsInRow(), new(*s)
	isPicked := make([]bool, period)
	for stop := range period {
		if isPicked[stop] = stop >= s.fields-1 || wanted(stop) || wanted(stop+1); isPicked[stop] {
			picks.picked = append(picks.picked, int32(stop))
		}
	}
	if picks.Stride = len(picks.picked); picks.Stride > max(4, period*3/4) {
		return s
	}

	// Each phase is the next one, with its own stop put in front.
	picks.phases = make([]phase, period+blockBytes)
	var p phase
	for i := len(picks.phases) + blockBytes; i >= 0; i-- {
		stop := i % period
		p = phase{picked: p.picked << 1, lineEnds: p.lineEnds << 1, stop: uint64(stop)}
		if isPicked[stop] {
			p.picked++
		}
		if stop >= s.fields-1 {
			p.lineEnds++
		}
		if i < len(picks.phases) {
			picks.phases[i] = p
		}
	}
	return picks
}

// Slot returns the place of a wanted field's stop among those of its row. The stop before
// the field comes just before it.
func (s *RowShape) Slot(field int) int {
	if s.picked == nil {
		return field
	}
	slot, _ := slices.BinarySearch(s.picked, int32(field))
	return slot
}

// CountRows returns how many of the rows that SplitRows has found have the shape, from the
// first on. before is the number of stops before them. Under CRLF a row takes two rowEnds.
func (s *RowShape) CountRows(rowEnds []int32, before int32) (rows int) {
	fields := int32(s.fields)
	if !s.CRLF {
		for ; rows < len(rowEnds) && rowEnds[rows] == before+fields; rows++ {
			before += fields
		}
		return rows
	}
	for ; len(rowEnds) >= 2 && rowEnds[0] == before+fields && rowEnds[1] == before+fields+1; rows++ {
		rowEnds, before = rowEnds[2:], before+fields+1
	}
	return rows
}

// Picked is what PickRows has found.
type Picked struct {
	Rows int
	// These are true only if the rows have no quotes that count, and no bytes but ASCII.
	Unquoted, ASCII bool
}

// PickRows is SplitRows for the rows of one shape. It stops at the first row that is not
// plain or has another number of stops, and stores just those that the shape picks. It
// leaves it to the caller to check that two line ends are CR LF. rowEnds is scratch memory.
// rowSize, a guess at the bytes of a row, only affects the speed.
func (s *RowShape) PickRows(stops, rowEnds []int32, buf []byte, from, to, rowSize int) Picked {
	if whole := (to - from) &^ (blockBytes - 1); active != nil && active.pickStops != nil && s.picked != nil && whole > 0 {
		_, _ = stops[whole+SplitSlack-1], buf[to-1]
		phases, overFour := (*[4]uint64)(unsafe.Pointer(&s.phases[0])), 10*s.Stride*blockBytes > 36*rowSize
		stored, unquoted, ascii := active.pickStops(&stops[0], &buf[0], from, from+whole, &s.set, s.dialect.quoteMask(), phases, overFour)
		return Picked{Rows: stored / s.Stride, Unquoted: unquoted, ASCII: ascii}
	}
	rows := s.CountRows(rowEnds[:SplitRows(stops, rowEnds, buf, from, to, s.dialect)], 0)
	if rows == 0 {
		return Picked{}
	}
	if period := s.stopsInRow(); s.Stride < period {
		for row := range rows {
			all, kept := stops[row*period:], stops[row*s.Stride:][:len(s.picked)]
			for slot, stop := range s.picked {
				kept[slot] = all[stop]
			}
		}
	}
	text := buf[from:stops[rows*s.Stride-1]]
	return Picked{Rows: rows, Unquoted: !s.dialect.Quotes || bytes.IndexByte(text, '"') < 0, ASCII: IsASCII(text)}
}
