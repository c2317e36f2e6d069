package kernel

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dchest/siphash"
	farm "github.com/dgryski/go-farm"
)

// eachKernel runs a test on plain Go and on every set that the CPU has.
func eachKernel[T interface{ Run(string, func(T)) bool }](t T, test func(T)) {
	defer func(saved *vectorSet) { active = saved }(active)
	for _, active = range append(supported(), nil) {
		t.Run(Name(), test)
	}
}

// randomLines makes lines of any bytes but newline, with lengths from a list.
func randomLines(rng *rand.Rand, count int, lengths ...int) []byte {
	var text []byte
	for range count {
		for range lengths[rng.IntN(len(lengths))] {
			text = append(text, '\n'+1+byte(rng.IntN(255)))
		}
		text = append(text, '\n')
	}
	return text
}

var testKey = &SipKey{0x0706050403020100, 0xf0e1d2c3b4a59687}

// textHashes has each hash's kernels, and a library's version of it.
var textHashes = []struct {
	name    string
	lines   func(out []uint64, buf []byte, marks []int32, ceiling uint64, skipEmpty bool) ([]uint64, int)
	keys    func(out []uint64, keys [][]byte, ceiling uint64) []uint64
	library func([]byte) uint64
}{
	{"farm", HashLines, HashKeys, farm.Fingerprint64},
	{"siphash", testKey.HashLines, testKey.HashKeys, func(item []byte) uint64 { return siphash.Hash(testKey[0], testKey[1], item) }},
}

const canary = 0xfeedface

func checkLines(t *testing.T, text []byte, ceiling uint64, skipEmpty bool) {
	t.Helper()
	for _, h := range textHashes {
		var want, got []uint64
		wantSkipped, gotSkipped := 0, 0
		for line := range bytes.Lines(text) {
			if hash := h.library(line[:len(line)-1]); skipEmpty && len(line) == 1 {
				wantSkipped++
			} else if hash <= ceiling {
				want = append(want, hash)
			}
		}
		var s Scanner
		s.Reset(text, '\n')
		for marks := s.Next(); marks != nil; marks = s.Next() {
			lines := len(marks) - 1
			out := slices.Repeat([]uint64{canary}, lines+group)
			kept, skipped := h.lines(out[:lines], text, marks, ceiling, skipEmpty)
			if slices.ContainsFunc(out[lines:], func(x uint64) bool { return x != canary }) {
				t.Fatal("wrote past the output")
			}
			got, gotSkipped = append(got, kept...), gotSkipped+skipped
		}
		if !slices.Equal(got, want) || gotSkipped != wantSkipped {
			t.Fatalf("%s of %d bytes: kept %d and skipped %d; the library keeps %d and skips %d, or the hashes differ",
				h.name, len(text), len(got), gotSkipped, len(want), wantSkipped)
		}
	}
}

func checkKeys(t *testing.T, keys [][]byte, ceiling uint64) {
	t.Helper()
	for _, h := range textHashes {
		want := []uint64{canary}
		for _, key := range keys {
			if hash := h.library(key); hash <= ceiling {
				want = append(want, hash)
			}
		}
		out := slices.Repeat([]uint64{canary}, len(keys)+9)
		got := h.keys(out[:1], keys, ceiling)
		if !slices.Equal(got, want) || slices.ContainsFunc(out[1+len(keys):], func(x uint64) bool { return x != canary }) {
			t.Fatalf("%s of %q: got %x, want %x", h.name, keys, out, want)
		}
	}
}

// FuzzHashes takes the lengths of its lines from the input, as chance seldom makes many alike.
func FuzzHashes(f *testing.F) {
	f.Add([]byte{8, 9, 16, 12}, uint16(400), uint8(0), uint64(math.MaxUint64))
	f.Add([]byte{0, 1, 3, 4, 7, 17, 32, 33, 64, 65, 128, 129, 255}, uint16(300), uint8(3), uint64(1<<62))
	memory := guarded(f, 1<<20)
	f.Fuzz(func(t *testing.T, sizes []byte, count uint16, scale uint8, ceiling uint64) {
		lengths := []int{int(scale) % 16}
		for _, size := range sizes {
			lengths = append(lengths, int(size)*(1+int(scale)/16))
		}
		lengths = lengths[min(len(sizes), int(count%2)):]
		lines := 1 + int(count)%min(600, len(memory)/(slices.Max(lengths)+1))
		text := randomLines(rand.New(rand.NewPCG(ceiling, 0)), lines, lengths...)
		placed := memory[int(count>>15)*(len(memory)-len(text)):][:len(text)]
		copy(placed, text)
		eachKernel(t, func(t *testing.T) {
			checkLines(t, placed, ceiling, count&2 == 0)
			checkKeys(t, bytes.Split(placed[:len(placed)-1], []byte("\n")), ceiling)
		})
	})
}

