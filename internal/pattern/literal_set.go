package pattern

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// mostLiterals limits a set. Each one more makes a false start likelier, and costlier.
const mostLiterals = 1 << 10

const mostFew = 4

// A literalSet finds any of its literals in one pass over a text.
type literalSet struct {
	// few has them all if a pass for each is quicker after all. The rest is then unused.
	few []literal

	prefixes *kernel.Prefixes
	buckets  [8][]literal
	shortest int
}

// newLiteralSet returns nil for no literals.
func newLiteralSet(literals []literal) *literalSet {
	switch {
	case len(literals) == 0:
		return nil
	case len(literals) == 1 || len(literals) <= mostFew && !kernel.CanFindPrefixes():
		return &literalSet{few: literals}
	}
	// Literals that start alike share a bucket, so that few other texts pass for them.
	slices.SortFunc(literals, func(a, b literal) int { return bytes.Compare(a.text, b.text) })
	s := &literalSet{prefixes: kernel.NewPrefixes(), shortest: shortest(literals)}
	for i, l := range literals {
		bucket := i * len(s.buckets) / len(literals)
		s.buckets[bucket] = append(s.buckets[bucket], l)
		for place := range kernel.PrefixSize {
			for c := range 256 {
				if place >= len(l.text) || l.allows(place, byte(c)) {
					s.prefixes.Allow(bucket, place, byte(c))
				}
			}
		}
	}
	return s
}

// isIn reports whether a text has any of the literals.
func (s *literalSet) isIn(text []byte) bool {
	for i := range s.few {
		if s.few[i].index(text) >= 0 {
			return true
		}
	}
	return s.few == nil && s.index(text) >= 0
}

// index returns where the first of the literals is in a text, or -1. They must not be few.
func (s *literalSet) index(text []byte) int {
	for at := s.prefixes.Find(text, 0); at+s.shortest <= len(text); at = s.prefixes.Find(text, at+1) {
		for buckets := s.prefixes.Buckets(text, at); buckets != 0; buckets &= buckets - 1 {
			candidates := s.buckets[bits.TrailingZeros8(buckets)]
			for i := range candidates {
				if candidates[i].starts(text[at:]) {
					return at
				}
			}
		}
	}
	return -1
}
