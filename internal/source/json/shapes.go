package json

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// A shape is a sound record without its scalars. The records of a log have
// few shapes. One that has the same text around other scalars is sound too, and
// has its values at the same paths, so it needs no parsing.
type shape struct {
	values []shapeValue
	wanted []int  // the values that some path leads to
	text   []byte // of the record that it was learned from
	tail   []byte
	// leaves has the number of each value's path, once --each has needed that.
	leaves []int

	// steps is the same shape for the kernel. It is empty until that needs it.
	steps []kernel.JSONStep
	// matched has a bit for each line of the group in hand that the kernel has matched.
	matched uint64
}

// A shapeValue is a scalar of a shape.
type shapeValue struct {
	start, end int // in the record that was last matched
	paths      uint64
	depth      int

	// The text before it is size bytes, at offset in the shape's text.
	offset, size int
	// Its first 16 bytes, and masks of those that it has.
	words, masks [2]uint64
}

// shapes remembers the shapes of recent records.
type shapes struct {
	known [4]shape
	last  int // the one that matched most recently
	// spare is the next to be replaced.
	spare int

	stops stringStops

	// noted holds the values of the record being parsed, while learning.
	noted    []shapeValue
	learning bool
	// misses rises with each record of no known shape, and falls with the others.
	misses int
}

const (
	mostValues   = 256
	longestShape = 64 << 10
	// After this many misses, only one record in so many is tried and learned.
	mostMisses = 64
)

// find returns the shape of the record at the start of text, with the record's own
// values, and where it ends. It returns nil for a shape that is not known.
func (s *shapes) find(text []byte) (known *shape, end int) {
	s.noted = s.noted[:0]
	s.learning = s.misses < mostMisses || s.misses%mostMisses == 0
	if s.learning {
		for i := range s.known {
			at := (s.last + i) % len(s.known)
			if end := s.known[at].match(text, s.stops); end != invalid {
				s.last, s.misses = at, min(s.misses, mostMisses)/2
				return &s.known[at], end
			}
		}
	}
	s.misses = (s.misses + 1) & math.MaxInt32
	return nil, invalid
}

var le = binary.LittleEndian

// leadingDigits returns how many of a word's bytes, from the lowest, are digits.
func leadingDigits(word uint64) int {
	const eachByte = 0x0101010101010101
	values := word ^ '0'*eachByte
	return bits.TrailingZeros64((values|(values+(0x80-10)*eachByte))&(0x80*eachByte)) / 8
}

// stringStops marks the quotes and backslashes of some text, and its end. The record in
// hand starts at offset. Without a Bitmap, strings are searched one by one.
type stringStops struct {
	kernel.Bitmap
	offset int
}

func (s *shape) match(record []byte, stops stringStops) (end int) {
	if s.text == nil {
		return invalid
	}
	at := 0
	for i := range s.values {
		v := &s.values[i]
		v.start = at + v.size
		// Keys and values are mostly short, so words beat calls.
		if v.size > 16 || at+32 > len(record) {
			if v.start >= len(record) || string(record[at:v.start]) != string(s.text[v.offset:][:v.size]) {
				return invalid
			}
		} else if text := (*[16]byte)(record[at:]); (le.Uint64(text[:])^v.words[0])&v.masks[0]|(le.Uint64(text[8:])^v.words[1])&v.masks[1] != 0 {
			return invalid
		}
		at = invalid
		if first := record[v.start]; first == '"' && stops.Bitmap != nil {
			if end := stops.Next(stops.offset+v.start+1) - stops.offset; end < len(record) && record[end] == '"' {
				at = end + 1
			}
		} else if first-'1' < 9 && v.start+8 <= len(record) {
			if end := v.start + leadingDigits(le.Uint64(record[v.start:])); end < v.start+8 && record[end] != '.' && record[end]|0x20 != 'e' {
				at = end
			}
		}
		if at == invalid {
			if at = scalar(record, v.start); at == invalid {
				return invalid
			}
		}
		v.end = at
	}
	if !bytes.HasPrefix(record[at:], s.tail) {
		return invalid
	}
	return at + len(s.tail)
}

// note takes each value that the parser has read.
func (s *shapes) note(record []byte, v shapeValue) {
	switch {
	case !s.learning:
	case !opensContainer(record[v.start]):
		s.noted = append(s.noted, v)
		s.learning = len(s.noted) <= mostValues
	case v.paths != 0:
		s.learning = false // a shape has no place for a whole object
	}
}

// learn keeps the shape of a record that was parsed and is sound.
func (s *shapes) learn(record []byte) {
	if !s.learning || len(record) > longestShape || !opensContainer(record[0]) {
		return
	}
	s.last, s.spare = s.spare, (s.spare+1)%len(s.known)
	k, end := &s.known[s.last], 0
	k.values, s.noted = s.noted, k.values
	k.text = append(slices.Grow(k.text[:0], len(record)+kernel.JSONMargin), record...)
	k.wanted, k.steps, k.matched = k.wanted[:0], k.steps[:0], 0
	for i := range k.values {
		v := &k.values[i]
		v.offset, v.size = end, v.start-end
		for w := range v.words {
			v.words[w], v.masks[w] = le.Uint64(k.text[end+8*w:cap(k.text)]), 1<<(8*max(v.size-8*w, 0))-1
		}
		if end = v.end; v.paths != 0 {
			k.wanted = append(k.wanted, i)
		}
	}
	k.leaves, k.tail = k.leaves[:0], k.text[end:len(record)]
}
