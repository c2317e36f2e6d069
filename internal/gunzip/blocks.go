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
func (d *decoder) block() {
	const stored, fixed, dynamic = 0, 1, 2
	if d.lastBlock {
		d.trailer(d)
		return
	}
	d.lastBlock, d.step = d.take(1) == 1, (*decoder).coded
	var lengths, distances []uint8
	switch d.take(2) {
	case stored:
		d.align()
		if d.stored, d.step = d.take(16), (*decoder).copyStored; d.take(16) != d.stored^0xffff {
			d.fail(errData)
		}
		return
	case fixed:
		lengths, distances = fixedLengths, fixedDistances
	case dynamic:
		lengths, distances = d.codeLengths()
	}
	if lengths == nil || !build(&d.lengths, lengths, &lengthMeanings) || !build(&d.distances, distances, &distanceMeanings) {
		d.fail(errData)
	}
}

// copyStored takes the bytes that are at hand, and waits only if there are none.
func (d *decoder) copyStored() {
	if d.stored == 0 {
		d.step = (*decoder).block
		return
	}
	for first := true; d.stored > 0 && (first || d.count > 0); first = false {
		if d.out[d.end] = byte(d.take(8)); d.err != nil {
			return
		}
		d.end, d.stored = d.end+1, d.stored-1
	}
	n := copy(d.out[d.end:max(d.end, outLimit)], d.in[d.at:min(d.at+d.stored, d.have)])
	d.at, d.end, d.stored = d.at+n, d.end+n, d.stored-n
}

// codeLengths reads the description of a block's two codes, or returns nil.
func (d *decoder) codeLengths() (lengths, distances []uint8) {
	literals, matches, described := 257+d.take(5), 1+d.take(5), 4+d.take(4)
	var ownLengths [19]uint8
	for _, symbol := range []int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}[:described] {
		ownLengths[symbol] = uint8(d.take(3))
	}
	if literals > 286 || matches > 30 || !build(&d.lengths, ownLengths[:], &lengthMeanings) {
		return nil, nil
	}
	all := d.codeSizes[: 0 : literals+matches]
	for len(all) < cap(all) {
		code, symbol := d.decode(&d.lengths)
		length, times := uint8(0), 1
		switch {
		case code&kernel.CodeLiteral == 0 || symbol == 16 && len(all) == 0:
			return nil, nil
		case symbol < 16:
			length = uint8(symbol)
		case symbol == 16:
			length, times = all[len(all)-1], 3+d.take(2)
		case symbol == 17:
			times = 3 + d.take(3)
		default:
			times = 11 + d.take(7)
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
func (d *decoder) decode(t *kernel.CodeTable) (code kernel.Code, value int) {
	code = t.Find(d.peek(longestCode))
	value = code.Value(d.peek(code.Bits()))
	d.take(code.Bits())
	return code, value
}

// coded reads as many symbols as it can without waiting, or else one.
func (d *decoder) coded() {
	if d.codedQuickly() || d.err != nil {
		return
	}
	switch code, value := d.decode(&d.lengths); {
	case d.err != nil:
	case code&kernel.CodeLiteral != 0:
		d.out[d.end] = byte(value)
		d.end++
	case code&kernel.CodeEnd != 0:
		d.step = (*decoder).block
	default:
		distanceCode, distance := d.decode(&d.distances)
		if (code|distanceCode)&kernel.CodeSpecial != 0 || distance > d.end-d.oldest {
			d.fail(errData)
		}
		for ; value > 0 && d.err == nil; value, d.end = value-1, d.end+1 {
			d.out[d.end] = d.out[d.end-distance]
		}
	}
}

// codedQuickly runs the inner loop, and reports whether that has decoded anything.
func (d *decoder) codedQuickly() bool {
	s, before := &d.inflater, d.end
	*s = kernel.Inflater{Bits: d.bits, Count: d.count, In: d.at, Out: d.end, Oldest: d.oldest}
	if !s.Inflate(d.in[:d.have], d.out[:], &d.lengths, &d.distances) {
		d.fail(errData)
	}
	d.bits, d.count, d.at, d.end = s.Bits, s.Count, s.In, s.Out
	return d.end > before
}
