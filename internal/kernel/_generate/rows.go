package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A classifier loads a set of two line ends, a separator and a quote. It returns
// code that yields a bit for each of those among 64 bytes.
type classifier func(set Mem) func(block Mem) (ends, separators, quotes GPVirtual)

func classifyRowsAVX2(set Mem) func(Mem) (ends, separators, quotes GPVirtual) {
	end, separator, quote := byteSetAt(set, 2), byteSetAt(set.Offset(2), 1), byteSetAt(set.Offset(3), 1)
	return func(block Mem) (ends, separators, quotes GPVirtual) {
		data := loadAVX2(block)
		return maskAVX2(data, end), maskAVX2(data, separator), maskAVX2(data, quote)
	}
}

func classifyRowsAVX512(set Mem) func(Mem) (ends, separators, quotes GPVirtual) {
	end, separator, quote := matchAVX512(set, 2), matchAVX512(set.Offset(2), 1), matchAVX512(set.Offset(3), 1)
	return func(block Mem) (ends, separators, quotes GPVirtual) {
		return end(block).bits, separator(block).bits, quote(block).bits
	}
}

// shiftIn returns mask moved on by one byte, with the previous block's last bit
// from carry, where it leaves this block's.
func shiftIn(mask GPVirtual, carry Mem) GPVirtual {
	shifted := GP64()
	LEAQ(Mem{Base: mask, Index: mask, Scale: 1}, shifted)
	ORQ(carry, shifted)
	last := GP64()
	MOVQ(mask, last)
	SHRQ(Imm(63), last)
	MOVQ(last, carry)
	return shifted
}

// A quoteState is what the last byte of a block means for the next block, as in package kernel.
type quoteState struct {
	inQuotes, mayOpen, justClosed Mem
	ones                          VecVirtual
}

func newQuoteState() quoteState {
	carries := AllocLocal(24)
	s := quoteState{inQuotes: carries, mayOpen: carries.Offset(8), justClosed: carries.Offset(16), ones: XMM()}
	MOVQ(U32(0), s.inQuotes)
	MOVQ(U32(1), s.mayOpen)
	MOVQ(U32(0), s.justClosed)
	VPCMPEQB(s.ones, s.ones, s.ones)
	return s
}

// next turns the separators in stops into the bytes that end a field. It returns those
// that make a row other than plain, and spoils quotes.
func (s quoteState) next(ends, stops, quotes GPVirtual) GPVirtual {
	// A byte is quoted if the quotes up to and including it are odd in number. A
	// carry-less product with all ones gives that for every byte.
	product, quoted, scratch := XMM(), GP64(), GP64()
	VMOVQ(quotes, product)
	VPCLMULQDQ(Imm(0), s.ones, product, product)
	VMOVQ(product, quoted)
	XORQ(s.inQuotes, quoted)
	MOVQ(quoted, scratch)
	SARQ(Imm(63), scratch)
	MOVQ(scratch, s.inQuotes)
	ORQ(ends, stops)
	ANDNQ(stops, quoted, stops)

	// A closing quote needs a stop or a quote after it, and an opening one a stop
	// or a closing one before it. No line end may be quoted.
	closing, faults := GP64(), GP64()
	ANDNQ(quotes, quoted, closing)
	MOVQ(stops, faults)
	ORQ(quotes, faults)
	ANDNQ(shiftIn(closing, s.justClosed), faults, faults)
	ORQ(stops, closing)
	ANDNQ(quotes, shiftIn(closing, s.mayOpen), quotes)
	ORQ(ends, quotes)
	ANDQ(quoted, quotes)
	ORQ(quotes, faults)
	return faults
}

// beforeFirst returns the bits below the lowest of a mask.
func beforeFirst(mask GPVirtual) GPVirtual {
	before := GP64()
	LEAQ(Mem{Base: mask, Disp: -1}, before)
	ANDNQ(before, mask, before)
	return before
}

// splitRows stops at the first quote or line end that makes a row other than plain.
func splitRows(variant string, newClassifier classifier, newStorer storer) {
	function("splitRows"+variant, "func(stops, rowEnds *int32, buf *byte, from, to int, set *[4]byte, quoteMask uint64) int")
	stopsOut, rowsOut, buf, at := param("stops"), param("rowEnds"), param("buf"), param("from")
	classify, storeStops := newClassifier(Mem{Base: param("set")}), newStorer(stopsOut, at)
	state := newQuoteState()

	Label("block")
	ends, stops, quotes := classify(Mem{Base: buf, Index: at, Scale: 1})
	PREFETCHT0(Mem{Base: buf, Index: at, Scale: 1, Disp: 4 << 10})
	ANDQ(slot(Param("quoteMask")), quotes)
	faults := state.next(ends, stops, quotes)
	ANDQ(beforeFirst(faults), ends)

	// One row end is always stored, so that blocks with none and with one take the same branch.
	rowsEnd, earlierStops, through := past(rowsOut, ends), GP64(), GP64()
	MOVQ(stopsOut, earlierStops)
	SUBQ(slot(Param("stops")), earlierStops)
	SHRQ(Imm(2), earlierStops)
	Label("row")
	BLSMSKQ(ends, through)
	ANDQ(stops, through)
	POPCNTQ(through, through)
	ADDQ(earlierStops, through)
	MOVL(through.As32(), Mem{Base: rowsOut})
	ADDQ(Imm(4), rowsOut)
	BLSRQ(ends, ends)
	JNZ(LabelRef("row"))
	MOVQ(rowsEnd, rowsOut)

	storeStops(match{bits: stops})
	TESTQ(faults, faults)
	JNZ(LabelRef("done"))
	ADDQ(Imm(64), at)
	CMPQ(at, slot(Param("to")))
	JB(LabelRef("block"))

	Label("done")
	SUBQ(slot(Param("rowEnds")), rowsOut)
	SHRQ(Imm(2), rowsOut)
	Store(rowsOut, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

// storeByEight stores eight positions at a time, which is all that most blocks of
// a table have.
func storeByEight(out, at Register) func(match) {
	return func(found match) {
		end := past(out, found.bits)
		Label("eight")
		storePositions(out, at, found.bits, 8)
		CMPQ(out, end)
		JB(LabelRef("eight"))
		MOVQ(end, out)
	}
}
