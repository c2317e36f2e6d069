package selection

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
)

// runMemo passes batches of values through a memo, and returns the shares of them that it looked up and that were tested.
func runMemo(t *testing.T, value func() []byte) (lookedUp, tested float64) {
	const batches, size = 4000, 100
	isOdd := func(value []byte) bool { return bytes.Count(value, []byte("1"))%2 == 1 }
	counting := func(value []byte) bool {
		tested++
		return isOdd(value)
	}
	var m memo
	for range batches {
		if !m.startBatch(counting) {
			continue
		}
		for range size {
			lookedUp++
			if v := value(); m.holds(v) != isOdd(v) {
				t.Fatalf("%q has the result of another value", v)
			}
		}
		if len(m.values) > memoBytes {
			t.Fatalf("it holds %d bytes", len(m.values))
		}
	}
	return lookedUp / (batches * size), tested / (batches * size)
}

func TestAMemoTestsAValueThatRepeatsOnce(t *testing.T) {
	rng, reused := rand.New(rand.NewPCG(1, 1)), []byte(nil)
	lookedUp, tested := runMemo(t, func() []byte {
		reused = fmt.Appendf(reused[:0], "%.*s", rng.IntN(4), fmt.Sprint(rng.IntN(900)))
		return reused
	})
	if lookedUp < 1 || tested > 0.01 {
		t.Errorf("%.3f were looked up, and %.3f tested", lookedUp, tested)
	}
}

// These values are of one size and far more than the slots, so many share a place and a tag.
func TestAMemoNeverGoesByHashAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	if lookedUp, _ := runMemo(t, func() []byte { return fmt.Appendf(nil, "%040d", rng.IntN(1e9)*(rng.IntN(3)/2)) }); lookedUp < 1 {
		t.Errorf("%.3f were looked up", lookedUp)
	}
}

func TestAMemoRestsWhileValuesDoNotRepeat(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	if lookedUp, _ := runMemo(t, func() []byte { return fmt.Appendf(nil, "%0*d", rng.IntN(2*longestInMemo), rng.Uint64()) }); lookedUp > 0.06 {
		t.Errorf("%.3f were looked up", lookedUp)
	}
}
