package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// pickStops stores just the wanted stops of a table's rows. PDEP lays a repeating pattern
// over the stops of a block: one picks the wanted ones, and another says which must be line
// ends, and so proves every row's width.
func pickStops(variant string, newClassifier classifier) {
	function("pickStops"+variant, "func(stops *int32, buf *byte, from, to int, set *[4]byte, quoteMask uint64, phases *[4]uint64, overFour bool) (stored int, unquoted, ascii bool)")
	out, buf, at, phase := param("stops"), param("buf"), param("from"), Mem{Base: param("phases")}
	classify, state := newClassifier(Mem{Base: param("set")}), newQuoteState()
	pickedStops, lineEnds, stopInRow := phase, phase.Offset(8), phase.Offset(16)
	picked, faults, allBytes := GP64(), GP64(), all(0)[0]
	MOVB(Imm(1), slot(Return("unquoted")))

	// classifyBlock sets the zero flag if there are no quotes.
	classifyBlock := func() (ends, separators, quotes GPVirtual) {
		block := Mem{Base: buf, Index: at, Scale: 1}
		ends, separators, quotes = classify(block)
		for offset := 0; offset < 64; offset += vectorBytes() {
			either(VPORQ, VPOR)(block.Offset(offset), allBytes, allBytes)
		}
		PREFETCHT0(block.Offset(4 << 10))
		ANDQ(slot(Param("quoteMask")), quotes)
		return ends, separators, quotes
	}
	// store goes on to the label of the next block, or else to the end.
	store := func(ends, stops, quoteFaults GPVirtual, next string) {
		PDEPQ(stops, copyOf(pickedStops), picked)
		PDEPQ(stops, copyOf(lineEnds), faults)
		XORQ(ends, faults)
		if quoteFaults != nil {
			ORQ(quoteFaults, faults)
		}
		JNZ(LabelRef("fault"))
		POPCNTQ(stops, stops)
		ADDQ(stopInRow, stops)
		SHLQ(Imm(5), stops)
		MOVQ(slot(Param("phases")), phase.Base)
		ADDQ(stops, phase.Base)
		storeByFour(out, at, picked)
		ADDQ(Imm(64), at)
		CMPQ(at, slot(Param("to")))
		JB(LabelRef(next))
		JMP(LabelRef("done"))
	}

	// Many tables have no quotes at all, so those are not followed until one comes.
	lastStops := copyOf(U64(1 << 63))
	Label("unquoted")
	ends, stops, _ := classifyBlock()
	JNZ(LabelRef("firstQuote"))
	ORQ(ends, stops)
	MOVQ(stops, lastStops)
	store(ends, stops, nil, "unquoted")

	Label("firstQuote")
	MOVB(Imm(0), slot(Return("unquoted")))
	SHRQ(Imm(63), lastStops)
	MOVQ(lastStops, state.mayOpen)
	Label("quoted")
	ends, stops, quotes := classifyBlock()
	store(ends, stops, state.next(ends, stops, quotes), "quoted")

	Label("fault")
	ANDQ(beforeFirst(faults), picked)
	storeByFour(out, at, picked)
	Label("done")
	SUBQ(slot(Param("stops")), out)
	SHRQ(Imm(2), out)
	Store(out, Return("stored"))
	lanes{allBytes}.and(all(0x8080808080808080)).right(1).is(above, all(0)).test()
	SETEQ(slot(Return("ascii")))
	finish()
}

// storeByFour stores four positions at a time, and under overFour at least eight, so that
// nearly all blocks take the same branches.
func storeByFour(out, at Register, mask GPVirtual) {
	end, more, stored := past(out, mask), newLabel("four"), newLabel("stored")
	storePositions(out, at, mask, 4)
	CMPB(slot(Param("overFour")), Imm(0))
	JNE(LabelRef(more))
	CMPQ(out, end)
	JB(LabelRef(more))
	Label(stored)
	MOVQ(end, out)
	outOfLine(func() {
		Label(more)
		storePositions(out, at, mask, 4)
		CMPQ(out, end)
		JB(LabelRef(more))
		JMP(LabelRef(stored))
	})
}
