package selection

import "hash/maphash"

// A memo remembers what a costly test gave for recent values, as agents and paths come again
// and again. It compares whole values, and their hash only finds the place.
//
// Values that seldom repeat would only be slowed by it. So it rests after a round of
// look-ups with too few hits, and for longer each time.
type memo struct {
	test func(value []byte) bool
	seed maphash.Seed
	// slots has a pair for each hash, of which the first is the newer.
	slots *[memoPairs][2]memoSlot
	// values has those of the slots. When it is full, the memo starts afresh.
	values []byte

	lookUps, misses int
	// rest is how many batches it sits out, and nextRest how many it will after the next bad round.
	rest, nextRest int
}

type memoSlot struct {
	start uint32
	// size is that of the value plus one, or 0 in a free slot.
	size   uint16
	tag    uint8
	result bool
}

// These bound a memo to 0.6 MB, and to a few thousand values of any size.
const (
	memoPairs     = 4 << 10
	memoBytes     = 512 << 10
	longestInMemo = 1 << 10
)

// startBatch reports whether holds is to stand in for a test, which must always be the same one.
func (m *memo) startBatch(test func([]byte) bool) bool {
	const round, longestRest = 2 << 10, 1 << 10
	if m.lookUps >= round {
		if 2*m.misses > m.lookUps {
			m.rest, m.nextRest = m.nextRest, min(4*m.nextRest+4, longestRest)
		} else {
			m.nextRest = 0
		}
		m.lookUps, m.misses = 0, 0
	}
	if m.rest > 0 {
		m.rest--
		return false
	}
	if m.slots == nil {
		m.test, m.seed, m.slots = test, maphash.MakeSeed(), new([memoPairs][2]memoSlot)
		m.values = make([]byte, 0, memoBytes) // only the part that is used takes memory
	}
	return true
}

func (m *memo) holds(value []byte) bool {
	m.lookUps++
	hash := maphash.Bytes(m.seed, value)
	pair, tag := &m.slots[hash%memoPairs], uint8(hash>>56)
	for i := range pair {
		if slot := &pair[i]; slot.tag == tag && int(slot.size) == len(value)+1 && string(m.values[slot.start:][:len(value)]) == string(value) {
			return slot.result
		}
	}
	m.misses++
	if len(value) > longestInMemo {
		return m.test(value)
	}
	if len(m.values)+len(value) > memoBytes {
		m.values = m.values[:0]
		clear(m.slots[:])
	}
	// The copy is what is tested, as a mapped file may change under the value.
	start := len(m.values)
	m.values = append(m.values, value...)
	pair[1] = pair[0]
	pair[0] = memoSlot{start: uint32(start), size: uint16(len(value) + 1), tag: tag, result: m.test(m.values[start:])}
	return pair[0].result
}
