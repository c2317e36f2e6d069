package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const itemRegisters = 4

// items is some registers' worth of texts that may lie anywhere. Their bytes are
// fetched with plain loads, since gathers are slow on Zen and on patched Intel
// cores. Nothing is read from a page that they do not reach into.
type items struct {
	*frame
	starts, lengths, hashes Mem
	registers               int
	// Only the items of these lengths are being hashed.
	least, most uint64
}

// A frame hands out aligned room for vectors on the stack.
type frame struct {
	base Register
	used int
}

// frameVectors keeps a frame small enough not to make a goroutine's stack grow twice.
const frameVectors = 56

func (f *frame) room(vectors int) Mem {
	if f.used += vectors; f.used > frameVectors {
		panic("the frame is full")
	}
	return Mem{Base: f.base, Disp: 64 * (f.used - vectors)}
}

func (it items) start() lanes   { return stored(it.starts, it.registers) }
func (it items) length() lanes  { return stored(it.lengths, it.registers) }
func (it items) end() lanes     { return it.start().plus(it.length()) }
func (it items) chosen() choice { return it.length().within(it.least, it.most) }

func (it items) setHashes(hashes lanes) { hashes.store(it.hashes) }

// one returns the items of one register.
func (it items) one(i int) items {
	offset := vectorBytes() * i
	it.starts, it.lengths, it.hashes, it.registers = it.starts.Offset(offset), it.lengths.Offset(offset), it.hashes.Offset(offset), 1
	return it
}

// hashLengths sets the hashes of the items of some lengths, if there are any.
func (it items) hashLengths(least, most uint64, hash func(items) lanes) {
	defer func(used int) { it.used = used }(it.used)
	it.least, it.most = least, most
	after := fmt.Sprint("after", least)
	it.length().minus(all(least)).fold(VPMINUQ).is(atMost, all(most-least)).jumpIfNone(after)
	hashes, merged := hash(it), stored(it.hashes, it.registers)
	merged.set(it.chosen(), hashes)
	it.setHashes(merged)
	Label(after)
}

// rows is an address for each item, on the stack.
type rows struct {
	addresses Mem
	registers int
}

// rows takes an address in each chosen item, and gives the others a harmless one.
func (it items) rows(addresses lanes) rows {
	r := rows{addresses: it.room(it.registers), registers: it.registers}
	safe := build(it.registers, func(int) lanes { return spread(it.base) })
	safe.set(it.chosen(), addresses)
	safe.store(r.addresses)
	return r
}

func (r rows) one(i int) rows { return rows{addresses: r.addresses.Offset(64 * i), registers: 1} }

func (r rows) row(i int) Mem {
	row := Mem{Base: GP64()}
	MOVQ(r.addresses.Offset(8*i), row.Base)
	prefetch(row)
	return row
}

// block loads the eight words at each of one register's rows.
func (r rows) block() block {
	var words []lanes
	var held [8]Mem
	for i := range held {
		held[i] = r.row(i)
	}
	for offset := 0; offset < 64; offset += 32 {
		var even, odd lanes // words of four rows
		for first := 0; first < 8; first += 4 {
			pairs := lanes{ZMM(), ZMM()}
			for i, pair := range pairs {
				VBROADCASTI64X4(held[first+i].Offset(offset), pair)
				VINSERTI64X4(Imm(1), held[first+i+2].Offset(offset), pair, pair)
			}
			low, high := transpose(pairs)
			even, odd = append(even, low...), append(odd, high...)
		}
		for _, quarters := range []uint64{0x88, 0xdd} {
			for _, from := range []lanes{even, odd} {
				words = append(words, lanes{ZMM()})
				VSHUFI64X2(Imm(quarters), from[1], from[0], words[len(words)-1][0])
			}
		}
	}
	return func(offset int) (low, high lanes) { return words[offset/8], words[offset/8+1] }
}

// transpose returns the even words of two registers, interleaved, and the odd ones.
func transpose(two lanes) (even, odd lanes) {
	return two[:1].with(VPUNPCKLQDQ, two[1:]), two[:1].with(VPUNPCKHQDQ, two[1:])
}

// words returns the two words at an offset from each row.
func (r rows) words(offset int) (low, high lanes) {
	return unzip(r.registers, func(i int, half VecVirtual) {
		if from := r.row(i).Offset(offset); i%8 < 2 {
			VBROADCASTI32X4(from, half)
		} else {
			VINSERTI32X4(Imm(uint64(i%8/2)), from, half, half)
		}
	})
}

// padded returns the two words at an offset into each item, with zeros for the
// bytes past its end.
func (it items) padded(offset lanes) (low, high lanes) {
	// Each item is loaded through a mask into its own quarter of a register.
	quarters, ones := loaded(table("quarters", 0, 0, 16, 16, 32, 32, 48, 48)), all(0xffff)
	r, masks := rows{addresses: it.room(it.registers)}, it.room(it.registers)
	it.start().plus(offset.minus(quarters)).store(r.addresses)
	ones.with(VPSLLVQ, it.length().minus(offset).with(VPMAXSQ, all(0))).with(VPANDNQ, ones).with(VPSLLVQ, quarters).store(masks)
	return unzip(it.registers, func(i int, half VecVirtual) {
		mask := K()
		if KMOVQ(masks.Offset(8*i), mask); i%8 < 2 {
			VMOVDQU8_Z(r.row(i), mask, half)
		} else {
			VMOVDQU8(r.row(i), mask, half)
		}
	})
}

