package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// prefixesOf puts each three bytes of a list in the next bucket.
func prefixesOf(list []byte) *Prefixes {
	p := NewPrefixes()
	for i, c := range list {
		p.Allow(i/PrefixSize%8, i%PrefixSize, c)
	}
	return p
}

func allPrefixes(p *Prefixes, text []byte) (found []int) {
	for at := p.Find(text, 0); at+PrefixSize <= len(text); at = p.Find(text, at+1) {
		found = append(found, at)
	}
	return found
}

// checkPrefixes leaves some bytes of buf as spare capacity.
func checkPrefixes(t *testing.T, list, buf []byte, spare int) (found int) {
	t.Helper()
	text := buf[:max(len(buf)-spare, 0)]
	var low, high [8][PrefixSize]uint16
	for i, c := range list {
		low[i/PrefixSize%8][i%PrefixSize] |= 1 << (c % 16)
		high[i/PrefixSize%8][i%PrefixSize] |= 1 << (c / 16)
	}
	var want []int
	for at := 0; at+PrefixSize <= len(text); at++ {
		for bucket := range 8 {
			allowed := uint16(1)
			for place, c := range text[at : at+PrefixSize] {
				allowed &= low[bucket][place] >> (c % 16) & (high[bucket][place] >> (c / 16))
			}
			if allowed != 0 {
				want = append(want, at)
				break
			}
		}
	}
	if got := allPrefixes(prefixesOf(list), text); !slices.Equal(got, want) {
		t.Fatalf("%q in %q: found at %v, want %v", list, text, got, want)
	}
	return len(want)
}

func TestPrefixesAreFoundWhereverTheyMayStart(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, memory, found := rand.New(rand.NewPCG(13, 13)), guarded(t, 1<<12), 0
		for range 2000 {
			list, buf := randomLines(rng, 1, PrefixSize*(1+rng.IntN(20))-1), memory[len(memory)-rng.IntN(200):]
			copy(buf, randomLines(rng, 1, len(buf)))
			for i := 0; i < rng.IntN(4) && len(buf) > 0; i++ {
				copy(buf[rng.IntN(len(buf)):], list[rng.IntN(len(list)/PrefixSize)*PrefixSize:][:PrefixSize])
			}
			found += checkPrefixes(t, list, buf, rng.IntN(2)*rng.IntN(50))
		}
		if found < 1000 {
			t.Errorf("only %d prefixes were there", found)
		}
	})
}

func FuzzPrefixes(f *testing.F) {
	f.Add([]byte("botBOTcra"), []byte("Mozilla/5.0 (compatible; ExampleBot/2.1; +https://search.example/crawler)"), uint8(3))
	memory := guarded(f, 1<<12)
	f.Fuzz(func(t *testing.T, list, text []byte, spare uint8) {
		buf := memory[max(len(memory)-len(text), 0):]
		copy(buf, text)
		eachKernel(t, func(t *testing.T) { checkPrefixes(t, list, buf, int(spare%64)) })
	})
}
