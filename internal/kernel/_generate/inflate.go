package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// These are as in package kernel.
const (
	codeLink, codeSpecial         = 1 << 14, 1 << 15
	firstCodeBits, secondCodeBits = 10, 5
)

// An inflater is the registers of inflateAVX2. Only the low byte of count means anything,
// so that a whole code can be taken from it.
type inflater struct {
	bits, count, in, out GPVirtual
	lengths, distances   Register
	// code is the next one. It is looked up early, so that the wait overlaps with other work.
	code GPVirtual
}

// refill leaves 56 bits or more in count. In fact all 64 are then the stream's.
func (s inflater) refill() {
	word, bytes := GP64(), GP64()
	SHLXQ(s.count, Mem{Base: s.in}, word)
	ORQ(word, s.bits)
	ANDNL(quads(63), s.count.As32(), bytes.As32())
	SHRL(Imm(3), bytes.As32())
	ADDQ(bytes, s.in)
	ORL(Imm(56), s.count.As32())
}

func (s inflater) lookUp(table Register, code GPVirtual) {
	MOVL(s.bits.As32(), code.As32())
	ANDL(U32(1<<firstCodeBits-1), code.As32())
	MOVL(Mem{Base: table, Index: code, Scale: 4}, code.As32())
}

func (s inflater) consume(code GPVirtual) {
	SHRXQ(code, s.bits, s.bits)
	SUBL(code.As32(), s.count.As32())
}

// takeValue consumes a length or a distance.
func (s inflater) takeValue(code GPVirtual) GPVirtual {
	value, ownBits := GP64(), GP64()
	BZHIQ(code, s.bits, value)
	s.consume(code)
	RORXL(Imm(8), code.As32(), ownBits.As32())
	SHRXQ(ownBits, value, value)
	SHRL(Imm(16), code.As32())
	ADDQ(code, value)
	return value
}

// followLink replaces a special code with that of its second table, and runs then. If there is
// none, or that is special too, it goes to a label.
func (s inflater) followLink(table Register, code GPVirtual, otherwise string, then func()) {
	special, resume := newLabel("special"), newLabel("resume")
	TESTL(U32(codeSpecial), code.As32())
	JNZ(LabelRef(special))
	Label(resume)
	outOfLine(func() {
		Label(special)
		TESTL(U32(codeLink), code.As32())
		JZ(LabelRef(otherwise))
		second := GP64()
		RORXQ(Imm(firstCodeBits), s.bits, second)
		ANDL(Imm(1<<secondCodeBits-1), second.As32())
		SHRL(Imm(16), code.As32())
		ADDQ(second, code)
		MOVL(Mem{Base: table, Index: code, Scale: 4}, code.As32())
		TESTL(U32(codeSpecial), code.As32())
		JNZ(LabelRef(otherwise))
		then()
		JMP(LabelRef(resume))
	})
}

// literal takes the code, and looks up the next.
func (s inflater) literal() {
	s.consume(s.code)
	SHRL(Imm(16), s.code.As32())
	MOVB(s.code.As8(), Mem{Base: s.out})
	INCQ(s.out)
	s.lookUp(s.lengths, s.code)
}

// match takes any code that the first table does not have as a literal, and looks up the
// next. Unless the bits are fresh, it refills before the distance.
func (s inflater) match(fresh bool, oldest Mem) {
	s.followLink(s.lengths, s.code, "done", func() {
		TESTL(s.code.As32(), s.code.As32())
		JS(LabelRef("lastLiteral"))
	})
	length, code := s.takeValue(s.code), GP64()
	s.lookUp(s.distances, code)
	if !fresh {
		s.refill()
	}
	s.followLink(s.distances, code, "wrong", func() {})
	distance, from := s.takeValue(code), copyOf(s.out)
	s.lookUp(s.lengths, s.code)
	SUBQ(distance, from)
	CMPQ(from, oldest)
	JLT(LabelRef("wrong"))

	near, far, long := newLabel("near"), newLabel("far"), newLabel("long")
	to := copyOf(s.out)
	ADDQ(length, s.out)
	copy32 := func(offset int) { loaded(Mem{Base: from, Disp: offset}).store(Mem{Base: to, Disp: offset}) }
	CMPQ(distance, Imm(32))
	JB(LabelRef(near))
	Label(far)
	for offset := 0; offset < usualMatch; offset += 32 {
		copy32(offset)
	}
	CMPQ(length, U32(usualMatch))
	JA(LabelRef(long))
	outOfLine(func() {
		Label(long)
		ADDQ(U32(usualMatch), from)
		ADDQ(U32(usualMatch), to)
		SUBQ(U32(usualMatch), length)
		JMP(LabelRef(far))

		// The match overlaps itself, and each copy doubles its reach.
		Label(near)
		copy32(0)
		ADDQ(distance, to)
		SUBQ(distance, length)
		JLE(LabelRef("round"))
		ADDQ(distance, distance)
		CMPQ(distance, Imm(32))
		JB(LabelRef(near))
		JMP(LabelRef(far))
	})
}

// usualMatch is how many bytes are copied in any case. A loop on the length would be mispredicted.
const usualMatch = 64

func inflateAVX2() {
	function("inflateAVX2", "func(state *[5]uint64, in *byte, lastIn int, out *byte, outLimit int, lengths, distances *uint32) (ok bool)")
	state := Mem{Base: param("state")}
	s := inflater{bits: copyOf(state), count: copyOf(state.Offset(8)), in: GP64(), out: GP64(), lengths: param("lengths"), distances: param("distances"), code: GP64()}
	lastIn, outLimit, oldest := slot(Param("lastIn")), slot(Param("outLimit")), AllocLocal(8)
	Load(Param("in"), s.in)
	Load(Param("out"), s.out)
	ADDQ(s.in, lastIn)
	ADDQ(s.out, outLimit)
	MOVQ(copyOf(state.Offset(32)), oldest)
	ADDQ(s.out, oldest)
	ADDQ(state.Offset(16), s.in)
	ADDQ(state.Offset(24), s.out)
	MOVB(Imm(1), slot(Return("ok")))
	s.refill()
	s.lookUp(s.lengths, s.code)

	// A round is a match, or up to three literals, or one or two and then a match.
	endRound := func() {
		CMPQ(s.in, lastIn)
		JGT(LabelRef("done"))
		s.refill()
		CMPQ(s.out, outLimit)
		JGE(LabelRef("done"))
		TESTL(s.code.As32(), s.code.As32())
	}
	Label("round")
	endRound()
	JS(LabelRef("literals"))
	Label("match")
	s.match(true, oldest)
	JMP(LabelRef("round"))

	Label("literals")
	for range 2 {
		s.literal()
		TESTL(s.code.As32(), s.code.As32())
		JNS(LabelRef("lateMatch"))
	}
	Label("lastLiteral")
	s.literal()
	JMP(LabelRef("round"))
	Label("lateMatch")
	s.match(false, oldest)
	JMP(LabelRef("round"))

	Label("wrong")
	MOVB(Imm(0), slot(Return("ok")))
	Label("done")
	state = Mem{Base: param("state")}
	ANDL(Imm(63), s.count.As32())
	SUBQ(slot(Param("in")), s.in)
	SUBQ(slot(Param("out")), s.out)
	for i, value := range []Register{s.bits, s.count, s.in, s.out} {
		MOVQ(value, state.Offset(8*i))
	}
	finish()
}