func TestLinesMatchTheLibrariesAtEveryLengthAndAlignment(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, memory := rand.New(rand.NewPCG(1, 1)), guarded(t, 1<<16)
		for length := range 260 {
			text := randomLines(rng, 40+2048/(length+1), length)
			shifts := 64
			if length > 33 {
				shifts = 2
			}
			for shift := range shifts {
				// At shift 0 the text touches an unreadable page.
				for _, at := range []int{shift, len(memory) - len(text) - shift} {
					copy(memory[at:], text)
					checkLines(t, memory[at:at+len(text)], math.MaxUint64, shift%2 == 0)
				}
			}
		}
	})
}

func TestMixedLinesAndCeilings(t *testing.T) {
	mixes := [][]int{
		{4, 5, 6, 7}, {8, 9, 12, 15, 16}, {4, 7, 8, 16}, {0, 5, 11}, {0, 0, 0, 16}, {0, 4}, {8, 16, 12}, {2047, 2048, 70}, {2049, 12},
		{0, 1, 3, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 17, 200}, {3, 9000}, {0, 1, 2, 3, 5, 16, 17, 32, 33, 64, 65, 128, 129, 700},
	}
	eachKernel(t, func(t *testing.T) {
		rng, memory := rand.New(rand.NewPCG(2, 2)), guarded(t, 1<<16)
		for _, lengths := range mixes {
			text := randomLines(rng, 60000/(slices.Max(lengths)+1), lengths...)
			atEnd := memory[len(memory)-len(text):]
			copy(atEnd, text)
			present := farm.Fingerprint64(bytes.Split(text, []byte("\n"))[5])
			for _, ceiling := range []uint64{0, 1 << 60, 1<<63 - 1, 1 << 63, present, math.MaxUint64} {
				checkLines(t, atEnd, ceiling, true)
				checkLines(t, atEnd, ceiling, false)
			}
		}
	})
}

func TestScannerFindsEveryMark(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, memory := rand.New(rand.NewPCG(3, 3)), guarded(t, 1<<16)
		var s Scanner
		for _, set := range [][]byte{{0}, {'\n', '\r'}, {'\n', ':'}, {0x8a}, {0x80, 0xff, 1}, {'\n', '\r', ',', '"'}} {
			for _, oneIn := range []int{1, 2, 9, 70, 20000} {
				for _, size := range []int{0, 1, 63, 64, 65, stride, 3*stride + 77} {
					buf := memory[len(memory)-size:]
					var want, got []int32
					for i := range buf {
						if buf[i] = byte(rng.Uint32()); rng.IntN(oneIn) == 0 {
							buf[i] = set[rng.IntN(len(set))]
						}
						if slices.Contains(set, buf[i]) {
							want = append(want, int32(i))
						}
					}
					s.Reset(buf, set...)
					for marks := s.Next(); marks != nil; marks = s.Next() {
						got = append(got, marks[1:]...)
					}
					if !slices.Equal(got, want) {
						t.Fatalf("set %q, one in %d of %d bytes: marks differ", set, oneIn, size)
					}
				}
			}
		}
	})
}

func FuzzScanner(f *testing.F) {
	f.Add(bytes.Repeat([]byte("12345678\n"), 30), byte('\n'), byte('\r'), uint8(8))
	memory := guarded(f, 1<<12)
	f.Fuzz(func(t *testing.T, text []byte, a, b, usual uint8) {
		buf := memory[max(len(memory)-len(text), 0):]
		copy(buf, text)
		var want []int32
		for i, c := range buf {
			if c == a || c == b {
				want = append(want, int32(i))
			}
		}
		eachKernel(t, func(t *testing.T) {
			var s Scanner
			s.Reset(buf, a, b)
			s.usual = int(usual % blockBytes)
			if got := s.Next(); !slices.Equal(got[min(len(got), 1):], want) {
				t.Fatalf("%q and %q in %q: got %v, want %v", a, b, buf, got, want)
			}
		})
	})
}

