package aggregate

import (
	"math/bits"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// A repeatRate tracks how many of a partition's new items turn out to be repeats, so
// that time is spent on dropping them only where that saves memory.
type repeatRate struct {
	added, repeated int // recently
	// asked counts the calls of worthDropping since the last sample.
	asked int
}

// worthDropping reports whether to drop the repeats from some words, of which the
// first so many have none.
func (r *repeatRate) worthDropping(words, distinct int) bool {
	// Samples notice when the input starts to repeat itself. This is called for each full block,
	// and a long chain waits for more calls, so that samples stay a small part of the work.
	const fewestBetweenSamples, wordsForEach = 32, 16
	if r.asked++; r.added == 0 || r.asked >= max(fewestBetweenSamples, words/wordsForEach) {
		r.asked = 0
		return true
	}
	added, tolerated := words-distinct, max(distinct/8, 2)
	return added*(16*r.repeated+r.added+1) >= 16*tolerated*(r.added+1) && r.repeated > 0
}

func (r *repeatRate) observe(added, repeated int) {
	r.added, r.repeated = r.added-r.added/4+added, r.repeated-(r.repeated+3)/4+repeated
}

// A repeatFilter drops the repeats from a short list of items. It has only scratch memory.
type repeatFilter struct {
	// slots has the positions of the items that were kept, plus one.
	slots []uint16
}

// drop keeps the first of each item, in order. An item has width words, one or two.
func (f *repeatFilter) drop(words []uint64, width int) []uint64 {
	// The table is at most a sixteenth full, so a taken slot is rare enough to predict.
	// A long list makes do with less, to stay in the cache.
	items := 1 << bits.Len(uint(len(words)/width))
	size := min(16*items, max(4*items, 16<<10))
	f.slots = slices.Grow(f.slots[:0], size)[:size]
	clear(f.slots)
	slots, shift, kept := f.slots, uint(bits.LeadingZeros64(uint64(size-1)))&63, 0
	for i := 0; i < len(words); i += width {
		first, last := words[i], words[i+width-1]
		at := int(first * kernel.GoldenRatio >> shift)
		for slots[at] != 0 && (words[slots[at]-1] != first || words[int(slots[at])+width-2] != last) {
			at = (at + 1) & (size - 1)
		}
		if slots[at] == 0 {
			words[kept], words[kept+width-1], slots[at] = first, last, uint16(kept+1)
			kept += width
		}
	}
	return words[:kept]
}

func withoutZero(hashes []uint64) []uint64 {
	return slices.DeleteFunc(hashes, func(hash uint64) bool { return hash == 0 })
}
