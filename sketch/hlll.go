package sketch

import (
	"errors"
	"math/bits"

	"github.com/hlllcount/hlllcount/internal/packed"
)

const (
	offsetBits = 3 // the paper's κ
	maxOffset  = 1<<offsetBits - 1
)

// offsetStore is the store of HyperLogLogLog and its variants. A register from
// base to base+maxOffset is just its offset. Any other is in overflow, and has
// the nearest offset, so that only the two extreme offsets need a search.
type offsetStore struct {
	*histogram
	base     uint8        // the paper's B
	offsets  packed.Array // M
	overflow packed.Map   // S
	policy   basePolicy
	// lead is at most how many more registers fit at base than at any other.
	lead int32
}

// A basePolicy is what sets the variants apart.
type basePolicy struct {
	// afterUpdate picks the base once a register has risen. grew tells whether
	// that added an overflow entry.
	afterUpdate func(s *offsetStore, grew bool) uint8
	// afresh picks it from the registers alone, for merging and saving.
	afresh func(t *histogram) uint8
}

var (
	bestBase = basePolicy{
		afterUpdate: func(s *offsetStore, _ bool) uint8 {
			// An update takes at most one register from this base and gives one to
			// another, so a large lead spares many searches.
			if s.lead -= 2; s.lead >= 0 {
				return s.base
			}
			rival := s.bestBaseBut(s.base)
			if s.lead = s.fitting(s.base) - s.fitting(rival); s.lead < 0 {
				return rival
			}
			return s.base
		},
		afresh: (*histogram).lowestBestBase,
	}
	nextBase = basePolicy{
		afterUpdate: func(s *offsetStore, grew bool) uint8 {
			for next := s.base + 1; grew && next < ranks; next++ {
				if s.counts[next] > 0 {
					if s.fitting(next) > s.fitting(s.base) {
						return next
					}
					break
				}
			}
			return s.base
		},
		afresh: (*histogram).lowestBestBase,
	}
	lowestBase = basePolicy{
		afterUpdate: func(s *offsetStore, _ bool) uint8 { return s.floor },
		afresh:      func(t *histogram) uint8 { return t.floor },
	}
)

// fitting returns how many registers have an offset from base.
func (t *histogram) fitting(base uint8) (n int32) {
	for _, count := range t.counts[base:min(base+maxOffset+1, ranks)] {
		n += count
	}
	return n
}

func (t *histogram) lowestBestBase() uint8 { return t.bestBaseBut(ranks) }

// bestBaseBut slides the window of offsets up until too few registers are left
// above its lower edge to beat the best so far.
func (t *histogram) bestBaseBut(excluded uint8) uint8 {
	var best uint8
	var inside, most int32
	left := int32(t.size)
	for edge := t.floor; edge < ranks && left > most; edge++ {
		if inside += t.counts[edge]; edge > maxOffset {
			inside -= t.counts[edge-maxOffset-1]
			left -= t.counts[edge-maxOffset-1]
		}
		if base := max(edge, maxOffset) - maxOffset; inside > most && base != excluded {
			best, most = base, inside
		}
	}
	return best
}

func offsetsWith(policy basePolicy) func(*histogram) store {
	return func(t *histogram) store {
		return &offsetStore{histogram: t, offsets: packed.NewArray(t.size, offsetBits), overflow: packed.NewMap(t.keyBits(), 0), policy: policy}
	}
}

func (t *histogram) keyBits() int { return bits.Len(uint(t.size - 1)) }

// offsetOf returns the offset nearest to a value, and whether it is exact.
func (s *offsetStore) offsetOf(value uint8) (offset uint8, fits bool) {
	offset = min(max(value, s.base)-s.base, maxOffset)
	return offset, s.base+offset == value
}

func (s *offsetStore) addQuickly(hashes []uint64) []uint64 {
	shift := farmShift(s.size)
	for i, hash := range hashes {
		atLeast := s.floor
		if offset := s.offsets.Get(int(hash * goldenRatio >> shift)); offset > 0 {
			atLeast = s.base + offset
		}
		if hash <= rankCeiling(atLeast) {
			return hashes[i:]
		}
	}
	return nil
}

