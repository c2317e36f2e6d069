package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func findPrefixAVX2() {
	const prefixSize = 3
	function("findPrefixAVX2", "func(halves *[3][2][16]byte, text *byte, positions int) int")
	halves, text, at, found := Mem{Base: param("halves")}, param("text"), counter(), GP64()
	var tables [2 * prefixSize]VecVirtual
	for i := range tables {
		tables[i] = YMM()
		VBROADCASTI128(halves.Offset(16*i), tables[i])
	}
	lowHalves, zero := all(0x0f0f0f0f0f0f0f0f), all(0)

	loop(at, 32, param("positions"), func() {
		var buckets lanes
		for place := range prefixSize {
			data := loaded(Mem{Base: text, Index: at, Scale: 1, Disp: place})
			low := lanes{tables[2*place]}.with(VPSHUFB, data.and(lowHalves))
			high := lanes{tables[2*place+1]}.with(VPSHUFB, data.right(4).and(lowHalves))
			buckets = append(buckets, low.and(high)...)
		}
		VPMOVMSKB(buckets[:1].and(buckets[1:2]).and(buckets[2:]).with(VPCMPEQB, zero)[0], found.As32())
		XORL(I32(-1), found.As32())
		JNZ(LabelRef("found"))
	})
	Label("found")
	TZCNTL(found.As32(), found.As32())
	ANDL(Imm(31), found.As32()) // none gives 32
	ADDQ(found, at)
	Store(at, ReturnIndex(0))
	finish()
}
