package main

import (
	"encoding/binary"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// FarmHash takes different steps for different lengths, and AVX2 has no cheap way to
// leave lanes out of a step. So a tile's items are sorted into classes that take the same
// steps, unless they are all of one.

// shortClasses has the greatest length of each class up to 64 bytes. Above those is
// a class for each number of rounds.
var shortClasses = []int{0, 3, 7, 16, 32, 64}

// Two arrays with a byte for each item follow the columns: the class of each, and the
// members of the class in hand.
const (
	itemClasses  = columns * columnBytes
	classMembers = itemClasses + tileItems
	classBytes   = 2 * tileItems
)

// The columns that hold the words for farmMix, and those of a tile that is being sorted.
const (
	us = firstSpare + iota
	vs
	muls
	secondUs
	secondVs
	addends
	secondAddends
	allStarts
	allLengths
	allHashes
)

// classTable returns the address of a table with the class of each length.
func classTable() Register {
	var bytes []byte
	for length, class := 0, 0; length < longestInTile+8; length++ {
		if class < len(shortClasses) && length > shortClasses[class] || length > 64 && length%64 == 1 {
			class++
		}
		bytes = append(bytes, byte(class))
	}
	var words []uint64
	for ; len(bytes) > 0; bytes = bytes[8:] {
		words = append(words, binary.LittleEndian.Uint64(bytes))
	}
	return addressOf(table("lengthClasses", words...))
}

func byteAt(place Mem) GPVirtual {
	r := GP64()
	MOVBQZX(place, r)
	return r
}

func farmByClass(whole tile) Register {
	least, greatest := whole.lengthRange()
	classOf, class, lastClass, isMixed := classTable(), AllocLocal(8), AllocLocal(8), AllocLocal(8)
	least, greatest = byteAt(Mem{Base: classOf, Index: least, Scale: 1}), byteAt(Mem{Base: classOf, Index: greatest, Scale: 1})
	MOVQ(least, class)
	MOVQ(greatest, lastClass)
	SUBQ(least, greatest)
	MOVQ(greatest, isMixed)
	unless(JZ, func() { whole.classify(classOf) })

	t := whole
	t.count = AllocLocal(8)
	MOVQ(copyOf(whole.count), t.count)
	Label("class")
	CMPQ(isMixed, Imm(0))
	unless(JE, func() {
		t.fetchClass(class)
		CMPQ(t.count, Imm(0))
		JE(LabelRef("nextClass"))
		t.pad()
	})
	farmClass(t, class)
	hashes := addressOf(row{Base: t.base}.at(results))
	CMPQ(isMixed, Imm(0))
	JE(LabelRef("hashed"))

	member := counter()
	loop(member, 1, copyOf(t.count), func() {
		item := byteAt(Mem{Base: t.base, Index: member, Scale: 1, Disp: classMembers})
		MOVQ(copyOf(t.row(member).at(results)), t.row(item).at(allHashes))
	})
	Label("nextClass")
	INCQ(class)
	CMPQ(copyOf(class), lastClass)
	JLE(LabelRef("class"))
	LEAQ(row{Base: t.base}.at(allHashes), hashes)
	Label("hashed")
	return hashes
}

// classify notes the class of each item, and moves them all out of the first columns.
func (t tile) classify(classOf Register) {
	class := addressOf(Mem{Base: t.base, Disp: itemClasses})
	t.pass(4, func(r row) {
		loaded(r.at(starts)).store(r.at(allStarts))
		loaded(r.at(lengths)).store(r.at(allLengths))
		for i := range 4 {
			MOVB(byteAt(Mem{Base: classOf, Index: copyOf(r.plus(i).at(lengths)), Scale: 1}).As8(), Mem{Base: class, Disp: i})
		}
		ADDQ(Imm(4), class)
	})
	// The places past the last item get no class. This may run on into classMembers.
	none := all(1<<64 - 1)
	slices.Repeat(none, tileItems/32).store(Mem{Base: t.base, Index: copyOf(t.count), Scale: 1, Disp: itemClasses})
}

// fetchClass makes the tile one of just the items of a class, which it lists in classMembers.
func (t tile) fetchClass(class Mem) {
	wanted, count := broadcastSet(class, 1, YMM), counter()
	for first := 0; first < tileItems; first += 64 {
		members, next := maskAVX2(loadAVX2(Mem{Base: t.base, Disp: itemClasses + first}), oneOf(wanted)), newLabel("member")
		TESTQ(members, members)
		unless(JZ, func() {
			item := GP64()
			Label(next)
			TZCNTQ(members, item)
			if first > 0 {
				ADDQ(U8(first), item)
			}
			MOVB(item.As8(), Mem{Base: t.base, Index: count, Scale: 1, Disp: classMembers})
			MOVQ(copyOf(t.row(item).at(allStarts)), t.row(count).at(starts))
			MOVQ(copyOf(t.row(item).at(allLengths)), t.row(count).at(lengths))
			INCQ(count)
			BLSRQ(members, members)
			JNZ(LabelRef(next))
		})
	}
	MOVQ(count, t.count)
}

// farmClass sets the results of a tile whose items are all of one class.
func farmClass(t tile, class Mem) {
	for i, hash := range []func(tile){farmEmpty, farm1To3, farm4To7Tile, farm8To16Tile, farm17To32Tile, farm33To64Tile} {
		CMPQ(class, Imm(uint64(i)))
		unless(JNE, func() {
			hash(t)
			JMP(LabelRef("classHashed"))
		})
	}
	farmLongTile(t)
	Label("classHashed")
}

// mix sets a column to the farmMix of us and vs, whose multipliers are near a constant.
func (t tile) mix(to column, constant uint64) {
	t.pass(16, func(r row) { r.mixed(us, vs, constant).store(r.at(to)) })
}

// mixed returns the farmMix of 16 items. With fewer, a core would wait for its multiplier.
func (r row) mixed(u, v column, constant uint64) lanes {
	return farmMix(stored(r.at(u), 4), stored(r.at(v), 4), stored(r.at(muls), 4).near(constant))
}

func (r row) setMix(u, v, mul lanes) {
	u.store(r.at(us))
	v.store(r.at(vs))
	mul.store(r.at(muls))
}

// heads returns where four items start.
func (r row) heads() places {
	var held [4]Mem
	for i := range held {
		held[i].Base = copyOf(r.at(starts).Offset(8 * i))
	}
	return func(item int) Mem { return held[item] }
}

// tails moves the heads of four items to their ends.
func (r row) tails(heads places) places {
	for i := range 4 {
		ADDQ(r.at(lengths).Offset(8*i), heads(i).Base)
	}
	return heads
}

func (r row) multiplier() lanes { return farmMultiplier(loaded(r.at(lengths))) }

func farmEmpty(t tile) {
	t.pass(4, func(r row) { all(k2).store(r.at(results)) })
}

// farm1To3 is scalar, as it has little to do but load bytes.
func farm1To3(t tile) {
	factor0, factor2 := copyOf(U64(k0)), copyOf(U64(k2))
	t.pass(1, func(r row) {
		start, length := copyOf(r.at(starts)), copyOf(r.at(lengths))
		z := byteAt(Mem{Base: start, Index: length, Scale: 1, Disp: -1})
		LEAQ(Mem{Base: length, Index: z, Scale: 4}, z)
		SHRQ(Imm(1), length)
		y := byteAt(Mem{Base: start, Index: length, Scale: 1})
		SHLQ(Imm(8), y)
		ADDQ(byteAt(Mem{Base: start}), y)
		IMULQ(factor2, y)
		IMULQ(factor0, z)
		XORQ(z, y)
		shifted := copyOf(y)
		SHRQ(Imm(47), shifted)
		XORQ(shifted, y)
		IMULQ(factor2, y)
		MOVQ(y, r.at(results))
	})
}

func farm4To7Tile(t tile) {
	t.pass(4, func(r row) {
		heads, length := r.heads(), loaded(r.at(lengths))
		u := heads.halfWord().left(3).plus(length)
		r.setMix(u, r.tails(heads).plus(-4).halfWord(), farmMultiplier(length))
	})
	t.mix(results, k2)
}

func farm8To16Tile(t tile) {
	t.pass(4, func(r row) {
		heads := r.heads()
		t.prefetch(1)
		first := heads.word()
		r.setMix(first, r.tails(heads).plus(-8).word(), r.multiplier())
	})
	t.pass(16, func(r row) { r.hashOfWords().store(r.at(results)) })
}

// hashOfWords hashes 16 items of 8 to 16 bytes, whose first and last words are in us and vs.
func (r row) hashOfWords() lanes {
	var u, v lanes
	for i := 0; i < 16; i += 4 {
		four := r.plus(i)
		oneU, oneV := farm8To16(loaded(four.at(us)), loaded(four.at(vs)), loaded(four.at(muls)).near(k2))
		u, v = append(u, oneU...), append(v, oneV...)
	}
	return farmMix(u, v, stored(r.at(muls), 4).near(k2))
}

// ends is farmEnds for four items of a tile.
func (r row) ends(k uint64) (a, u, v, mul lanes) {
	heads := r.heads()
	a, b := heads.words(0)
	d, c := r.tails(heads).words(-16)
	a, mul = a.times(all(k)), r.multiplier()
	u, v = farmStep(a, b, c.times(mul), d.times(all(k2)), all(k2))
	return a, u, v, mul
}

func farm17To32Tile(t tile) {
	t.pass(4, func(r row) {
		t.prefetch(2)
		_, u, v, mul := r.ends(k1)
		r.setMix(u, v, mul)
	})
	t.mix(results, k2)
}

func farm33To64Tile(t tile) {
	t.pass(4, func(r row) {
		t.prefetch(3)
		a, u, v, mul := r.ends(k2)
		a.store(r.at(addends))
		r.setMix(u, v, mul)
	})
	t.mix(vs, k2)
	t.pass(4, func(r row) {
		heads, mul := r.heads(), loaded(r.at(muls)).near(k2)
		e, f := heads.words(16)
		g, h := r.tails(heads).words(-32)
		g, h = g.plus(loaded(r.at(us))).times(mul), h.plus(loaded(r.at(vs))).times(mul)
		u, v := farmStep(e.times(mul), f, g, h, loaded(r.at(addends)))
		u.store(r.at(us))
		v.store(r.at(vs))
	})
	t.mix(results, k2)
}

func farmLongTile(t tile) {
	t.pass(4, func(r row) {
		heads := r.heads()
		s, mul := firstRound(heads.words), all(k1)
		t.prefetch(4)
		// The items of a class have the same number of rounds.
		offset, last := copyOf(U32(128)), copyOf(r.at(lengths))
		CMPQ(offset, last)
		unless(JGE, func() {
			loop(offset, 64, last, func() {
				for i := range 4 {
					ADDQ(Imm(64), heads(i).Base)
				}
				for i, word := range s.round(heads.words, mul, unweighted).words() {
					VMOVDQA(word[0], s.words()[i][0])
				}
				t.prefetch(4)
			})
		})
		lastBlock := r.tails(r.heads()).plus(-64)
		t.prefetch(2)
		for i, result := range s.lastRound(lastBlock.words, loaded(r.at(lengths))) {
			result.store(r.at([]column{us, secondUs, vs, secondVs, addends, secondAddends, muls}[i]))
		}
	})
	t.pass(16, func(r row) {
		r.mixed(us, vs, k1).plus(stored(r.at(addends), 4)).store(r.at(us))
		r.mixed(secondUs, secondVs, k1).plus(stored(r.at(secondAddends), 4)).store(r.at(vs))
	})
	t.mix(results, k1)
}
