package selection

import (
	"encoding/binary"
	"slices"

	"github.com/hlllcount/hlllcount/internal/pattern"
	"github.com/hlllcount/hlllcount/internal/source"
)

// filter takes out of a batch the records that fail a condition, have no time that can
// be read, or lie outside the range. It sets s.walls for the rest.
func (s *Selector) filter(batch *source.Batch) {
	if len(s.conditions) == 0 && s.timeColumn == 0 || len(batch.Lines) == 0 {
		return
	}
	live := slices.Grow(s.live[:0], len(batch.Lines))[:len(batch.Lines)]
	for i := range live {
		live[i] = int32(i)
	}
	for i := range s.tests {
		live = s.apply(&s.tests[i], &s.memos[i], batch, live)
	}
	leftOut := len(batch.Lines) - len(live)
	if s.timeColumn != 0 {
		var outside int
		live, outside = s.readTimes(batch, live)
		leftOut += outside
	}
	batch.Summary.AddMany(source.Incident{Kind: filtered, Count: int64(leftOut)})
	if s.live = live; len(live) < len(batch.Lines) {
		batch.Keep(live, s.keptColumns())
	}
}

// keptColumns returns how many columns are needed after the filter. Those of the key and
// the group come first.
func (p *Plan) keptColumns() int {
	n := 1
	for _, part := range p.group {
		n = max(n, part.column+1)
	}
	return n
}

// apply returns those of some records that pass a condition.
func (s *Selector) apply(c *condition, m *memo, batch *source.Batch, records []int32) []int32 {
	values := s.single(batch, c.column, c.folds)
	if c.comparesNumbers && slices.ContainsFunc(values, isNumber) {
		s.Absence.numbers |= 1 << c.column
	}
	if c.equals != nil {
		return keepEqual(records, values, *c.equals, c.negated)
	}
	holds := c.holds
	if c.cost == costly && m.startBatch(c.holds) {
		holds = m.holds
	}
	var screen pattern.Screen
	if c.cost == costly && len(records) > len(values)/2 {
		screen = c.regex.Screen(s.textAround(values))
	}
	kept := 0
	for _, record := range records {
		// Storing first and counting after takes no branch on the outcome.
		records[kept] = record
		if value := values[record]; (value != nil && screen.MayMatch(value) && holds(value)) != c.negated {
			kept++
		}
	}
	return records[:kept]
}

// keepEqual returns those of some records whose value is a text, or if negated, the others.
func keepEqual(records []int32, values [][]byte, text string, negated bool) []int32 {
	// A short text is compared as one word, with no call.
	var padded [8]byte
	copy(padded[:], text)
	word, mask, kept := binary.LittleEndian.Uint64(padded[:]), uint64(1)<<(8*len(text))-1, 0
	for _, record := range records {
		var equal bool
		if value := values[record]; len(text) <= len(padded) && cap(value) >= len(padded) {
			equal = (binary.LittleEndian.Uint64(value[:len(padded)])^word)&mask|uint64(len(value)^len(text)) == 0
		} else {
			equal = value != nil && string(value) == text
		}
		records[kept] = record
		if equal != negated {
			kept++
		}
	}
	return records[:kept]
}
