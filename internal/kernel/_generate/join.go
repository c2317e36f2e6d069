package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// joinCSVAVX2 looks at a value and copies it in pieces of a fixed size. A short value is one
// piece of 32 bytes, and most others are one of 128, so few branches depend on a length.
func joinCSVAVX2() {
	function("joinCSVAVX2", "func(dst *byte, at, room int, stops *int32, values *[]byte, first int, ends *int32, count int) (taken int)")
	out, taken, value := param("dst"), counter(), Mem{Base: GP64()}
	ADDQ(out, slot(Param("room")))
	ADDQ(slot(Param("at")), out)
	// A value is three words: start, length and capacity.
	IMUL3Q(Imm(24), param("first"), value.Base)
	ADDQ(slot(Param("values")), value.Base)
	isComma, isQuote := oneOf([]VecVirtual{bytesOf(',')}), oneOf([]VecVirtual{bytesOf('"')})

	Label("list")
	listEnd := GP64()
	MOVL(Mem{Base: param("ends"), Index: taken, Scale: 4}, listEnd.As32())
	IMUL3Q(Imm(24), listEnd, listEnd)
	ADDQ(slot(Param("values")), listEnd)
	CMPQ(addressOf(value.Offset(2*24)), listEnd)
	stopIf(JHI)
	CMPQ(value.Offset(8), Imm(0))
	stopIf(JE)

	Label("value")
	start, length, commas := copyOf(value), copyOf(value.Offset(8)), counter()
	CMPQ(addressOf(Mem{Base: out, Index: length, Scale: 1}), slot(Param("room")))
	stopIf(JHI)
	join := func(vectors int) {
		piece := 32 * vectors
		CMPQ(addressOf(Mem{Base: length, Disp: piece}), value.Offset(16))
		stopIf(JGT)
		at := counter()
		loop(at, piece, length, func() {
			data := stored(Mem{Base: start, Index: at, Scale: 1}, vectors)
			for i := 0; i < vectors; i += 2 {
				// BZHI takes its count modulo 256.
				left, none, most := addressOf(Mem{Base: length, Disp: -32 * i}), counter(), copyOf(U32(64))
				SUBQ(at, left)
				CMOVQLT(none, left)
				CMPQ(left, most)
				CMOVQGT(most, left)
				within := func(set byteSet) GPVirtual {
					found := GP64()
					if vectors == 1 {
						VPMOVMSKB(set(data[0]), found.As32())
					} else {
						found = maskAVX2([2]VecVirtual(data[i:]), set)
					}
					BZHIQ(left, found, found)
					return found
				}
				within(isQuote)
				stopIf(JNZ)
				ORQ(within(isComma), commas)
			}
		})
		// The quotes are written in any case, and overwritten unless there was a comma.
		NEGQ(commas)
		SBBQ(commas, commas)
		MOVB(Imm('"'), Mem{Base: out})
		SUBQ(commas, out)
		at = counter()
		loop(at, piece, length, func() {
			stored(Mem{Base: start, Index: at, Scale: 1}, vectors).store(Mem{Base: out, Index: at, Scale: 1})
		})
	}
	CMPQ(length, Imm(32))
	unless(JGT, func() {
		join(1)
		JMP(LabelRef("copied"))
	})
	join(4)
	Label("copied")
	ADDQ(length, out)
	MOVB(Imm('"'), Mem{Base: out})
	SUBQ(commas, out)
	MOVB(Imm(','), Mem{Base: out})
	INCQ(out)
	ADDQ(Imm(24), value.Base)
	CMPQ(value.Base, listEnd)
	JCS(LabelRef("value"))

	stop := addressOf(Mem{Base: out, Disp: -1})
	SUBQ(slot(Param("dst")), stop)
	MOVL(stop.As32(), Mem{Base: param("stops"), Index: taken, Scale: 4})
	INCQ(taken)
	CMPQ(taken, slot(Param("count")))
	JLT(LabelRef("list"))
	Label("stop")
	Store(taken, Return("taken"))
	finish()
}
