package sketch_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hlllcount/hlllcount/hashing"
	"github.com/hlllcount/hlllcount/internal/simulate"
	"github.com/hlllcount/hlllcount/sketch"
)

// optionsFor gives HyperBitT the guess that it needs.
func optionsFor(kind sketch.Type, registers int, expect uint64) sketch.Options {
	o := sketch.Options{Type: kind, Registers: registers}
	if kind == sketch.HyperBitT {
		o.Expect = expect
	}
	return o
}

func TestEveryTypeIsExactUpToASixteenthOfItsRegisters(t *testing.T) {
	for _, kind := range sketch.Types() {
		s := of(optionsFor(kind, 1024, 100), nil)
		for n := range 65 {
			if e := estimate(s); !e.Exact || e.Value != float64(n) || e.Lower != e.Value || e.Upper != e.Value {
				t.Fatalf("%v of %d items: %+v", kind, n, e)
			}
			s.AddUint64(uint64(n))
			s.AddUint64(0)
		}
		if e := estimate(s); e.Exact || s.InWarmUp() || e.Lower != 65 {
			t.Errorf("%v of 65 items: %+v, want an estimate of at least 65", kind, e)
		}
	}
}

func TestEstimateDoesNotJumpWhereWarmUpEnds(t *testing.T) {
	for trial := range 100 {
		s, previous := of(sketch.Options{}, span(trial<<20, trial<<20+2048)), 2048.0
		for n := 2049; n < 2060; n++ {
			s.AddUint64(uint64(trial<<20 + n))
			// The registers' own standard error is 8 items here.
			e := estimate(s)
			if e.Value < previous || math.Abs(e.Value-float64(n)) > 4*8 {
				t.Fatalf("trial %d: %v after %v, at %d items", trial, e.Value, previous, n)
			}
			previous = e.Value
		}
	}
}

func TestEveryWayOfAddingAgrees(t *testing.T) {
	items := span(0, 5000)
	for _, hash := range allHashes {
		o := sketch.Options{Hash: hash, Registers: 256}
		unsigned, signed, ready, batch, text, asString := of(o, nil), of(o, nil), of(o, nil), of(o, nil), of(o, nil), of(o, nil)
		o.NoWarmUp = true
		pairs := of(o, nil)
		var hashes []uint64
		for _, item := range items {
			unsigned.AddUint64(item)
			signed.AddInt64(int64(item))
			ready.AddHash(hash.Uint64(item))
			simulate.Must(0, pairs.AddRank(hash.Split(hash.Uint64(item), 8)))
			hashes = append(hashes, hash.Uint64(item))
			text.Add([]byte(strconv.Itoa(int(item))))
			asString.AddString(strconv.Itoa(int(item)))
		}
		batch.AddHashes(hashes)
		wantSame(t, "pairs", pairs, of(o, items))
		wantSame(t, "strings", asString, text)
		o.NoWarmUp = false
		for _, s := range []*sketch.Sketch{unsigned, signed, ready, batch} {
			wantSame(t, hash.String(), s, of(o, items))
		}
	}
}

// smallestSize is the paper's size formula at the best base, by brute force.
func smallestSize(values []uint8) (size int) {
	size = math.MaxInt
	for base := range uint8(64) {
		sparse := 0
		for _, value := range values {
			if value < base || value > base+7 {
				sparse++
			}
		}
		size = min(size, 3*len(values)+sparse*(bits.Len(uint(len(values)-1))+6))
	}
	return size
}

func TestStoresMatchAPlainArrayAfterEveryUpdate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 40 {
		want := make([]uint8, 16<<(round%3))
		var sketches []*sketch.Sketch
		for _, kind := range registerTypes {
			sketches = append(sketches, of(sketch.Options{Type: kind, Registers: len(want)}, nil))
		}
		// Ranks far more scattered than a hash gives reach every branch.
		for step := range 250 {
			register, rank := rng.IntN(len(want)), uint8(min(63, step/5+rng.IntN(2+round)))
			want[register] = max(want[register], rank)
			for _, s := range sketches {
				if simulate.Must(0, s.AddRank(register, rank)); !slices.Equal(s.Registers(), want) {
					t.Fatalf("%v: registers %v, want %v", s.Options().Type, s.Registers(), want)
				}
			}
			if got := sketches[0].Stats().Bits; got != smallestSize(want) {
				t.Fatalf("hlll takes %d bits for %v, want %d", got, want, smallestSize(want))
			}
			if got := sketches[3].Stats().Base; got != int(slices.Min(want)) {
				t.Fatalf("hlllb has the base %d for %v", got, want)
			}
		}
		for _, s := range sketches {
			wantSame(t, "layout", simulate.Must(sketch.FromLayout(s.Options(), s.AppendLayout(nil))), s)
		}
	}
}

func TestHashesAboveTheCeilingChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, kind := range sketch.Types() {
		s := of(optionsFor(kind, 64, 100_000), span(0, 100_000))
		before, ceiling := s.Clone(), s.Ceiling()
		if ceiling > math.MaxUint64/8 {
			t.Errorf("%v: the ceiling %#x rejects too little", kind, ceiling)
		}
		for range 20_000 {
			s.AddHashes([]uint64{ceiling + 1 + rng.Uint64N(ceiling)>>rng.IntN(20)})
		}
		wantSame(t, kind.String(), s, before)
	}
}

