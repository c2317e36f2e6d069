package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// shortLinesAVX2 takes lines of 8 to 16 bytes, such as IPv4 addresses. It goes straight
// from their marks to their words, which saves a sixth of the work of farmAVX2.
func shortLinesAVX2() {
	t := tile{base: functionWithFrame("shortLinesAVX2", shortLinesSignature, tileBytes), count: GP64()}
	buf, marks, done, kept := param("buf"), Mem{Base: param("marks")}, counter(), counter()

	Label("tile")
	most := copyOf(U32(tileItems))
	Load(Param("count"), t.count.(Register))
	SUBQ(done, t.count)
	JZ(LabelRef("stop"))
	CMPQ(t.count, most)
	CMOVQGT(most, t.count.(Register))

	// The words of a line of any other length are within the margin, and are not used.
	worst, base := all(0), all(k2+2*8)
	before := GP64()
	MOVL(marks, before.As32())
	ADDQ(buf, before)
	t.pass(8, func(r row) {
		over8 := lanes{apply(VPSUBD, apply(VPSUBD, loaded(marks.Offset(4))[0], marks), quads(9<<32|9))}
		VPMAXUD(over8[0], worst[0], worst[0])
		over8 = over8.with(VPADDD, over8)
		for half := range 2 {
			bounds := []Register{before, GP64(), GP64(), GP64(), GP64()}
			for i, bound := range bounds[1:] {
				// On Intel's cores an index would cost more than this sum, in each of two loads.
				MOVL(marks.Offset(4*(4*half+i+1)), bound.(GPVirtual).As32())
				ADDQ(buf, bound)
			}
			at := places(func(i int) Mem { return Mem{Base: bounds[i]} })
			prefetch(at(0))
			first, last := at.plus(1).word(), places(func(i int) Mem { return at(i + 1) }).plus(-8).word()
			MOVQ(bounds[4], before)

			narrow, wide := over8[0].AsX(), lanes{YMM()}
			if half == 1 {
				narrow = XMM()
				VEXTRACTI128(Imm(1), over8[0], narrow)
			}
			VPMOVZXDQ(narrow, wide[0])
			r.plus(4*half).setMix(first, last, wide.plus(base))
		}
		ADDQ(Imm(32), marks.Base)
	})
	excess := apply(VPSUBUSW, worst[0], quads(8<<32|8))
	VPTEST(excess, excess)
	JNZ(LabelRef("stop"))

	k := newKeeper(kept)
	t.pass(16, func(r row) { k.add(r.hashOfWords()) })
	ADDQ(t.count, done)
	JMP(LabelRef("tile"))

	Label("stop")
	Store(done, Return("done"))
	Store(kept, Return("kept"))
	MOVQ(U32(0), slot(Return("skipped")))
	VZEROUPPER()
	RET()
}

// intsAVX2 is scalar, as vectors measure no quicker for so short a hash. Four hashes go through
// each step together, to hide the multiplier's latency.
func intsAVX2() {
	function("intsAVX2", intsSignature)
	k := keeper{out: param("out"), count: counter()}
	factor, shifts := copyOf(U64(kInt)), []Register{copyOf(U32(44)), copyOf(U32(41))}
	intLoop(k.count, func(items Mem) {
		for four := range group / 4 {
			if four%2 == 0 {
				prefetch(items.Offset(32 * four))
			}
			var hashes [4]Register
			for i := range hashes {
				hashes[i] = copyOf(items.Offset(32*four + 8*i))
				IMULQ(factor, hashes[i])
			}
			for _, by := range shifts {
				for _, hash := range hashes {
					shifted := GP64()
					SHRXQ(by, hash, shifted)
					XORQ(shifted, hash)
					IMULQ(factor, hash)
				}
			}
			for _, hash := range hashes {
				k.addOne(hash)
			}
		}
	})
}
