package pattern

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// mostLiterals limits a set. Each one more makes a false start likelier, and costlier.
const mostLiterals = 1 << 10

// A literalSet finds any of its literals in one pass over a text.
type literalSet struct {
	// only is set if there is just one, which has quicker ways.
	only *literal

	prefixes *kernel.Prefixes
	buckets  [8][]literal
	shortest int
}

// newLiteralSet returns nil for no literals.
func newLiteralSet(literals []literal) *literalSet {
	switch len(literals) {
	case 0:
		return nil
	case 1:
		return &literalSet{only: &literals[0]}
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

// index returns where the first of the literals is in a text, or -1.
func (s *literalSet) index(text []byte) int {
	if s.only != nil {
		return s.only.index(text)
	}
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