// unzip has load put 16 bytes of each item in the next quarter of the register for
// even items or that for odd ones, and returns their first and second words.
func unzip(registers int, load func(item int, half VecVirtual)) (low, high lanes) {
	for register := range registers {
		halves := lanes{ZMM(), ZMM()}
		for i := range 8 {
			load(8*register+i, halves[i%2])
		}
		first, second := transpose(halves)
		low, high = append(low, first...), append(high, second...)
	}
	return low, high
}

// itemsAVX512 emits an itemsFunc around a hash, which must set that of every item
// or jump to the label "decline".
func itemsAVX512(name, signature string, hash func(items)) {
	f := &frame{base: functionWithFrame(name, signature, 64*frameVectors)}
	it := items{frame: f, starts: f.room(itemRegisters), lengths: f.room(itemRegisters), hashes: f.room(itemRegisters), registers: itemRegisters}
	done, kept := counter(), counter()
	MOVQ(U32(0), slot(Return("skipped")))
	// present tells which of one register's lanes, at some to an item, hold one.
	present := func(i, perItem int) choice {
		left := param("count")
		SUBQ(done, left)
		IMUL3Q(Imm(uint64(perItem)), left, left)
		return loaded(table("laneRamp", 0, 1, 2, 3, 4, 5, 6, 7)).plus(all(uint64(8*i))).is(below, spread(left))
	}

	Label("items")
	CMPQ(slot(Param("keys")), Imm(0))
	JE(LabelRef("lines"))
	placeKeys(it, done, present)
	JMP(LabelRef("hash"))
	Label("lines")
	placeLines(it, done, present)

	Label("hash")
	hash(it)
	for i := range itemRegisters {
		room, hashes, length, skipLen := present(i, 1), loaded(it.one(i).hashes), it.one(i).length(), spread(param("skipLen"))
		ADDQ(count(length.is(equal, skipLen, room...)[0]), slot(Return("skipped")))
		wanted := hashes.is(atMost, spread(param("ceiling")), length.is(notEqual, skipLen, room...)...)
		keep(hashes[0], wanted[0], param("out"), kept, room...)
	}
	ADDQ(Imm(8*itemRegisters), done)
	CMPQ(done, slot(Param("count")))
	JB(LabelRef("items"))
	Label("return")
	Store(kept, Return("kept"))
	VZEROUPPER()
	RET()

	Label("decline")
	MOVQ(I32(-1), kept)
	JMP(LabelRef("return"))
}

// placeKeys and placeLines give the lanes past the last item a length of 0.
func placeKeys(it items, done Register, present func(i, perItem int) choice) {
	// A key is three words: start, length and capacity.
	keys := GP64()
	IMUL3Q(Imm(24), done, keys)
	ADDQ(slot(Param("keys")), keys)
	for i := range itemRegisters {
		headers := lanes{ZMM(), ZMM(), ZMM()}
		for j, header := range headers {
			VMOVDQU64_Z(Mem{Base: keys, Disp: 64 * (3*i + j)}, present(3*i+j, 3)[0], header)
		}
		field := func(name string, first, second []uint64) lanes {
			result := loaded(table(name+"First", first...))
			VPERMI2Q(headers[1], headers[0], result[0])
			VPERMT2Q(headers[2], loaded(table(name+"Second", second...))[0], result[0])
			return result
		}
		// A load from nil is slow even if its mask is empty.
		start := field("starts", []uint64{0, 3, 6, 9, 12, 15, 0, 0}, []uint64{0, 1, 2, 3, 4, 5, 10, 13})
		start.set(start.is(equal, all(0)), spread(it.base))
		start.store(it.one(i).starts)
		field("lengths", []uint64{1, 4, 7, 10, 13, 0, 0, 0}, []uint64{0, 1, 2, 3, 4, 8, 11, 14}).store(it.one(i).lengths)
	}
}

func placeLines(it items, done Register, present func(i, perItem int) choice) {
	marks := Mem{Base: param("marks"), Index: done, Scale: 4}
	for i := range itemRegisters {
		before, end, there := lanes{ZMM()}, lanes{ZMM()}, present(i, 1)
		VPMOVSXDQ_Z(marks.Offset(32*i), there[0], before[0])
		VPMOVSXDQ_Z(marks.Offset(32*i+4), there[0], end[0])
		start := before.plus(all(1))
		end.minus(start).with(VPMAXSQ, all(0)).store(it.one(i).lengths)
		start.plus(spread(param("buf"))).store(it.one(i).starts)
	}
}
