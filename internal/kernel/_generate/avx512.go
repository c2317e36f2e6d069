package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// shortLines emits code for a group of lines of at most 16 bytes. Eight of them
// have all their first words in the 128 bytes from their start, and all their last
// words in the 128 before their end. So a byte permute can fetch them, at a
// fraction of the cost of a gather.
type shortLines struct {
	buf   Register
	marks Mem
	k2    lanes
}

func dwords(value uint64) lanes { return all(value<<32 | value) }

// steps has, in 32 bits each, one more than the lengths of some 16 lines.
func (s shortLines) steps(sixteen int) lanes {
	return loaded(s.marks.Offset(64*sixteen+4)).with(VPSUBD, loaded(s.marks.Offset(64*sixteen)))
}

// jumpUnless goes to a label unless each line has a length in a range or, if
// skipping, that of the lines to skip.
func (s shortLines) jumpUnless(least, most uint64, skipping bool, label string) {
	worst, odd := all(0), K()
	for i := range group / 16 {
		step := s.steps(i)
		over := step.with(VPSUBD, dwords(least+1))
		if !skipping {
			worst = worst.with(VPMAXUD, over)
			continue
		}
		skipLen, counted := lanes{ZMM()}, K()
		VPBROADCASTD(slot(Param("skipLen")), skipLen[0])
		VPCMPD(Imm(uint64(notEqual)), skipLen.with(VPADDD, dwords(1))[0], step[0], counted)
		VPMAXUD(over[0], worst[0], counted, worst[0])
	}
	VPCMPUD(Imm(uint64(above)), dwords(most - least)[0], worst[0], odd)
	KORTESTW(odd, odd)
	JNZ(LabelRef(label))
}

// spreadBytes fills each lane with the lowest byte of one of eight dwords.
func spreadBytes(dwords lanes, from int) lanes {
	var picks []uint64
	for i := range 8 {
		picks = append(picks, uint64(4*(from+i))*0x0101010101010101)
	}
	return loaded(table(fmt.Sprint("lowBytes", from), picks...)).with(VPERMB, dwords)
}

// window returns the 128 bytes at an offset from the anchor mark, and how far from
// it eight marks are.
func (s shortLines) window(anchor, offset, first int) (bytes, distances lanes) {
	position, origin, each := GP64(), ZMM(), ZMM()
	MOVL(s.marks.Offset(4*anchor), position.As32())
	VPBROADCASTD(s.marks.Offset(4*anchor), origin)
	VMOVDQU32(s.marks.Offset(4*first), each.AsY())
	at := Mem{Base: s.buf, Index: position, Scale: 1, Disp: offset}
	if anchor == first {
		prefetch(at)
		prefetch(at.Offset(64))
	}
	return stored(at, 2), spreadBytes(lanes{each}.with(VPSUBD, lanes{origin}), 0)
}

// pick replaces each index with that byte of a window.
func pick(window, index lanes) lanes {
	VPERMI2B(window[1], window[0], index[0])
	return index
}

// hash returns the lines' hashes and multipliers. It is quicker for lines that are
// all of 8 to 15 bytes, which lie wholly in their first window.
func (s shortLines) hash(narrow bool) (hashes, mul lanes) {
	var u, v, over8, lowHalves lanes
	for i := range group / 8 {
		if i%2 == 0 {
			over8 = s.steps(i/2).with(VPSUBD, dwords(9))
			lowHalves = over8.with(VPADDD, over8).with(VPADDD, dwords(k2%(1<<32)+2*8))
		}
		var last lanes
		window, starts := s.window(8*i, 1, 8*i)
		starts = starts.with(VPADDB, all(0x0706050403020100))
		if narrow {
			last = pick(window, starts.with(VPADDB, spreadBytes(over8, i%2*8)))
		}
		first := pick(window, starts)
		if !narrow {
			window, ends := s.window(8*i+8, -128, 8*i+1)
			last = pick(window, ends.with(VPADDB, all(0x7f7e7d7c7b7a7978)))
		}

		// The high half of every multiplier is that of k2.
		var order []uint64
		for j := range 8 {
			order = append(order, 17<<32|uint64(i%2*8+j))
		}
		mul = append(mul, loaded(table(fmt.Sprint("widen", i%2), order...))...)
		VPERMI2D(s.k2[0], lowHalves[0], mul[i])

		oneU, oneV := farm8To16(first, last, mul[i:])
		if !narrow {
			farm4To7(first, last.right(32), mul[i:].minus(s.k2).right(1), oneU, oneV)
		}
		u, v = append(u, oneU...), append(v, oneV...)
	}
	return farmMix(u, v, mul), mul
}

func shortLinesAVX512() {
	function("shortLinesAVX512", shortLinesSignature)
	s := shortLines{param("buf"), Mem{Base: param("marks")}, all(k2)}
	out, done, kept, skipped := param("out"), counter(), counter(), counter()

	Label("group")
	s.jumpUnless(8, 15, false, "mixed")
	hashes, _ := s.hash(true)
	ceiling := spread(param("ceiling"))
	for _, hash := range hashes {
		keep(hash, lanes{hash}.is(atMost, ceiling)[0], out, kept)
	}
	Label("next")
	ADDQ(U32(group*4), s.marks.Base)
	ADDQ(Imm(group), done)
	CMPQ(done, slot(Param("count")))
	JB(LabelRef("group"))

	Label("stop")
	Store(done, Return("done"))
	Store(kept, Return("kept"))
	Store(skipped, Return("skipped"))
	VZEROUPPER()
	RET()

	Label("mixed")
	s.jumpUnless(4, 16, true, "stop")
	hashes, mul := s.hash(false)
	ceiling, skipMul := spread(param("ceiling")), farmMultiplier(spread(param("skipLen")))
	ADDQ(Imm(group), skipped)
	for i, hash := range hashes {
		counted := mul[i:i+1].is(notEqual, skipMul)
		SUBQ(count(counted[0]), skipped)
		keep(hash, lanes{hash}.is(atMost, ceiling, counted...)[0], out, kept)
	}
	JMP(LabelRef("next"))
}

func intsAVX512() {
	function("intsAVX512", intsSignature)
	out, kept, ceiling := param("out"), counter(), spread(param("ceiling"))
	intLoop(kept, func(items Mem) {
		for i, hash := range farmInt(stored(items, group/8)) {
			prefetch(items.Offset(64 * i)) // a burst of these would stall
			keep(hash, lanes{hash}.is(atMost, ceiling)[0], out, kept)
		}
	})
}
