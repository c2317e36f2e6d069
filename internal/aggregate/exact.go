package aggregate

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/hlllcount/hlllcount/internal/parallel"
)

// An exactTotal is a set of fingerprints. It is split into shards so that the
// workers seldom meet, and so that dropping one's repeats stays in the cache.
type exactTotal struct {
	shards [1 << shardBits]struct {
		sync.Mutex
		fingerprintSet
	}
	mutex sync.Mutex
	sinks []*exactSink
}

const shardBits = 9

// NewExactTotal returns a total that takes fingerprints.
func NewExactTotal() Total {
	t := new(exactTotal)
	for i := range t.shards {
		// With different first sizes, the shards grow at different times.
		t.shards[i].items = make([]fingerprint, 0, int(32*math.Exp2(float64(i)/float64(len(t.shards)))))
	}
	return t
}

func (t *exactTotal) Read() (Group, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, sink := range t.sinks {
		sink.mutex.Lock()
		sink.flush()
		sink.mutex.Unlock()
	}
	var total atomic.Int64
	parallel.For(len(t.shards), func(i int) {
		t.shards[i].Lock()
		defer t.shards[i].Unlock()
		total.Add(int64(t.shards[i].count()))
	})
	return Group{Count: total.Load(), Values: Unknown}, nil
}

func (t *exactTotal) NewSink() Sink {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.sinks = append(t.sinks, &exactSink{total: t})
	return t.sinks[len(t.sinks)-1]
}

// An exactSink sorts fingerprints by shard, to take each lock seldom.
type exactSink struct {
	total   *exactTotal
	mutex   sync.Mutex
	pending [1 << shardBits][]fingerprint
	held    int
}

const mostPending = 32 << 10

func (s *exactSink) Ceiling() uint64 { return math.MaxUint64 }

func (s *exactSink) Add(words []uint64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.held += len(words) / 2
	for ; len(words) >= 2; words = words[2:] {
		pending := &s.pending[words[0]>>(64-shardBits)]
		*pending = append(*pending, fingerprint{words[0], words[1]})
	}
	if s.held >= mostPending {
		s.flush()
	}
}

func (s *exactSink) flush() {
	s.held = 0
	// The first round passes over the shards that other workers hold.
	for _, wait := range []bool{false, true} {
		for i, pending := range &s.pending {
			shard := &s.total.shards[i]
			if len(pending) == 0 || !lock(&shard.Mutex, wait) {
				continue
			}
			shard.add(pending)
			shard.Unlock()
			s.pending[i] = pending[:0]
		}
	}
}

// lock takes a mutex, and reports whether it did. It only waits if told to.
func lock(mutex *sync.Mutex, wait bool) bool {
	if !wait {
		return mutex.TryLock()
	}
	mutex.Lock()
	return true
}
