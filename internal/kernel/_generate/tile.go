package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// AVX2 has few registers and a slow product. So it hashes a tile of items in several
// short passes over arrays on the stack, where the steps of neighbouring items overlap.
const (
	tileItems = 128
	// A pass may take up to padding items past the last.
	padding = 16
	// longestInTile bounds the work that is wasted on the lanes beside a long item.
	longestInTile = 2 << 10
)

// A column is an array with a word for each item of a tile.
type column int

const (
	starts column = iota
	lengths
	results
	// A hash keeps what it likes in the columns from here on.
	firstSpare
	columns = 13

	columnBytes = 8 * (tileItems + padding)
	// tileBytes includes the room for the lists of farmByClass.
	tileBytes = columns*columnBytes + classBytes
)

// A tile is the columns at base, and the number of items in them.
type tile struct {
	base  Register
	count Op
	// ahead moves through the text from the first item on, at about the pace of the hash.
	ahead Register
}

// prefetch asks for the next few cache lines. Memory gives them soonest in order, so
// this does not follow the items, which may be sorted.
func (t tile) prefetch(lines int) {
	for i := range lines {
		prefetch(Mem{Base: t.ahead, Disp: 64 * i})
	}
	ADDQ(U32(64*lines), t.ahead)
}

// A row is the place of one item in the first column.
type row Mem

func (r row) at(c column) Mem { return Mem(r).Offset(int(c) * columnBytes) }

func (r row) plus(items int) row { return row(Mem(r).Offset(8 * items)) }

func (t tile) row(item Register) row { return row{Base: t.base, Index: item, Scale: 8} }

// pass runs body on some items at a time, at least once.
func (t tile) pass(items int, body func(row)) {
	at, end := copyOf(t.base), copyOf(t.count)
	LEAQ(Mem(t.row(end)), end)
	loop(at, 8*items, end, func() { body(row{Base: at}) })
}

// pad repeats the last item, so that the lanes past it have something to load.
func (t tile) pad() {
	past := t.row(copyOf(t.count))
	for _, c := range []column{starts, lengths} {
		last := YMM()
		VPBROADCASTQ(past.at(c).Offset(-8), last)
		lanes{last, last}.store(past.at(c))
	}
}

// lengthRange returns the least and the greatest length, or declines the items if that is
// over longestInTile.
func (t tile) lengthRange() (least, greatest GPVirtual) {
	// The low half of a lane is enough, but the high half must not hide a long item.
	low, high := all(1<<32-1), all(0)
	t.pass(8, func(r row) {
		for _, length := range stored(r.at(lengths), 2) {
			VPMINUD(length, low[0], low[0])
			VPMAXUD(length, high[0], high[0])
		}
	})
	reduce := func(instruction func(...Op), x VecVirtual) GPVirtual {
		result, upper := GP64(), YMM()
		VPERMQ(Imm(0x4e), x, upper)
		x = apply(instruction, x, upper)
		VMOVQ(apply(instruction, x, apply(VPSHUFD, x, Imm(0x4e))).AsX(), result)
		return result
	}
	least, greatest = reduce(VPMINUD, low[0]), reduce(VPMAXUD, high[0])
	CMPQ(greatest, U32(longestInTile))
	JA(LabelRef("decline"))
	return least, greatest
}

// byFours runs four on as many of count items as it can take four at a time, and one on the rest.
func byFours(count Op, four, one func(item Register)) {
	item, whole := counter(), copyOf(count)
	ANDQ(I8(-4), whole)
	unless(JZ, func() { loop(item, 4, whole, func() { four(item) }) })
	CMPQ(item, count)
	unless(JGE, func() { loop(item, 1, count, func() { one(item) }) })
}

