package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// This is SipHash-2-4 (Jean-Philippe Aumasson and Daniel J. Bernstein) on lanes. It has
// no multiplication, so one version serves both sets.

// A sipState is v0 to v3.
type sipState [4]lanes

// sipStartOf returns one part of the state that the parameter key gives, in one register.
func sipStartOf(v int) lanes {
	half := lanes{vector()}
	VPBROADCASTQ(Mem{Base: param("key"), Disp: v % 2 * 8}, half[0])
	return half.xor(all([]uint64{0x736f6d6570736575, 0x646f72616e646f6d, 0x6c7967656e657261, 0x7465646279746573}[v]))
}

func sipStart() sipState { return sipState{sipStartOf(0), sipStartOf(1), sipStartOf(2), sipStartOf(3)} }

func (s sipState) rounds(count int) sipState {
	// stir adds b to a, and then turns b to the left and mixes a into it.
	stir := func(a, b int, turn uint64) {
		s[a] = s[a].plus(s[b])
		s[b] = s[b].rotate(64 - turn).xor(s[a])
	}
	for range count {
		stir(0, 1, 13)
		stir(2, 3, 16)
		s[0] = s[0].rotate(32)
		stir(0, 3, 21)
		stir(2, 1, 17)
		s[2] = s[2].rotate(32)
	}
	return s
}

func (s sipState) takeIn(word lanes) sipState {
	s[3] = s[3].xor(word)
	s = s.rounds(2)
	s[0] = s[0].xor(word)
	return s
}

// finish takes in the last word, and returns the hashes.
func (s sipState) finish(tail lanes) lanes {
	s = s.takeIn(tail)
	s[2] = s[2].xor(all(0xff))
	s = s.rounds(4)
	return s[0].xor(s[1]).xor(s[2].xor(s[3]))
}

// gather loads the word at each of one register's addresses, which it stores in room.
func gather(addresses lanes, room Mem) lanes {
	addresses.store(room)
	return places(func(i int) Mem { return Mem{Base: copyOf(room.Offset(8 * i))} }).word()
}

// wholeBytes is how much of each item lies in whole words.
func wholeBytes(it items) lanes { return it.length().and(all(1<<64 - 8)) }

// wordAt returns the whole word at an offset into one register's items, and garbage where there is none.
func wordAt(it items, offset lanes, room Mem) lanes {
	address := spread(it.base)
	address.set(wholeBytes(it).is(above, offset), it.start().plus(offset))
	return gather(address, room)
}

// sipTail returns the last word of one register's items: the bytes after their whole words,
// and their length. It may read up to seven bytes beside a short item, but in the same page.
func sipTail(it items, room Mem) lanes {
	start, length := it.start(), it.length()
	// A short item is read forwards from the lower half of a page, and backwards from the upper.
	forwards := all(8).minus(length).and(start.and(all(2048)).minus(all(1)).right(61))
	forwards.set(length.is(above, all(7)), all(0))
	address := start.plus(length, forwards).minus(all(8))
	address.set(length.is(equal, all(0)), spread(it.base))
	last := gather(address, room).with(VPSLLVQ, forwards.left(3))
	return last.rightBy(all(8).minus(length.and(all(7)))).or(length.left(56))
}

