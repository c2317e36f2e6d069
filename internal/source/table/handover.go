package table

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A handover is what one chunk leaves for the next.
type handover struct {
	header *header // nil until the file's first has been found
	// rest is the lines at the end of the chunk that are not yet a whole row.
	rest []byte
	// retryAt, unless 0, is how long rest must be before it is worth another look.
	retryAt int
	failed  bool
}

// handovers passes a handover along a file's chunks, in order.
type handovers struct {
	turn    atomic.Int64 // the chunk that current is for
	current handover
	changed sync.Cond
	// spent has what the chunks that have passed their turn were given, until they are finished.
	spent map[int]handover
}

func (h *handovers) start() {
	h.changed.L = new(sync.Mutex)
	h.spent = map[int]handover{}
}

// wait returns the handover for a chunk. The worker of the chunk before started
// earlier and is mostly about to pass it, so this spins before it sleeps.
func (h *handovers) wait(chunk int) handover {
	const longestSpin = 100 * time.Microsecond
	for start := time.Now(); h.turn.Load() == int64(chunk)-1 && time.Since(start) < longestSpin; {
	}
	h.changed.L.Lock()
	defer h.changed.L.Unlock()
	for h.turn.Load() < int64(chunk) {
		h.changed.Wait()
	}
	if again, ok := h.spent[chunk]; ok {
		again.rest = slices.Clip(again.rest) // the memory after it may be a later chunk's by now
		return again
	}
	return h.current
}

func (h *handovers) isTurnOf(chunk int) bool { return h.turn.Load() == int64(chunk) }

// pass gives the turn to the next chunk. A mapped chunk may be read twice, but passes once.
func (h *handovers) pass(chunk int, next handover) {
	h.changed.L.Lock()
	defer h.changed.L.Unlock()
	if h.isTurnOf(chunk) {
		h.spent[chunk], h.current = h.current, next
		h.turn.Add(1)
		h.changed.Broadcast()
	}
}

func (h *handovers) forget(chunk int) {
	h.changed.L.Lock()
	defer h.changed.L.Unlock()
	delete(h.spent, chunk)
}
