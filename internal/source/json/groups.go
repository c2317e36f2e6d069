package json

import (
	"math/bits"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
)

// The quickest way to read JSON Lines has a kernel compare a group of lines with a known
// shape. It takes one value of all the lines at a time, so that their work overlaps.

// groupMatching gives that up for a while if it fits too few lines.
type groupMatching struct {
	// matched and missed count the lines of the latest batch.
	matched, missed int
	backoff         source.Backoff // in batches
}

// startBatch reports whether to use the kernel.
func (g *groupMatching) startBatch(needsParsing bool) bool {
	if g.missed > g.matched {
		g.backoff.Failed()
	} else if g.matched > 0 {
		g.backoff.Worked()
	}
	g.matched, g.missed = 0, 0
	return !g.backoff.SitsOut() && needsParsing && kernel.CanMatchJSON()
}

// matchGroup sets matched for each known shape. It returns a bit for each line that has an escape.
func (s *shapes) matchGroup(text []byte, lines []source.Line) (escaped uint64) {
	left := uint64(1)<<len(lines) - 1
	for i := range s.known {
		k := &s.known[(s.last+i)%len(s.known)]
		if k.matched = 0; k.text == nil || left == 0 {
			continue
		}
		if len(k.steps) == 0 {
			for _, v := range k.values {
				k.steps = append(k.steps, kernel.JSONStep{Offset: int32(v.offset), Size: int32(v.size)})
			}
			k.steps = append(k.steps, kernel.JSONStep{Offset: int32(len(k.text) - len(k.tail)), Size: int32(len(k.tail))})
		}
		var its uint64
		k.matched, its = kernel.MatchJSON(k.steps, k.text, text, lines, left)
		left, escaped = left&^k.matched, escaped|its
	}
	return escaped
}

// matchOf returns the shape that a line of the group has matched, or nil.
func (s *shapes) matchOf(line int) *shape {
	for i := range s.known {
		if s.known[i].matched>>line&1 != 0 {
			return &s.known[i]
		}
	}
	return nil
}

// place returns where a value lies in the text of a line that has matched.
func (s *shape) place(value, line int) (start, end int) {
	step := &s.steps[value]
	return int(step.Starts[line] + step.Size), int(s.steps[value+1].Starts[line])
}

// addGroup takes up to kernel.MostJSONLines.
func (p *parser) addGroup(batch *source.Batch, lines []source.Line) error {
	escaped := p.shapes.matchGroup(batch.Text, lines)
	for i := 0; i < len(lines); {
		k, taken := p.shapes.matchOf(i), 1
		var err error
		switch {
		case k == nil:
			p.groups.missed++
			err = p.addLine(batch, lines[i])
		case escaped>>i&1 == 0 && !p.allLeaves && k.hasEachPathOnce():
			taken = bits.TrailingZeros64(^(k.matched &^ escaped >> i))
			p.addPlainMatches(batch, k, lines[:i+taken], i)
		default:
			err = p.addMatch(batch, k, lines, i)
		}
		if err != nil {
			return err
		}
		if i += taken; k != nil {
			p.groups.matched += taken
			p.shapes.misses = 0
		}
	}
	return nil
}

// addMatch takes any line that has matched.
func (p *parser) addMatch(batch *source.Batch, k *shape, lines []source.Line, i int) error {
	l := lines[i]
	line := batch.Text[l.Start:l.End]
	for value := range k.values {
		if v := &k.values[value]; p.allLeaves || v.paths != 0 {
			start, end := k.place(value, i)
			v.start, v.end = start-int(l.Start), end-int(l.Start)
		}
	}
	p.shape, p.scratch = k, &batch.Scratch
	clear(p.fields)
	p.captureWanted(line)
	batch.Add(line, p.fields, l.Number)
	return p.addLeaves(batch, line)
}

func (s *shape) hasEachPathOnce() bool {
	var seen uint64
	for _, value := range s.wanted {
		if seen&s.values[value].paths != 0 {
			return false
		}
		seen |= s.values[value].paths
	}
	return true
}

// addPlainMatches takes the lines from one on, which have no escapes and no choice of values.
func (p *parser) addPlainMatches(batch *source.Batch, k *shape, lines []source.Line, first int) {
	text, fields := batch.Text, p.fields
	clear(fields)
	for i := first; i < len(lines); i++ {
		for _, value := range k.wanted {
			start, end := k.place(value, i)
			written := text[start:end]
			if written[0] == '"' {
				written = written[1 : len(written)-1]
			} else if string(written) == "null" {
				written = nil
			}
			for paths := k.values[value].paths; paths != 0; paths &= paths - 1 {
				fields[bits.TrailingZeros64(paths)] = written
			}
		}
		batch.Add(text[lines[i].Start:lines[i].End], fields, lines[i].Number)
	}
}