func (s *offsetStore) raise(register int, rank uint8) {
	offset := s.offsets.Get(register)
	old := s.base + offset
	if offset > 0 && rank <= old {
		return
	}
	newOffset, fits := s.offsetOf(rank)
	at, listed := 0, false
	if !fits || offset == maxOffset || offset == 0 && s.floor < s.base {
		if at, listed = s.overflow.Find(register); listed {
			_, old = s.overflow.At(at)
		}
	}
	if rank <= old {
		return
	}

	s.offsets.Set(register, newOffset)
	switch {
	case listed && fits:
		s.overflow.Delete(at)
	case listed:
		s.overflow.Set(at, rank)
	case !fits:
		s.overflow.Insert(at, register, rank)
	}
	s.move(old, rank)
	if base := s.policy.afterUpdate(s, !listed && !fits); base != s.base {
		s.encode(s.open(), base)
	}
}

func (s *offsetStore) settle() {}

// open returns a copy that shares the offsets. That is enough for encode, which
// reads each window before it overwrites it.
func (s *offsetStore) open() valueReader {
	view := *s
	return &view
}

func (s *offsetStore) read(from int, dst []uint8) {
	s.offsets.Unpack(from, dst)
	base := uint64(s.base) * eachByte
	for rest := dst; len(rest) >= 8; rest = rest[8:] {
		putWord(rest, word(rest)+base)
	}
	for at, _ := s.overflow.Find(from); at < s.overflow.Len(); at++ {
		register, value := s.overflow.At(at)
		if register >= from+len(dst) {
			break
		}
		dst[register-from] = value
	}
}

func (s *offsetStore) fill(src valueReader) { s.encode(src, s.policy.afresh(s.histogram)) }

// encode stores the values of src at a new base: the paper's Rebase.
func (s *offsetStore) encode(src valueReader, base uint8) {
	s.base, s.lead, s.overflow = base, 0, packed.NewMap(s.keyBits(), s.size-int(s.fitting(base)))
	low, high := uint64(base)*eachByte, uint64(base+maxOffset)*eachByte
	eachWindow(s.size, src, func(from int, values []uint8) {
		for i := 0; i < len(values); i += 8 {
			w := word(values[i:])
			for outside := bytesAbove(low, w) | bytesAbove(w, high); outside != 0; outside &= outside - 1 {
				at := i + bits.TrailingZeros64(outside)/8
				s.overflow.Insert(s.overflow.Len(), from+at, values[at])
				offset, _ := s.offsetOf(values[at])
				w ^= uint64(values[at]^(base+offset)) << (at % 8 * 8)
			}
			putWord(values[i:], w-low)
		}
		s.offsets.Pack(from, values)
	})
}

func (s *offsetStore) stats() Stats {
	return Stats{Bits: offsetBits*s.size + s.overflow.Bits(), Base: int(s.base), Sparse: s.overflow.Len()}
}

// appendLayout writes at the base that the registers alone decide, so that a
// file does not depend on the order of the items.
func (s *offsetStore) appendLayout(dst []byte) []byte {
	if s.policy.afresh(s.histogram) != s.base {
		s.fill(s.open())
	}
	return s.overflow.AppendTo(append(append(dst, s.base), s.offsets.Bytes()...))
}

func (s *offsetStore) setLayout(data []byte) (err error) {
	end := 1 + len(s.offsets.Bytes())
	if len(data) < end {
		return packed.ErrLength
	}
	s.base = data[0]
	copy(s.offsets.Bytes(), data[1:])
	if s.overflow, err = packed.ParseMap(s.keyBits(), data[end:]); err != nil {
		return err
	}
	if s.base >= ranks {
		return errors.New("the base is out of range")
	}
	var counts [ranks + maxOffset]int32
	*(*[maxOffset + 1]int32)(counts[s.base:]) = s.offsets.Histogram()
	for at := range s.overflow.Len() {
		register, value := s.overflow.At(at)
		offset, fits := s.offsetOf(value)
		if fits || offset != s.offsets.Get(register) {
			return errors.New("a sparse entry contradicts its offset")
		}
		counts[s.base+offset]--
		counts[value]++
	}
	if err := s.setCounts(counts[:]); err != nil {
		return err
	}
	if s.base != s.policy.afresh(s.histogram) {
		return errors.New("the base is not the one that the registers call for")
	}
	return nil
}