// placeKeys fills the tile from the keys after the first so many.
func (t tile) placeKeys(done Op) {
	// A key is three words: start, length and capacity.
	key := Mem{Base: GP64()}
	IMUL3Q(Imm(24), done, key.Base)
	ADDQ(slot(Param("keys")), key.Base)
	byFours(t.count, func(item Register) {
		start, length := places(func(i int) Mem { return key.Offset(24 * i) }).words(0)
		start.store(t.row(item).at(starts))
		length.store(t.row(item).at(lengths))
		ADDQ(Imm(4*24), key.Base)
	}, func(item Register) {
		MOVQ(copyOf(key), t.row(item).at(starts))
		MOVQ(copyOf(key.Offset(8)), t.row(item).at(lengths))
		ADDQ(Imm(24), key.Base)
	})
}

// placeLines is placeKeys for lines, but leaves out those to skip and lowers the count.
func (t tile) placeLines(done Op) {
	marks, placed, orders := addressOf(Mem{Base: param("marks"), Index: copyOf(done), Scale: 4}), counter(), packingOrders()
	buf, skipLen, one := spread(param("buf")), spread(param("skipLen")), all(1)
	byFours(t.count, func(item Register) {
		before, end := lanes{YMM()}, lanes{YMM()}
		VPMOVSXDQ(Mem{Base: marks, Index: item, Scale: 4}, before[0])
		VPMOVSXDQ(Mem{Base: marks, Index: item, Scale: 4, Disp: 4}, end[0])
		start := before.plus(one)
		length := end.minus(start)
		p := newPacking(orders, length.is(equal, skipLen)[0])
		p.store(start.plus(buf)[0], t.row(placed).at(starts))
		p.store(length[0], t.row(placed).at(lengths))
		p.advance(placed)
	}, func(item Register) {
		start, length := GP64(), GP64()
		MOVLQSX(Mem{Base: marks, Index: item, Scale: 4}, start)
		MOVLQSX(Mem{Base: marks, Index: item, Scale: 4, Disp: 4}, length)
		INCQ(start)
		SUBQ(start, length)
		ADDQ(slot(Param("buf")), start)
		MOVQ(start, t.row(placed).at(starts))
		MOVQ(length, t.row(placed).at(lengths))
		SUBQ(slot(Param("skipLen")), length)
		CMPQ(length, Imm(1))
		SBBQ(I8(-1), placed)
	})
	skipped := copyOf(t.count)
	SUBQ(placed, skipped)
	ADDQ(skipped, slot(Return("skipped")))
	MOVQ(placed, t.count)
}

// itemsAVX2 emits an itemsFunc around a hash, which is given a padded tile that is not
// empty. It returns the address of the tile's hashes.
func itemsAVX2(name, signature string, hash func(tile) Register) {
	t := tile{functionWithFrame(name, signature, tileBytes), AllocLocal(8), GP64()}
	done, kept := AllocLocal(8), slot(Return("kept"))
	for _, place := range []Mem{done, kept, slot(Return("skipped"))} {
		MOVQ(U32(0), place)
	}

	Label("tile")
	left, most := param("count"), copyOf(U32(tileItems))
	SUBQ(done, left)
	JLE(LabelRef("return"))
	CMPQ(left, most)
	CMOVQGT(most, left)
	MOVQ(left, t.count)
	CMPQ(slot(Param("keys")), Imm(0))
	unless(JE, func() { t.placeKeys(done) })
	CMPQ(slot(Param("keys")), Imm(0))
	unless(JNE, func() { t.placeLines(done) })
	ADDQ(U32(tileItems), done)
	CMPQ(t.count, Imm(0))
	JE(LabelRef("tile"))

	t.pad()
	MOVQ(row{Base: t.base}.at(starts), t.ahead)
	hashes := hash(t)
	k := newKeeper(copyOf(kept))
	byFours(t.count,
		func(item Register) { k.add(loaded(Mem{Base: hashes, Index: item, Scale: 8})) },
		func(item Register) { k.addOne(copyOf(Mem{Base: hashes, Index: item, Scale: 8})) })
	MOVQ(k.count, kept)
	JMP(LabelRef("tile"))

	Label("decline")
	MOVQ(I32(-1), kept)
	Label("return")
	VZEROUPPER()
	RET()
}
