package aggregate

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
)

func TestAnExactTotalIsReadWholeWhileWorkersAdd(t *testing.T) {
	const workers, batches, batch = 3, 40, 1000
	total := NewExactTotal()
	var added atomic.Int64
	var running sync.WaitGroup
	for worker := range uint64(workers) {
		running.Go(func() {
			sink, rng := total.NewSink(), rand.New(rand.NewPCG(worker, 1))
			for round := range batches {
				words := make([]uint64, 2*batch)
				for i := range words {
					words[i] = rng.Uint64()
				}
				sink.Add(words)
				sink.Add(words)
				least := added.Add(batch)
				if round%20 != int(worker) {
					continue
				}
				if got, err := total.Read(); err != nil || got.Count < least {
					t.Errorf("read %d and %v after %d were added", got.Count, err, least)
				}
			}
		})
	}
	running.Wait()
	if got, err := total.Read(); err != nil || got.Count != workers*batches*batch {
		t.Errorf("read %d and %v, want %d", got.Count, err, workers*batches*batch)
	}
}
