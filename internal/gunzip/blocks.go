package gunzip

import (
	"bytes"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

var (
	fixedLengths   = slices.Concat(bytes.Repeat([]byte{8}, 144), bytes.Repeat([]byte{9}, 112), bytes.Repeat([]byte{7}, 24), bytes.Repeat([]byte{8}, 8))
	fixedDistances = bytes.Repeat([]byte{5}, 32)
)

// block reads the start of a block.
func (r *Reader) block() {
	const stored, fixed, dynamic = 0, 1, 2
	if r.lastBlock {
		r.trailer(r)
		return
	}
	r.lastBlock, r.step = r.take(1) == 1, (*Reader).coded
	var lengths, distances []uint8
	switch r.take(2) {
	case stored:
		r.align()
		if r.stored, r.step = r.take(16), (*Reader).copyStored; r.take(16) != r.stored^0xffff {
			r.fail(errData)
		}
		return
	case fixed:
		lengths, distances = fixedLengths, fixedDistances
	case dynamic:
		lengths, distances = r.codeLengths()
	}
	if lengths == nil || !build(&r.lengths, lengths, &lengthMeanings) || !build(&r.distances, distances, &distanceMeanings) {
		r.fail(errData)
	}
}

// copyStored takes the bytes that are at hand, and waits only if there are none.
func (r *Reader) copyStored() {
	if r.stored == 0 {
		r.step = (*Reader).block
		return
	}
	for first := true; r.stored > 0 && (first || r.count > 0); first = false {
		if r.out[r.end] = byte(r.take(8)); r.err != nil {
			return
		}
		r.end, r.stored = r.end+1, r.stored-1
	}
	n := copy(r.out[r.end:max(r.end, outLimit)], r.in[r.at:min(r.at+r.stored, r.have)])
	r.at, r.end, r.stored = r.at+n, r.end+n, r.stored-n
}

// codeLengths reads the description of a block's two codes, or returns nil.
func (r *Reader) codeLengths() (lengths, distances []uint8) {
	literals, matches, described := 257+r.take(5), 1+r.take(5), 4+r.take(4)
	var ownLengths [19]uint8
	for _, symbol := range []int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}[:described] {
		ownLengths[symbol] = uint8(r.take(3))
	}
	if literals > 286 || matches > 30 || !build(&r.lengths, ownLengths[:], &lengthMeanings) {
		return nil, nil
	}
	all := r.codeSizes[: 0 : literals+matches]
	for len(all) < cap(all) {
		code, symbol := r.decode(&r.lengths)
		length, times := uint8(0), 1
		switch {
		case code&kernel.CodeLiteral == 0 || symbol == 16 && len(all) == 0:
			return nil, nil
		case symbol < 16:
			length = uint8(symbol)
		case symbol == 16:
			length, times = all[len(all)-1], 3+r.take(2)
		case symbol == 17:
			times = 3 + r.take(3)
		default:
			times = 11 + r.take(7)
		}
		if len(all)+times > cap(all) {
			return nil, nil
		}
		for range times {
			all = append(all, length)
		}
	}
	return all[:literals], all[literals:]
}

// decode reads a code and its extra bits. A trailer always follows, so it may
// wait for as many bits as the longest code has.
func (r *Reader) decode(t *kernel.CodeTable) (code kernel.Code, value int) {
	code = t.Find(r.peek(longestCode))
	value = code.Value(r.peek(code.Bits()))
	r.take(code.Bits())
	return code, value
}

// coded reads as many symbols as it can without waiting, or else one.
func (r *Reader) coded() {
	if r.codedQuickly() || r.err != nil {
		return
	}
	switch code, value := r.decode(&r.lengths); {
	case r.err != nil:
	case code&kernel.CodeLiteral != 0:
		r.out[r.end] = byte(value)
		r.end++
	case code&kernel.CodeEnd != 0:
		r.step = (*Reader).block
	default:
		distanceCode, distance := r.decode(&r.distances)
		if (code|distanceCode)&kernel.CodeSpecial != 0 || distance > r.end-r.oldest {
			r.fail(errData)
		}
		for ; value > 0 && r.err == nil; value, r.end = value-1, r.end+1 {
			r.out[r.end] = r.out[r.end-distance]
		}
	}
}

// codedQuickly runs the inner loop, and reports whether that has decoded anything.
func (r *Reader) codedQuickly() bool {
	s, before := kernel.Inflater{Bits: r.bits, Count: r.count, In: r.at, Out: r.end, Oldest: r.oldest}, r.end
	if !s.Inflate(r.in[:r.have], r.out[:], &r.lengths, &r.distances) {
		r.fail(errData)
	}
	r.bits, r.count, r.at, r.end = s.Bits, s.Count, s.In, s.Out
	return r.end > before
}
