package json

import (
	"errors"
	"fmt"
	"math/bits"
	"strconv"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
)

const (
	maxPaths = 64
	maxDepth = 10000 // as in encoding/json
)

var errTooDeep = fmt.Errorf("the JSON nests more than %d deep: remove that line", maxDepth)

// A plan is the paths that a call wants, as the fields of a layout.
type plan struct {
	options *source.Options
	paths   []string
	layout  source.Layout
	// allLeaves says that every leaf is a field of --each.
	allLeaves bool
}

func newPlan(options *source.Options) (_ *plan, err error) {
	p := &plan{options: options, allLeaves: options.Each && options.Fields[0] == source.WholeRecord}
	p.layout, err = source.Resolve(options.Fields, func(item string) (source.Span, error) {
		if p.paths = append(p.paths, item); len(p.paths) > maxPaths {
			return source.Span{}, errors.New("at most 64 JSON paths can be picked")
		}
		return source.Span{First: len(p.paths) - 1, Last: len(p.paths) - 1}, nil
	})
	return p, err
}

// A parser finds the values at some dotted paths in one pass over a record, which
// it checks to its end. encoding/json takes ten times as long.
//
// A dot either steps into an object or an array, or is part of a key. If both
// readings find a value the shallower wins, and of equal ones the last.
type parser struct {
	*plan
	fields  [][]byte
	depths  []int
	text    []byte
	scratch *source.Arena
	tooDeep bool
	shapes  shapes
	// shape is that of the last record, if it was a known one.
	shape  *shape
	leaves leafNames
	groups groupMatching
	// bitmaps is the memory for shapes.stops.
	bitmaps [3]kernel.Bitmap
}

func (p *plan) newParser() *parser {
	// Room for all the paths keeps two workers' slices off one cache line.
	return &parser{plan: p, fields: make([][]byte, len(p.paths), maxPaths), depths: make([]int, len(p.paths), maxPaths)}
}

// A wanted is the paths, as a set of bits, whose first offset bytes lead here.
type wanted struct {
	paths  uint64
	offset int
}

// parse reads the value at the start of text, sets the fields, and returns where
// the value ends.
func (p *parser) parse(text []byte, scratch *source.Arena) (end int) {
	p.text, p.scratch, p.tooDeep = text, scratch, false
	for i := range p.fields {
		p.fields[i] = nil
	}
	if p.shape, end = p.shapes.find(text); p.shape != nil {
		p.captureWanted(text)
		return end
	}
	if end = p.value(0, 0, wanted{paths: 1<<len(p.paths) - 1}); end != invalid {
		p.shapes.learn(text[:end])
	}
	return end
}

// captureWanted sets the fields from a record that has matched p.shape.
func (p *parser) captureWanted(record []byte) {
	for _, i := range p.shape.wanted {
		v := &p.shape.values[i]
		p.capture(v.paths, v.depth, record[v.start:v.end])
	}
}

func (p *parser) value(i, depth int, want wanted) int {
	if i >= len(p.text) || !opensContainer(p.text[i]) {
		return scalar(p.text, i)
	}
	if depth == maxDepth {
		p.tooDeep = true
		return invalid
	}
	return p.container(i, depth+1, want)
}

func (p *parser) container(i, depth int, want wanted) int {
	text := p.text
	closer := text[i] + 2 // '}' or ']'
	if i = skipSpace(text, i+1); i < len(text) && text[i] == closer {
		return i + 1
	}
	for index := 0; ; index++ {
		var here uint64
		var inside wanted
		if closer == '}' {
			if i >= len(text) || text[i] != '"' {
				return invalid
			}
			end := source.ClosingQuote(text, i+1)
			if end < 0 {
				return invalid
			}
			if want.paths != 0 {
				here, inside = p.match(want, unescape(p.scratch, text[i+1:end]))
			}
			if i = skipSpace(text, end+1); i == len(text) || text[i] != ':' {
				return invalid
			}
			i = skipSpace(text, i+1)
		} else if want.paths != 0 {
			var digits [20]byte
			here, inside = p.match(want, strconv.AppendInt(digits[:0], int64(index), 10))
		}

		end := p.value(i, depth, inside)
		if end == invalid {
			return invalid
		}
		if here != 0 {
			p.capture(here, depth, text[i:end])
		}
		p.shapes.note(text, shapeValue{start: i, end: end, paths: here, depth: depth})
		switch i = skipSpace(text, end); {
		case i < len(text) && text[i] == ',':
			i = skipSpace(text, i+1)
		case i < len(text) && text[i] == closer:
			return i + 1
		default:
			return invalid
		}
	}
}

// match returns the wanted paths that end at a key, and those that go on inside.
func (p *parser) match(want wanted, key []byte) (here uint64, inside wanted) {
	end := want.offset + len(key)
	for rest := want.paths; rest != 0; rest &= rest - 1 {
		path := p.paths[bits.TrailingZeros64(rest)]
		if len(path) < end || len(path) > end && path[end] != '.' || path[want.offset:end] != string(key) {
			continue
		}
		if len(path) == end {
			here |= rest & -rest
		} else {
			inside = wanted{inside.paths | rest&-rest, end + 1}
		}
	}
	return here, inside
}

// capture gives a value to the fields of some paths.
func (p *parser) capture(paths uint64, depth int, written []byte) {
	value := valueOf(written, p.scratch)
	for ; paths != 0; paths &= paths - 1 {
		if i := bits.TrailingZeros64(paths); p.fields[i] == nil || depth <= p.depths[i] {
			p.fields[i], p.depths[i] = value, depth
		}
	}
}