// sipHash takes in whole words until the longest item has no more. The state of an item
// that has fewer is put aside when it gets there, and its lane then works on garbage.
func sipHash(it items) {
	n, room := it.registers, it.room(it.registers)
	each := func(one func(it items, room Mem) lanes) lanes {
		return build(n, func(i int) lanes { return one(it.one(i), room.Offset(vectorBytes()*i)) })
	}
	var s sipState
	var aside [4]Mem
	for i, start := range sipStart() {
		s[i], aside[i] = build(n, func(int) lanes { return lanes{vector()} }), it.room(n)
		for _, register := range s[i] {
			move(start[0], register)
		}
	}
	// anyOf chooses a lane if a test chooses it in any register. A test gives a number that is negative then.
	anyOf := func(test func(it items, _ Mem) lanes) choice {
		return each(test).fold(either(VPORQ, VPOR)).right(63).is(above, all(0))
	}
	offset, word, finish := all(0), newLabel("word"), newLabel("finish")

	Label(word)
	anyOf(func(it items, _ Mem) lanes { return wholeBytes(it).xor(offset).minus(all(1)) }).test()
	unless(JZ, func() {
		for i := range n {
			arrived := wholeBytes(it.one(i)).is(equal, offset)
			for v, place := range aside {
				kept := loaded(place.Offset(vectorBytes() * i))
				kept.set(arrived, s[v][i:i+1])
				kept.store(place.Offset(vectorBytes() * i))
			}
		}
		anyOf(func(it items, _ Mem) lanes { return offset.minus(wholeBytes(it)) }).jumpIfNone(finish)
	})
	next := s.takeIn(each(func(it items, room Mem) lanes { return wordAt(it, offset, room) }))
	for v := range s {
		for i := range n {
			move(next[v][i], s[v][i])
		}
	}
	VPADDQ(all(8)[0], offset[0], offset[0])
	JMP(LabelRef(word))

	Label(finish)
	tail := each(sipTail)
	for v, place := range aside {
		s[v] = stored(place, n)
	}
	it.setHashes(s.finish(tail))
}

// longestShort is the longest item that has no more than one whole word.
const longestShort = 15

// sipShort hashes such items. It asks for their first and last words only when it needs
// them, as AVX2 has no registers to spare.
func sipShort(it items, first, tail func() lanes) {
	s := sipStart().takeIn(first())
	for i := range it.registers {
		noWholeWord := it.one(i).length().is(below, all(8))
		for v := range s {
			s[v][i:i+1].set(noWholeWord, sipStartOf(v))
		}
	}
	it.setHashes(s.finish(tail()))
}

// sipWide is SipHash for AVX-512.
func sipWide(it items) {
	long, hashed := newLabel("long"), newLabel("hashed")
	it.length().fold(VPMAXUQ).is(above, all(longestShort)).jumpIfAny(long)
	used := it.used
	first, tail := it.padded(all(0)) // which is one masked load for each item
	tail.set(it.length().is(below, all(8)), first)
	tail = tail.or(it.length().left(56))
	sipShort(it, func() lanes { return first }, func() lanes { return tail })
	it.used = used
	JMP(LabelRef(hashed))

	Label(long)
	declineOver(it, longestInTile)
	for i := range 8 * it.registers {
		prefetch(Mem{Base: copyOf(it.starts.Offset(8 * i))})
	}
	sipHash(it)
	Label(hashed)
}

// sipInPairs is sipHash for AVX2, whose registers hold the state of eight items.
func sipInPairs(t tile) Register {
	const firstWords, tails, spare = firstSpare, firstSpare + 1, firstSpare + 2
	_, greatest := t.lengthRange()
	f := &frame{base: addressOf(row{Base: t.base}.at(spare))}
	itemsAt := func(r row, registers int) items {
		return items{frame: f, starts: r.at(starts), lengths: r.at(lengths), hashes: r.at(results), registers: registers}
	}
	long, hashed := newLabel("long"), newLabel("hashed")
	CMPQ(greatest, Imm(longestShort))
	JA(LabelRef(long))
	t.pass(4, func(r row) {
		t.prefetch(1)
		it := itemsAt(r, 1)
		wordAt(it, all(0), r.at(firstWords)).store(r.at(firstWords))
		sipTail(it, r.at(tails)).store(r.at(tails))
	})
	t.pass(8, func(r row) {
		sipShort(itemsAt(r, 2), func() lanes { return stored(r.at(firstWords), 2) }, func() lanes { return stored(r.at(tails), 2) })
	})
	JMP(LabelRef(hashed))

	Label(long)
	t.pass(8, func(r row) {
		t.prefetch(2)
		sipHash(itemsAt(r, 2))
	})
	Label(hashed)
	return addressOf(row{Base: t.base}.at(results))
}
