package main

import (
	"encoding/binary"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The values of kernel.LogPart.
const logIP, logUser, logMethod, logPath, logPage, logStatus, logBytes, logReferer, logAgent = 0, 2, 4, 5, 7, 9, 10, 12, 14

// A logSplitter emits the steps of splitLogAVX2. Each goes to the label "stop" if the line is unusual.
type logSplitter struct {
	text, stops Register
	// at moves through the line, which stops before end.
	at, end GPVirtual
	// isHidden tells the bytes that are not visible ASCII.
	isHidden, isQuoteOrEscape byteSet
}

func (s logSplitter) byteAt(position Register, offset int) Mem {
	return Mem{Base: s.text, Index: position, Scale: 1, Disp: offset}
}

// setStop stores a position plus an offset.
func (s logSplitter) setStop(stop int, position GPVirtual, offset int) {
	if offset != 0 {
		position = addressOf(Mem{Base: position, Disp: offset})
	}
	MOVL(position.As32(), Mem{Base: s.stops, Disp: 4 * stop})
}

func stopIf(jump func(Op)) { jump(LabelRef("stop")) }

func bytesOf(c byte) VecVirtual { return all(uint64(c) * 0x0101010101010101)[0] }

// textWord returns up to eight bytes as a number.
func textWord(text string) uint64 {
	return binary.LittleEndian.Uint64([]byte(text + "\x00\x00\x00\x00\x00\x00\x00\x00"))
}

// search returns the first position from one on that has a member of a set. If there is none before
// a limit, it returns some position from there on. It looks at 128 bytes at a time, which is
// all that most fields have, so that its branch is seldom mispredicted.
func (s logSplitter) search(from GPVirtual, limit Op, set byteSet) GPVirtual {
	at, again, further, distance := copyOf(from), newLabel("search"), newLabel("further"), GP64()
	Label(again)
	near, far := maskAVX2(loadAVX2(s.byteAt(at, 0)), set), maskAVX2(loadAVX2(s.byteAt(at, 64)), set)
	TZCNTQ(far, far)
	ADDQ(Imm(64), far)
	TZCNTQ(near, distance)
	CMOVQCS(far, distance)
	ADDQ(distance, at)
	CMPQ(distance, U32(128))
	JE(LabelRef(further))
	found := newLabel("found")
	Label(found)
	outOfLine(func() {
		Label(further)
		CMPQ(at, limit)
		JLT(LabelRef(again))
		JMP(LabelRef(found))
	})
	return at
}

// start moves at past the stamp, and sets the line's bit of others unless the address is numeric.
func (s logSplitter) start(others, number Register) {
	block, dot := loadAVX2(s.byteAt(s.at, 0)), quads(0x0101010101010101*'.')
	size, numeric := maskAVX2(block, s.isHidden), GP64()
	TZCNTQ(size, size)
	stopIf(JLS) // it is 0, or there is no end
	overDot := apply(VPSUBB, block[0], dot)
	VPMOVMSKB(apply(VPCMPEQB, overDot, apply(VPMINUB, overDot, quads(0x0101010101010101*('9'-'.')))), numeric.As32())
	MOVWLZX(numeric.As16(), numeric.As32())
	NOTL(numeric.As32())
	TZCNTL(numeric.As32(), numeric.As32())
	CMPQ(numeric, size)
	SETCS(numeric.As8())
	SHLXQ(number, numeric, numeric)
	ORQ(numeric, others)

	s.setStop(logIP, s.at, -1)
	ADDQ(size, s.at)
	s.setStop(logIP+1, s.at, 0)
	s.setStop(logUser, s.at, 2)
	s.setStop(logUser+1, s.at, 4)
	CMPL(s.byteAt(s.at, 0), U32(textWord(" - -")))
	stopIf(JNE)
	CMPL(s.byteAt(s.at, 2), U32(textWord(" - [")))
	stopIf(JNE)

	const stampBytes = len("17/May/2015:10:05:03 +0000]")
	stamp, allowed := loaded(s.byteAt(s.at, len(" - - [")))[0], GP32()
	clamped := apply(VPMINUB, apply(VPMAXUB, stamp, Mem{Base: param("least")}), Mem{Base: param("most")})
	VPMOVMSKB(apply(VPCMPEQB, stamp, clamped), allowed)
	ORL(U32(1<<32-1<<stampBytes), allowed)
	INCL(allowed)
	stopIf(JNZ)
	ADDQ(Imm(uint64(len(" - - [")+stampBytes)), s.at)
	CMPQ(s.at, s.end)
	stopIf(JGT)
}

// quoted takes a space and a field in quotes, whose first stop it stores. It returns the
// positions of the quotes.
func (s logSplitter) quoted(stop int) (opening, closing GPVirtual) {
	CMPW(s.byteAt(s.at, 0), U16(textWord(` "`)))
	stopIf(JNE)
	opening = addressOf(Mem{Base: s.at, Disp: 1})
	s.setStop(stop, opening, 0)
	closing = s.search(addressOf(Mem{Base: s.at, Disp: 2}), s.end, s.isQuoteOrEscape)
	CMPQ(closing, s.end)
	stopIf(JGE)
	CMPB(s.byteAt(closing, 0), Imm('"'))
	stopIf(JNE)
	LEAQ(Mem{Base: closing, Disp: 1}, s.at)
	return opening, closing
}

func (s logSplitter) request(opening, closing GPVirtual) {
	const protocolBytes = len(" HTTP/1.1")
	space, pathEnd := GP64(), addressOf(Mem{Base: closing, Disp: -protocolBytes})
	VPMOVMSKB(apply(VPCMPEQB, bytesOf(' '), s.byteAt(opening, 1)), space.As32())
	TZCNTL(space.As32(), space.As32())
	CMPQ(space, Imm(15))
	stopIf(JA)
	LEAQ(Mem{Base: opening, Index: space, Scale: 1, Disp: 1}, space)
	CMPQ(space, pathEnd)
	stopIf(JGE)
	protocol := copyOf(s.byteAt(pathEnd, 0))
	ORQ(quads(3<<48), protocol)
	CMPQ(protocol, quads(textWord(" HTTP/3.")))
	stopIf(JNE)
	CMPB(s.byteAt(closing, -1), Imm(' '))
	stopIf(JE)

	s.setStop(logPath, space, 0)
	s.setStop(logPath+1, pathEnd, 0)
	s.setStop(logPage, space, 0)
	pageEnd := s.search(space, pathEnd, oneOf([]VecVirtual{bytesOf('?')}))
	CMPQ(pageEnd, pathEnd)
	CMOVQGT(pathEnd, pageEnd)
	s.setStop(logPage+1, pageEnd, 0)
}

// status moves at to the space before the bytes, and returns a bit for each byte after that which ends a word.
func (s logSplitter) status() (hidden GPVirtual) {
	hidden = GP64()
	data := loaded(s.byteAt(s.at, 0))[0]
	VPMOVMSKB(apply(VPOR, s.isHidden(data), s.isQuoteOrEscape(data)), hidden.As32())
	TESTL(U32(0b1110), hidden.As32())
	stopIf(JNZ)
	for _, stop := range []int{logStatus, logBytes} {
		CMPB(s.byteAt(s.at, 0), Imm(' '))
		stopIf(JNE)
		s.setStop(stop, s.at, 0)
		if stop == logStatus {
			ADDQ(Imm(4), s.at)
		}
	}
	CMPQ(s.at, s.end)
	stopIf(JGE)
	SHRL(Imm(5), hidden.As32())
	return hidden
}

// size takes the bytes, which may end the line.
func (s logSplitter) size(hidden GPVirtual) {
	const mostDigits = 26
	room := copyOf(s.end)
	SUBQ(s.at, room)
	DECQ(room)
	TZCNTL(hidden.As32(), hidden.As32())
	CMPQ(hidden, room)
	CMOVQGT(room, hidden)
	LEAQ(Mem{Base: s.at, Index: hidden, Scale: 1, Disp: 1}, s.at)
	DECQ(hidden)
	CMPQ(hidden, Imm(mostDigits))
	stopIf(JAE)
	s.setStop(logBytes+1, s.at, 0)
	CMPQ(s.at, s.end)
	unless(JE, func() {
		CMPB(s.byteAt(s.at, 0), Imm(' '))
		stopIf(JNE)
	})
}

func splitLogAVX2() {
	function("splitLogAVX2", "func(stops *[16]int32, text *byte, lines *[3]int32, count int, least, most *[32]byte, last int, splitsRequest bool) (taken int, others uint64)")
	firstVisible, escapes := bytesOf(' '+1), lookUpOf('"', '\\', '\x1b')
	s := logSplitter{
		text: param("text"), stops: param("stops"), at: GP64(), end: GP64(), isQuoteOrEscape: escapes,
		isHidden: func(data VecVirtual) VecVirtual { return apply(VPCMPGTB, firstVisible, data) },
	}
	line, taken, others := Mem{Base: param("lines")}, counter(), counter()
	endAfter := func(part uint64) {
		CMPQ(slot(Param("last")), Imm(part))
		JLE(LabelRef("next"))
	}

	loop(taken, 1, slot(Param("count")), func() {
		MOVL(line, s.at.As32())
		MOVL(line.Offset(4), s.end.As32())
		for offset := 0; offset < 256; offset += 64 {
			prefetch(s.byteAt(s.at, offset))
		}
		s.start(others, taken)
		endAfter(logUser)
		opening, closing := s.quoted(logMethod)
		CMPB(slot(Param("splitsRequest")), Imm(0))
		unless(JE, func() { s.request(opening, closing) })
		endAfter(logPage)
		hidden := s.status()
		endAfter(logStatus)
		s.size(hidden)
		endAfter(logBytes)
		_, closing = s.quoted(logReferer)
		s.setStop(logReferer+1, closing, 0)
		endAfter(logReferer)
		_, closing = s.quoted(logAgent)
		s.setStop(logAgent+1, closing, 0)

		Label("next")
		ADDQ(Imm(12), line.Base)
		ADDQ(Imm(64), s.stops)
	})
	Label("stop")
	Store(taken, Return("taken"))
	Store(others, Return("others"))
	finish()
}

// lookUpOf returns the set of some ASCII bytes that differ in their low four bits.
func lookUpOf(members ...byte) byteSet {
	slots := [2]uint64{0x8080808080808080, 0x8080808080808080}
	for _, c := range members {
		slots[c%16/8] ^= uint64(0x80^c) << (c % 8 * 8)
	}
	lookUp := loaded(table(newLabel("lookUp"), slots[0], slots[1], slots[0], slots[1]))[0]
	return func(data VecVirtual) VecVirtual { return apply(VPCMPEQB, apply(VPSHUFB, lookUp, data), data) }
}