func TestScannerFindsTheEndsOfShortLines(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(11, 11))
		// A word has two line ends never, or seldom, or mostly.
		for _, lengths := range [][]int{{7}, {8}, {7, 9, 15, 70}, append(slices.Repeat([]int{12}, 500), 0, 6), {3, 7}} {
			text := randomLines(rng, 5000, lengths...)
			_, want := placeLines(nil, text)
			if got := scanFor(8, '\n')(nil, text).([]int32); !slices.Equal(got, want[1:]) {
				t.Fatalf("lines of %v bytes: the marks differ", lengths)
			}
		}
	})
}

func TestKeysMatchTheLibraries(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, memory := rand.New(rand.NewPCG(6, 6)), guarded(t, 1<<16)
		copy(memory, randomLines(rng, 1, len(memory)))
		for range 3000 {
			keys, longest := make([][]byte, rng.IntN(300)>>rng.IntN(4)), 1<<rng.IntN(12)+rng.IntN(8)
			shortest := rng.IntN(2) * rng.IntN(longest)
			for i := range keys {
				// Some keys are nil, and some touch an unreadable page.
				size := shortest + rng.IntN(longest-shortest+1)
				at := []int{0, len(memory) - size, rng.IntN(len(memory) - size)}[rng.IntN(3)]
				if size > 0 {
					keys[i] = memory[at : at+size]
				}
			}
			checkKeys(t, keys, uint64(math.MaxUint64)>>rng.IntN(2))
		}
	})
}

func TestBitmapsHoldEveryMember(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, memory, set := rand.New(rand.NewPCG(7, 7)), guarded(t, 1<<16), [4]byte{'\n', 0, 0x80, ','}
		var maps [3]Bitmap
		for range 300 {
			buf := memory[len(memory)-rng.IntN(400):]
			var want [3][]int
			for i := range buf {
				buf[i] = byte(rng.Uint32()) & 0xac
				if member := slices.Index(set[:], buf[i]); member >= 0 {
					want[max(member-1, 0)] = append(want[max(member-1, 0)], i)
				}
			}
			maps = Classify(maps, buf, set)
			for i, bitmap := range maps {
				for n, at := range want[i] {
					if bitmap.Nth(0, len(buf), n) != at || n > 0 && bitmap.Next(want[i][n-1]+1) != at {
						t.Fatalf("bitmap %d of %q misplaces member %d", i, buf, n)
					}
				}
				if bitmap.Nth(0, len(buf), len(want[i])) <= len(buf) {
					t.Fatalf("bitmap %d of %q has a member too many", i, buf)
				}
			}
		}
	})
}

func TestIntsMatchTheScalarHash(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(4, 4))
		for count := range 300 {
			for _, ceiling := range []uint64{0, 1 << 62, 1 << 63, math.MaxUint64} {
				items := make([]uint64, count)
				var want []uint64
				for i := range items {
					items[i] = rng.Uint64() >> rng.IntN(65)
					if hash := HashInt(items[i]); hash <= ceiling {
						want = append(want, hash)
					}
				}
				if got := HashInts(items, items, ceiling); !slices.Equal(got, want) {
					t.Fatalf("%d items under %#x: got %x, want %x", count, ceiling, got, want)
				}
			}
		}
	})
}

func BenchmarkLines(b *testing.B) {
	for name, lengths := range map[string][]int{"7": {7}, "20": {17, 20, 25}, "8": {8}, "ipv4": {11, 12, 13, 14, 15}, "uuid": {36}, "mixed": {10, 20, 30, 45, 60, 90}, "log": {120, 150, 180, 210, 240}} {
		text := randomLines(rand.New(rand.NewPCG(5, 5)), 400_000/lengths[0], lengths...)
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("r"))
		b.Run(name, func(b *testing.B) {
			eachKernel(b, func(b *testing.B) {
				var s Scanner
				out := make([]uint64, MostMarks)
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					s.Reset(text, '\n', '\r')
					for marks := s.Next(); marks != nil; marks = s.Next() {
						HashLines(out, text, marks, 1<<58, true)
					}
				}
			})
		})
	}
}

func BenchmarkInts(b *testing.B) {
	items, out := make([]uint64, 2048), make([]uint64, 2048)
	for i := range items {
		items[i] = uint64(i)
	}
	eachKernel(b, func(b *testing.B) {
		b.SetBytes(8 * int64(len(items)))
		for b.Loop() {
			HashInts(out, items, 1<<58)
		}
	})
}
