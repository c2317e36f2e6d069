package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A jsonMatcher emits the parts of matchJSONAVX2. Each moves at past what it has read, or
// goes to the label "stop" if the line does not match.
type jsonMatcher struct {
	text    Register
	at, end GPVirtual
}

func (m jsonMatcher) here(offset int) Mem {
	return Mem{Base: m.text, Index: m.at, Scale: 1, Disp: offset}
}

// sameText compares some bytes with those of the model from an address on. The first 32
// of those are in head, and headBits has a bit for each that counts.
func (m jsonMatcher) sameText(head VecVirtual, headBits, size GPVirtual, model Mem) {
	same := GP64()
	VPMOVMSKB(apply(VPCMPEQB, head, m.here(0)), same.As32())
	ANDNL(headBits.As32(), same.As32(), same.As32())
	stopIf(JNZ)
	CMPQ(size, Imm(32))
	JA(LabelRef("longText"))
	Label("sameText")
	ADDQ(size, m.at)
	CMPQ(m.at, m.end)
	stopIf(JGT)
	outOfLine(func() {
		Label("longText")
		offset := addressOf(Mem{Base: m.at, Index: size, Scale: 1})
		CMPQ(offset, m.end)
		stopIf(JGT)
		// It goes backwards from the end, as far as the head.
		MOVQ(size, offset)
		Label("moreText")
		theirs := copyOf(model)
		data := loaded(Mem{Base: theirs, Index: offset, Scale: 1, Disp: -32})[0]
		LEAQ(m.here(-32), theirs)
		VPMOVMSKB(apply(VPCMPEQB, data, Mem{Base: theirs, Index: offset, Scale: 1}), same.As32())
		INCL(same.As32())
		stopIf(JNZ)
		SUBQ(Imm(32), offset)
		CMPQ(offset, Imm(32))
		JGT(LabelRef("moreText"))
		JMP(LabelRef("sameText"))
	})
}

func (m jsonMatcher) quoted(isQuoteOrBackslash byteSet, noteEscape func()) {
	Label("string")
	distance := maskAVX2(loadAVX2(m.here(1)), isQuoteOrBackslash)
	TZCNTQ(distance, distance)
	JCS(LabelRef("longString"))
	LEAQ(Mem{Base: m.at, Index: distance, Scale: 1, Disp: 2}, m.at)
	CMPB(m.here(-1), Imm('"'))
	JNE(LabelRef("escape"))
	outOfLine(func() {
		Label("escape")
		noteEscape()
		JMP(LabelRef("goOn")) // from the byte that is escaped
		Label("longString")
		ADDQ(Imm(64), m.at)
		Label("goOn")
		CMPQ(m.at, m.end)
		JLT(LabelRef("string"))
		stopIf(JMP)
	})
}

func (m jsonMatcher) number() {
	const longest = 30
	others, length, digits := GP64(), GP64(), GP64()
	overZero := apply(VPSUBB, loaded(m.here(0))[0], quads(0x0101010101010101*'0'))
	VPMOVMSKB(apply(VPCMPEQB, overZero, apply(VPMINUB, overZero, quads(0x0101010101010101*9))), others.As32())
	NOTQ(others)
	// skipDigits needs at least one.
	skipDigits := func() {
		SHRXQ(length, others, digits)
		TZCNTQ(digits, digits)
		JZ(LabelRef("word"))
		ADDQ(digits, length)
	}
	next := func() Mem { return Mem{Base: addressOf(m.here(0)), Index: length, Scale: 1} }

	XORL(length.As32(), length.As32())
	CMPB(m.here(0), Imm('-'))
	SETEQ(length.As8())
	// A 0 may start a number only as its one digit. That takes no branch, as it is not predictable.
	notZero := byteAt(next())
	skipDigits()
	XORL(Imm('0'), notZero.As32())
	CMPQ(digits, Imm(2))
	ADCL(Imm(0), notZero.As32())
	stopIf(JZ)
	CMPB(next(), Imm('.'))
	unless(JNE, func() {
		INCQ(length)
		skipDigits()
	})
	letter := byteAt(next())
	ORL(Imm('a'-'A'), letter.As32())
	CMPL(letter.As32(), Imm('e'))
	JE(LabelRef("exponent"))
	Label("numberEnds")
	CMPQ(length, Imm(longest))
	stopIf(JA)
	ADDQ(length, m.at)
	outOfLine(func() {
		Label("exponent")
		INCQ(length)
		// The two signs are two apart.
		sign := byteAt(next())
		SUBL(Imm('+'), sign.As32())
		ANDL(I8(^2), sign.As32())
		CMPL(sign.As32(), Imm(1))
		ADCQ(Imm(0), length)
		skipDigits()
		JMP(LabelRef("numberEnds"))
	})
}

