package kernel

import "math"

// PrefixSize is how many bytes of each text a Prefixes knows.
const PrefixSize = 3

// Prefixes finds where any of many texts may start, in one pass. The texts are in eight
// buckets, and each half of each of their first bytes rules some buckets out. This is the
// method of Hyperscan's Teddy.
type Prefixes struct {
	// halves has the buckets that allow each value, by the place of a byte and then for
	// its low and its high four bits.
	halves [PrefixSize][2][16]byte
	// ruledOut has the other buckets for each whole byte, with a byte for each place, from the lowest up.
	ruledOut [256]uint64
}

// CanFindPrefixes reports whether Find has a kernel on this CPU. Without one it takes as
// long as a search for each of four texts.
func CanFindPrefixes() bool { return active != nil && active.findPrefix != nil }

// NewPrefixes returns a Prefixes of no texts.
func NewPrefixes() *Prefixes {
	p := new(Prefixes)
	for value := range p.ruledOut {
		p.ruledOut[value] = 1<<(8*PrefixSize) - 1
	}
	return p
}

// Allow lets the texts of a bucket have a byte at a place.
func (p *Prefixes) Allow(bucket, place int, c byte) {
	low, high := &p.halves[place][0], &p.halves[place][1]
	if bit := byte(1) << bucket; low[c%16]&high[c/16]&bit == 0 {
		low[c%16] |= bit
		high[c/16] |= bit
		for value := range p.ruledOut {
			p.ruledOut[value] &^= uint64(low[value%16]&high[value/16]) << (8 * place)
		}
	}
}

// Buckets returns a bit for each bucket of which a text may start at a position. It allows
// anything past the end.
func (p *Prefixes) Buckets(text []byte, at int) uint8 {
	buckets := uint64(0xff)
	for place, c := range text[at:min(at+PrefixSize, len(text))] {
		buckets &^= p.ruledOut[c] >> (8 * place)
	}
	return uint8(buckets)
}

// Find returns the first position from one on that has PrefixSize bytes and any Buckets.
// If there is none, it returns the first that has fewer bytes. It may read all the capacity of text.
func (p *Prefixes) Find(text []byte, from int) int {
	const vector = 32
	end := max(len(text)-(PrefixSize-1), from)
	if CanFindPrefixes() {
		if size := min((end-from+vector-1)&^(vector-1), (cap(text)-from-(PrefixSize-1))&^(vector-1)); size > 0 {
			at := active.findPrefix(&p.halves, &text[from], size)
			if at < size || from+size >= end {
				return min(from+at, end)
			}
			from += size
		}
	}
	return p.findGo(text, from, end)
}

// findGo keeps a word with a byte for each of the latest positions, which has the buckets that
// are ruled out there. Each byte of the text moves it up, and rules out more.
func (p *Prefixes) findGo(text []byte, from, end int) int {
	const lastFour = 0xffffffff << (8 * (PrefixSize - 1))
	at, ruledOut := from, uint64(math.MaxUint64)
	for table := &p.ruledOut; at+4 <= len(text); at += 4 {
		b := (*[4]byte)(text[at : at+4])
		ruledOut = ruledOut<<32 | table[b[0]]<<24 | table[b[1]]<<16 | table[b[2]]<<8 | table[b[3]]
		if ruledOut&lastFour != lastFour {
			break
		}
	}
	at = max(at-(PrefixSize-1), from)
	for at < end && p.Buckets(text, at) == 0 {
		at++
	}
	return at
}
