package kernel

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// checkSift has cells that touch an unreadable page, and hashes of every rank.
func checkSift(t *testing.T, memory []byte, rng *rand.Rand) {
	precision, history := 2+rng.IntN(10), []int{0, 2, 10}[rng.IntN(3)]
	size := (6 + history) << precision / 8
	cells := Cells{memory[len(memory)-size:], 1 << precision, history}
	for i := range cells.Bytes {
		cells.Bytes[i] = byte(rng.Uint32())
	}
	hashes := make([]uint64, 8*rng.IntN(40)+rng.IntN(8))
	var want []uint64
	for i := range hashes {
		hashes[i] = rng.Uint64() >> rng.IntN(65)
		cell, first := 0, int(hashes[i]*GoldenRatio>>(64-precision))*(6+history)
		for bit := range 6 + history {
			cell |= int(cells.Bytes[(first+bit)/8]>>((first+bit)%8)&1) << bit
		}
		under := cell>>history - min(bits.LeadingZeros64(hashes[i])+1, 63)
		changes := under < 0 || under > 0 && under <= history && cell>>(history-under)&1 == 0
		if changes || i >= len(hashes)&^7 || !CanSift() || size < 4 {
			want = append(want, hashes[i])
		}
	}
	if got := Sift(make([]uint64, len(hashes)), hashes, cells); !slices.Equal(got, want) {
		t.Fatalf("%d cells with history %d: kept %d hashes, want %d", cells.Count, history, len(got), len(want))
	}
}

func TestSiftKeepsJustTheHashesThatChangeACell(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, memory := rand.New(rand.NewPCG(8, 8)), guarded(t, 1<<16)
		for range 400 {
			checkSift(t, memory, rng)
		}
	})
}

func FuzzSift(f *testing.F) {
	f.Add(uint64(1))
	memory := guarded(f, 1<<16)
	f.Fuzz(func(t *testing.T, seed uint64) {
		eachKernel(t, func(t *testing.T) { checkSift(t, memory, rand.New(rand.NewPCG(seed, 0))) })
	})
}