// word takes true, false or null.
func (m jsonMatcher) word() {
	Label("word")
	CMPL(m.here(0), U32(textWord("fals")))
	unless(JNE, func() {
		CMPB(m.here(4), Imm('e'))
		stopIf(JNE)
		ADDQ(Imm(5), m.at)
		JMP(LabelRef("scalar"))
	})
	CMPL(m.here(0), U32(textWord("true")))
	unless(JE, func() {
		CMPL(m.here(0), U32(textWord("null")))
		stopIf(JNE)
	})
	ADDQ(Imm(4), m.at)
}

func matchJSONAVX2() {
	const stepBytes = 4 * 66
	function("matchJSONAVX2", "func(steps *[66]int32, count int, model, text *byte, lines *[3]int32, tried uint64) (matched, escaped uint64)")
	m := jsonMatcher{text: param("text"), at: GP64(), end: GP64()}
	step, stepsLeft, isQuoteOrBackslash := Mem{Base: param("steps")}, slot(Param("count")), lookUpOf('"', '\\')
	matched, escaped, model := slot(Return("matched")), slot(Return("escaped")), AllocLocal(8)
	MOVQ(param("tried"), matched)
	MOVQ(U32(0), escaped)

	Label("step")
	left, line, size, headBits := copyOf(matched), GP64(), GP64(), GP64()
	MOVL(step, size.As32())
	ADDQ(slot(Param("model")), size)
	MOVQ(size, model)
	head := loaded(Mem{Base: size})[0]
	MOVL(step.Offset(4), size.As32())
	MOVQ(I32(-1), headBits)
	CMPQ(size, Imm(32))
	unless(JAE, func() { BZHIQ(size, headBits, headBits) })
	start := Mem{Base: step.Base, Index: line, Scale: 4, Disp: 8}
	// withBit changes the line's bit in a set.
	withBit := func(set Mem, change func(Op, Op)) {
		bits := copyOf(set)
		change(line, bits)
		MOVQ(bits, set)
	}

	Label("line")
	TZCNTQ(left, line)
	MOVL(start, m.at.As32())
	LEAQ(Mem{Base: line, Index: line, Scale: 2}, m.end)
	MOVL(Mem{Base: param("lines"), Index: m.end, Scale: 4, Disp: 4}, m.end.As32())
	prefetch(m.here(0))
	m.sameText(head, headBits, size, model)
	CMPQ(stepsLeft, Imm(1))
	JE(LabelRef("lastText"))
	CMPB(m.here(0), Imm('"'))
	JNE(LabelRef("number"))
	m.quoted(isQuoteOrBackslash, func() { withBit(escaped, BTSQ) })
	Label("scalar")
	CMPQ(m.at, m.end)
	stopIf(JGT)
	MOVL(m.at.As32(), start.Offset(stepBytes))
	Label("nextLine")
	BLSRQ(left, left)
	JNZ(LabelRef("line"))

	ADDQ(U32(stepBytes), step.Base)
	CMPQ(matched, Imm(0))
	unless(JE, func() {
		DECQ(stepsLeft)
		JNZ(LabelRef("step"))
	})
	outOfLine(func() {
		Label("lastText")
		CMPQ(m.at, m.end)
		JE(LabelRef("nextLine"))
		Label("stop")
		withBit(matched, BTRQ)
		JMP(LabelRef("nextLine"))

		Label("number")
		m.number()
		JMP(LabelRef("scalar"))
		m.word()
		JMP(LabelRef("scalar"))
	})
	finish()
}
