package sketch

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hlllcount/hlllcount/estimator"
	"github.com/hlllcount/hlllcount/internal/hashspec"
	"github.com/hlllcount/hlllcount/internal/kernel"
)

// registers is the state of the five register types, which differ only in
// their store.
type registers struct {
	histogram
	store     store
	rule      *hashspec.Rule
	precision int
}

// A store holds register values, and keeps the histogram that it was made with.
type store interface {
	raise(register int, rank uint8)
	// addQuickly takes farm hashes from the front of a batch for as long as it has a quick way
	// with them, if only to drop those that change nothing. It returns the rest.
	addQuickly(hashes []uint64) []uint64
	// settle applies any updates that the store has put off.
	settle()
	open() valueReader
	// fill replaces the values with those of src, which the histogram already
	// describes. src may read from what open returned.
	fill(src valueReader)

	stats() Stats
	appendLayout(dst []byte) []byte
	setLayout(data []byte) error
}

// A rankReader is a state from which HyperLogLog registers can be read.
type rankReader interface {
	readRanks() (src valueReader, precision int, top uint8)
}

func newRegisters(o Options, newStore func(*histogram) store) *registers {
	r := &registers{histogram: newHistogram(o.Registers, o.topRank()), rule: o.hash().Rule, precision: o.precision()}
	r.store = newStore(&r.histogram)
	if o.HIP {
		r.resumeHIP(0)
	}
	return r
}

func (r *registers) add(hashes []uint64) {
	if !r.rule.Native {
		r.addForeign(hashes)
	} else if s, ok := r.store.(*sixBits); ok {
		sift(hashes, kernel.Cells{Bytes: s.cells.Bytes(), Count: s.size}, r.addEach)
	} else {
		r.addEach(hashes)
	}
}

func (r *registers) addEach(hashes []uint64) {
	for len(hashes) > 0 {
		if hashes = r.store.addQuickly(hashes); len(hashes) > 0 {
			r.raise(hashspec.SplitNative(hashes[0], r.precision))
			hashes = hashes[1:]
		}
	}
}

// addForeign first drops the hashes whose rank is at most the floor.
func (r *registers) addForeign(hashes []uint64) {
	mask, lowest := r.rule.Filter(r.floor, r.precision)
	if len(hashes) < 16 {
		for _, hash := range hashes {
			if hash&mask == 0 && hash >= lowest {
				r.raise(r.rule.Split(hash, r.precision))
			}
		}
		return
	}
	buf := siftBuffers.Get().(*[siftedAtOnce]uint64)
	defer siftBuffers.Put(buf)
	for part := range slices.Chunk(hashes, siftedAtOnce) {
		for _, hash := range kernel.Filter(buf[:], part, mask, lowest) {
			r.raise(r.rule.Split(hash, r.precision))
		}
	}
}

func (r *registers) raise(register int, rank uint8) {
	if rank = min(rank, r.top); rank > r.floor {
		r.store.raise(register, rank)
	}
}

func (r *registers) ceiling() uint64 {
	if !r.rule.Native {
		return math.MaxUint64 // other hashes keep the rank elsewhere
	}
	return rankCeiling(r.floor)
}

// farmShift takes a farm hash times goldenRatio to its register among size.
func farmShift(size int) uint { return uint(bits.LeadingZeros64(uint64(size-1))) & 63 }

func (r *registers) readRanks() (valueReader, int, uint8) { return r.store.open(), r.precision, r.top }

// merge reads both sides twice. The first pass finds the histogram of the
// result, so that the second can write it at the right base straight away.
func (r *registers) merge(other state) {
	if o, ok := other.(*registers); ok && o.size == r.size && o.top <= r.top {
		mine, iAmPacked := r.store.(*offsetStore)
		if theirs, ok := o.store.(*offsetStore); ok && iAmPacked && mine.mergeFew(theirs) {
			return
		}
	}
	mine, theirs := r.store.open(), r.adapt(other.(rankReader))
	changed, scratch := false, make([]uint8, min(r.size, window))
	eachWindow(r.size, theirs, func(from int, values []uint8) {
		mine.read(from, scratch)
		for i := 0; i < len(values); i += 8 {
			for raised := bytesAbove(word(values[i:]), word(scratch[i:])); raised != 0; raised &= raised - 1 {
				at := i + bits.TrailingZeros64(raised)/8
				r.counts[scratch[at]%ranks]--
				r.counts[values[at]%ranks]++
				changed = true
			}
		}
	})
	if changed {
		r.findFloor()
		r.store.fill(&maxOf{a: mine, b: theirs, scratch: scratch})
	}
}

// adapt returns another state's registers at r's precision and cap.
func (r *registers) adapt(other rankReader) valueReader {
	src, precision, top := other.readRanks()
	if precision == r.precision && top <= r.top {
		return src
	}
	folded := make(byteValues, r.size)
	eachWindow(1<<precision, src, func(from int, values []uint8) {
		for i, value := range values {
			if value > 0 {
				register, rank := r.rule.Fold(from+i, value, precision, r.precision)
				folded[register] = max(folded[register], min(rank, r.top))
			}
		}
	})
	return folded
}

func (r *registers) estimate(method Estimator, confidence float64) (estimator.Estimate, error) {
	r.store.settle()
	switch method {
	case Classic:
		return estimator.Classic(r.forEstimator(), confidence), nil
	case HIP:
		if r.hip == nil {
			return estimator.Estimate{}, ErrNoHIP
		}
		return estimator.HIP(r.hip.value, r.forEstimator(), confidence), nil
	default:
		return estimator.ML(r.forEstimator(), confidence), nil
	}
}

func (r *registers) stats() Stats { return r.store.stats() }

func (r *registers) values() []uint8 { return readAll(r.size, r.store.open()) }

func (r *registers) setValues(values []uint8) error {
	if err := r.recount(byteValues(values)); err != nil {
		return err
	}
	r.store.fill(byteValues(values))
	return nil
}

func (r *registers) appendLayout(dst []byte) []byte { return r.store.appendLayout(dst) }

func (r *registers) setLayout(data []byte) error { return r.store.setLayout(data) }
