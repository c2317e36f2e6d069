package sketch

import (
	"math/bits"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// A hashSet is an open-addressed table that is at most about half full. It starts
// tiny, because a count by group may hold a million of them.
type hashSet struct {
	slots   []uint64 // 0 marks a free slot
	used    int32
	hasZero bool
	// A first batch that is already in order, as a saved sketch is, stays in ascending
	// until more is added, which it seldom is. The table is empty meanwhile.
	ascending []uint64
}

const goldenRatio = kernel.GoldenRatio

// keptSlots is the most room that a set keeps for later use.
const keptSlots = 32

func (h *hashSet) len() int {
	if h.hasZero {
		return int(h.used) + 1
	}
	return int(h.used) + len(h.ascending)
}

// reset keeps only a small table, so that one large use does not slow later ones.
func (h *hashSet) reset() {
	h.slots, h.ascending = h.slots[:min(len(h.slots), keptSlots)], h.ascending[:0]
	h.used, h.hasZero = 0, false
	clear(h.slots)
}

// takeAscending fills an empty set with hashes if they are ascending and not zero, and
// reports whether they were.
func (h *hashSet) takeAscending(hashes []uint64) bool {
	var previous uint64
	for _, hash := range hashes {
		if hash <= previous {
			return false
		}
		previous = hash
	}
	h.ascending = append(h.ascending, hashes...)
	return true
}

// moveToTable must come before the table is searched or added to.
func (h *hashSet) moveToTable() {
	for _, hash := range h.ascending {
		h.add(hash)
	}
	if h.ascending = h.ascending[:0]; cap(h.ascending) > keptSlots {
		h.ascending = nil
	}
}

// skipKnown returns hashes from the first one that may be new. It looks at two
// slots without a branch, as input with few distinct items spends its time here.
func (h *hashSet) skipKnown(hashes []uint64) []uint64 {
	slots := h.slots
	if len(slots) == 0 {
		return hashes
	}
	mask := uint64(len(slots) - 1)
	shift := uint(bits.LeadingZeros64(mask)) & 63
	for i, hash := range hashes {
		at := hash * goldenRatio >> shift
		if min(slots[at]^hash, slots[(at+1)&mask]^hash) != 0 || hash == 0 {
			return hashes[i:]
		}
	}
	return nil
}

func (h *hashSet) add(hash uint64) {
	if hash == 0 {
		h.hasZero = true
		return
	}
	if len(h.slots) == 0 {
		h.slots = make([]uint64, 4)
	}
	slot := h.slot(hash)
	if *slot != 0 {
		return
	}
	*slot = hash
	// The smallest table may hold three. The hash that ends a warm-up is most often the
	// one after half, and a larger table would be made for nothing.
	if h.used++; int(h.used) > len(h.slots)/2+1 {
		old := h.slots
		h.slots = kernel.Zeroed[uint64](2 * len(old))
		for _, hash := range old {
			if hash != 0 {
				*h.slot(hash) = hash
			}
		}
	}
}

// slot returns where a hash is or belongs.
func (h *hashSet) slot(hash uint64) *uint64 {
	mask := uint64(len(h.slots) - 1)
	at := hash * goldenRatio >> bits.LeadingZeros64(mask)
	for h.slots[at] != hash && h.slots[at] != 0 {
		at = (at + 1) & mask
	}
	return &h.slots[at]
}

func (h *hashSet) sorted() []uint64 {
	hashes := h.list()
	if len(h.ascending) == 0 {
		sortHashes(hashes)
	}
	return hashes
}

// list returns the hashes in any order.
func (h *hashSet) list() []uint64 {
	hashes := make([]uint64, h.len())
	if copy(hashes, h.ascending) > 0 {
		return hashes
	}
	// Free slots are overwritten, as a branch on them would be mispredicted. A zero
	// hash keeps the first place.
	for at, slot := len(hashes)-int(h.used), 0; at < len(hashes); slot++ {
		hash := h.slots[slot]
		hashes[at] = hash
		at += int((hash | -hash) >> 63)
	}
	return hashes
}

// sortHashes sorts a few hashes by insertion, with no branch on their values. That
// is over twice as fast as slices.Sort for the typical group of a large file.
func sortHashes(hashes []uint64) {
	if len(hashes) > 16 {
		slices.Sort(hashes)
		return
	}
	for i, carried := range hashes {
		for j, held := range hashes[:i] {
			hashes[j], carried = min(held, carried), max(held, carried)
		}
		hashes[i] = carried
	}
}

// warmUp adds hashes to the set until it outgrows its limit, and returns the
// rest.
func (s *Sketch) warmUp(hashes []uint64) []uint64 {
	s.fillDefaults()
	if len(s.warm.ascending) > 0 {
		s.warm.moveToTable()
	}
	if hashes = s.warm.skipKnown(hashes); len(hashes) == 0 {
		return nil
	}
	limit := s.options.warmUpLimit()
	if len(hashes) > 1 && len(hashes) <= limit && s.warm.len() == 0 && s.warm.takeAscending(hashes) {
		return nil
	}
	for ; len(hashes) > 0; hashes = s.warm.skipKnown(hashes[1:]) {
		if hashes[0] == 0 && s.options.hash().IgnoresZero {
			continue
		}
		if s.warm.add(hashes[0]); s.warm.len() > limit {
			s.endWarmUp()
			return hashes[1:]
		}
	}
	return nil
}

func (s *Sketch) endWarmUp() {
	hashes, st := s.warm.list(), s.options.kind().new(s.options)
	if s.options.Type != HLL || s.options.HIP { // plain registers are the same in any order
		sortHashes(hashes)
	}
	st.add(hashes)
	if s.options.HIP {
		st.(*registers).resumeHIP(float64(len(hashes)))
	}
	s.setState(st)
}

// InWarmUp reports whether the sketch still holds whole hashes.
func (s *Sketch) InWarmUp() bool { return s.state == nil }

// Hashes returns the hashes, ascending, of a sketch that is still in warm-up.
// Otherwise ok is false.
func (s *Sketch) Hashes() (hashes []uint64, ok bool) {
	if s.state != nil {
		return nil, false
	}
	return s.warm.sorted(), true
}
