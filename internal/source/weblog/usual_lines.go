package weblog

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/source/weblog/logfields"
)

// usualLines is the quick way to read the common and the combined format. A kernel splits
// the lines that are of the clock's hour and have nothing unusual, and the batch is then
// filled one column at a time.
type usualLines struct {
	shape kernel.LogShape
	stops [kernel.MostLogLines]kernel.LogStops
	// backoff leaves lines to the general way after tries that take none.
	backoff source.Backoff
}

// partOf has the fields that stand in a line as they are.
var partOf = [fieldCount]kernel.LogPart{
	fieldIP: kernel.LogIP, fieldUser: kernel.LogUser, fieldMethod: kernel.LogMethod, fieldPath: kernel.LogPath, fieldPage: kernel.LogPage,
	fieldStatus: kernel.LogStatus, fieldBytes: kernel.LogBytes, fieldReferer: kernel.LogReferer, fieldAgent: kernel.LogAgent,
}

// newUsualLines returns nil if a call wants what the quick way does not give.
func (p *parser) newUsualLines(each bool) *usualLines {
	if each || p.last < 0 || p.layout.Uses(fieldHost) || p.layout.Uses(fieldForwarded) {
		return nil
	}
	return &usualLines{shape: kernel.LogShape{Last: partOf[p.last], SplitsRequest: p.wantsRequest}, backoff: source.Backoff{Grace: 2}}
}

// addUsualLines adds some of the first lines to a batch, and returns how many.
func (p *parser) addUsualLines(batch *source.Batch, lines []source.Line) int {
	u := p.usual
	if u == nil || !p.clock.known || u.backoff.SitsOut() {
		return 0
	}
	p.clock.setBounds(&u.shape)
	taken, others := kernel.SplitLog(&u.stops, batch.Text, lines, &u.shape)
	for ; others != 0; others &= others - 1 {
		i := bits.TrailingZeros64(others)
		if !logfields.IsBareAddress(batch.Text[lines[i].Start:u.stops[i][kernel.LogIP+1]]) {
			taken = i
			break
		}
	}
	if taken == 0 {
		u.backoff.Failed()
		return 0
	}
	u.backoff.Worked()
	p.fill(batch, lines[:taken])
	return taken
}

// extend returns a slice with some more elements, and those.
func extend[T any](slice []T, more int) (longer, added []T) {
	longer = slices.Grow(slice, more)[:len(slice)+more]
	return longer, longer[len(slice):]
}

// fill adds the lines that the kernel has split.
func (p *parser) fill(batch *source.Batch, lines []source.Line) {
	var numbers, ends []int32
	var values [][]byte
	batch.Lines, numbers = extend(batch.Lines, len(lines))
	for i := range numbers {
		numbers[i] = lines[i].Number
	}
	for i, selection := range p.layout {
		column, width := &batch.Columns[i], max(len(selection), 1)
		end := int32(len(column.Values))
		column.Values, values = extend(column.Values, width*len(lines))
		for place, span := range selection {
			p.fillField(batch, values[place:], width, span.First)
		}
		if selection == nil {
			for row, l := range lines {
				values[row] = batch.Text[l.Start:l.End]
			}
		} else if column.IsList {
			column.Ends, ends = extend(column.Ends, len(lines))
			for row := range ends {
				end += int32(width)
				ends[row] = end
			}
		}
	}
}

// fillField sets the first of some values, and each one that is a step further on.
func (p *parser) fillField(batch *source.Batch, values [][]byte, step, field int) {
	u := p.usual
	switch field {
	case fieldMonth, fieldDay, fieldHour:
		for i, value := 0, p.fields[field]; i < len(values); i += step {
			values[i] = value
		}
	case fieldTime:
		rows := u.stops[:(len(values)+step-1)/step]
		p.clock.fillTimes(values, step, batch.Scratch.Take(len(rows)*isoSize), batch.Text, rows)
	default:
		stride := len(kernel.LogStops{})
		allStops := unsafe.Slice(&u.stops[0][0], len(u.stops)*stride)
		kernel.Cut(values, step, batch.Text, allStops[partOf[field]:], stride)
	}
}

// fillTimes is fillField for the times of lines of the known hour, which it writes to room.
// Inlined, it would run short of registers.
//
//go:noinline
func (c *clock) fillTimes(values [][]byte, step int, room, text []byte, rows []kernel.LogStops) {
	for row := range rows {
		iso := (*[isoSize]byte)(room[row*isoSize : (row+1)*isoSize : (row+1)*isoSize])
		at := int(rows[row][kernel.LogIP+1]) + kernel.StampAfterIP
		c.writeISO(iso, (*[stampSize]byte)(text[at:at+stampSize:at+stampSize]))
		values[row*step] = iso[:]
	}
}