func TestExtremeHashesAreRecorded(t *testing.T) {
	for _, kind := range registerTypes {
		s := of(sketch.Options{Type: kind, Registers: 16, NoWarmUp: true}, []uint64{0})
		if got := s.Registers()[0]; got != 63 {
			t.Errorf("%v: the integer 0 gives the rank %d, want 63", kind, got)
		}
		s.AddHash(math.MaxUint64)
		if register, _ := hashing.Farm.Split(math.MaxUint64, 4); s.Registers()[register] != 1 {
			t.Errorf("%v lost the largest hash", kind)
		}
	}
}

func TestAddingDoesNotAllocate(t *testing.T) {
	for _, kind := range sketch.Types() {
		s, next, text := of(optionsFor(kind, 1024, 1<<20), span(0, 1<<20)), uint64(1<<20), []byte("a line of some length")
		if allocations := testing.AllocsPerRun(10_000, func() {
			next++
			s.AddUint64(next)
			s.Add(text)
			s.AddString("another")
		}); allocations > 0 {
			t.Errorf("%v: %v allocations for each item", kind, allocations)
		}
	}
}

func TestCompressedTypesAreSmaller(t *testing.T) {
	items := span(0, 1<<22)
	plain := len(of(sketch.Options{Type: sketch.HLL}, items).AppendLayout(nil))
	for _, kind := range []sketch.Type{sketch.HLLL, sketch.HLLLStar, sketch.HLLZ} {
		if size := len(of(sketch.Options{Type: kind}, items).AppendLayout(nil)); size*100 > plain*63 {
			t.Errorf("%v takes %d bytes, where hll takes %d", kind, size, plain)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for want, o := range map[string]sketch.Options{
		"unknown sketch settings":  {Type: 200},
		"not 1000":                 {Registers: 1000},
		"not 8":                    {Registers: 8},
		"not 4194304":              {Registers: 1 << 22},
		"not -1":                   {Type: sketch.SlowerLogLog, Registers: -1},
		"another system's":         {Type: sketch.ULL, Hash: hashing.Redis},
		"has no hip estimator":     {Type: sketch.ULL, HIP: true},
		"needs a rough count":      {Type: sketch.HyperBitT},
		"takes no count to expect": {Expect: 5},
	} {
		_, err := sketch.New(o)
		wantError(t, err, want)
	}
	s := of(sketch.Options{Registers: 16}, nil)
	wantError(t, s.AddRank(16, 1), "the limits are 15 and 63")
	wantError(t, s.AddRank(0, 64), "the limits are 15 and 63")
	for _, confidence := range []float64{0, 1, 95, math.NaN()} {
		_, err := s.Estimate(sketch.ML, confidence)
		wantError(t, err, "between 0 and 1")
	}
	_, err := sketch.FromRegisters(sketch.Options{}, slices.Repeat([]uint8{64}, 16))
	wantError(t, err, "above the highest possible value")
	_, err = simulate.Must(sketch.FromRegisters(sketch.Options{}, slices.Repeat([]uint8{63}, 16))).Estimate(sketch.ML, 0.95)
	wantError(t, err, "beyond what the sketch can tell")
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func TestRegistersForPicksTheSmallestSizeThatKeepsTheBar(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, kind := range []sketch.Type{sketch.HLLL, sketch.ULL, sketch.ULL16} {
		for _, wanted := range []float64{0.005, 0.02, 0.1, 0.3} {
			bar := func(registers int) float64 {
				s := of(sketch.Options{Type: kind, Registers: registers}, nil)
				simulate.Random(s, rng, 0, 0, 1e8)
				e := estimate(s)
				return max(e.Upper-e.Value, e.Value-e.Lower) / e.Value
			}
			m := simulate.Must(sketch.Options{Type: kind}.RegistersFor(wanted, 0.95))
			if bar(m) > wanted || bar(m/2) <= wanted {
				t.Errorf("%v for %v: %d registers give %v, and half of them %v", kind, wanted, m, bar(m), bar(m/2))
			}
		}
	}
}

func TestNamesRoundTrip(t *testing.T) {
	for _, kind := range sketch.Types() {
		if got := simulate.Must(sketch.ParseType(kind.String())); got != kind {
			t.Errorf("%v parses as %v", kind, got)
		}
	}
}

func TestTheZeroValueIsTheDefaultSketch(t *testing.T) {
	var added, untouched sketch.Sketch
	for _, item := range span(0, 5000) {
		added.AddUint64(item)
	}
	wantSame(t, "added to", &added, of(sketch.Options{}, span(0, 5000)))
	wantSame(t, "merged", merged(&untouched, &added), &added)
}

func TestRegistersAloneProveNoCount(t *testing.T) {
	one := of(sketch.Options{}, span(1, 2))
	if e := estimate(simulate.Must(sketch.FromRegisters(one.Options(), one.Registers()))); math.Round(e.Value) != 1 {
		t.Errorf("%+v", e)
	}
	_, err := sketch.FromLayout(one.Options(), one.AppendLayout(nil))
	wantError(t, err, "wrong length")
}

func TestMaxRankCapsEveryRegister(t *testing.T) {
	const maxRank = 5
	items := span(0, 3000)
	hashes := make([]uint64, len(items))
	for i, item := range items {
		hashes[i] = hashing.Farm.Uint64(item)
	}
	want := of(sketch.Options{Registers: 256}, items).Registers()
	for i := range want {
		want[i] = min(want[i], maxRank)
	}
	for _, kind := range sketch.Types() {
		if !kind.IsRegisterType() {
			continue
		}
		options := sketch.Options{Type: kind, Registers: 256, MaxRank: maxRank}
		batched := of(options, nil)
		batched.AddHashes(hashes)
		if !slices.Equal(batched.Registers(), want) || !slices.Equal(of(options, items).Registers(), want) {
			t.Errorf("%v: the registers are not the uncapped ones, cut to %d", kind, maxRank)
		}
	}
}
