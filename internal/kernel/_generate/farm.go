package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// This is FarmHash's Fingerprint64 (Geoff Pike, Google) on lanes. It has a way for
// each range of lengths, and its names for the steps are kept.
const (
	k0   = 0xc3a5c85c97cb3127
	k1   = 0xb492b66fbe98f273
	k2   = 0x9ae16a3b2f90404f
	kInt = 0x9ddfea08eb382d69
)

func farmInt(x lanes) lanes {
	k := all(kInt)
	return x.times(k).shiftMix(44).times(k).shiftMix(41).times(k)
}

func farmMultiplier(length lanes) lanes { return length.plus(length, all(k2)).near(k2) }

// farmMix ends the hash of anything over three bytes.
func farmMix(u, v, mul lanes) lanes {
	return u.xor(v).times(mul).shiftMix(47, v...).times(mul).shiftMix(47).times(mul)
}

// farm4To7 takes the first and the last four bytes in the low halves of its words,
// and replaces u and v for the items that are that short.
func farm4To7(first, last, length, u, v lanes) {
	under8 := length.is(below, all(8))
	u.set(under8, first.left(32).right(29).plus(length))
	v.set(under8, last)
}

func farm8To16(first, last, mul lanes) (u, v lanes) {
	a := first.plus(all(k2))
	return last.rotate(37).times(mul).plus(a), a.rotate(25).plus(last).times(mul)
}

// farmAny runs each way that some item needs, so it is quickest where their
// lengths are alike.
func farmAny(it items) {
	it.setHashes(build(itemRegisters, func(int) lanes { return all(k2) })) // that of the empty text
	it.hashLengths(1, 3, func(it items) lanes { return threeBytes(it, k0) })
	it.hashLengths(4, 16, farm4To16)
	it.hashLengths(17, 32, func(it items) lanes {
		_, u, v, mul := farmEnds(it, k1)
		return farmMix(u, v, mul)
	})
	it.hashLengths(33, 64, farm33To64)
	it.hashLengths(65, math.MaxInt64, farmLong)
}

// threeBytes hashes one to three. CityHash differs only in the constant.
func threeBytes(it items, k uint64) lanes {
	bytes, _ := it.padded(all(0))
	y := bytes.and(all(0xff)).plus(bytes.rightBy(it.length().right(1)).and(all(0xff)).left(8))
	z := bytes.rightBy(it.length().minus(all(1))).left(2).plus(it.length())
	return y.times(all(k2)).xor(z.times(all(k))).shiftMix(47).times(all(k2))
}

func farm4To16(it items) lanes {
	low, high := it.padded(all(0))
	var u, v, mul lanes
	for i := range low {
		first, length := low[i:i+1], it.one(i).length()
		last := first.rightBy(length.minus(all(8))).or(high[i:i+1].with(VPSLLVQ, all(16).minus(length).left(3)))
		mul = append(mul, farmMultiplier(length)...)
		oneU, oneV := farm8To16(first, last, mul[i:])
		farm4To7(first, first.rightBy(length.minus(all(4))), length, oneU, oneV)
		u, v = append(u, oneU...), append(v, oneV...)
	}
	return farmMix(u, v, mul)
}

func farmStep(a, b, c, d, addend lanes) (u, v lanes) {
	return a.plus(b).rotate(43).plus(c.rotate(30), d), a.plus(b.plus(addend).rotate(18), c)
}

// farmEnds takes in the first and the last 16 bytes.
func farmEnds(it items, k uint64) (a, u, v, mul lanes) {
	head, tail := it.rows(it.start()), it.rows(it.end().minus(all(16)))
	a, b := head.words(0)
	a = a.times(all(k))
	d, c := tail.words(0)
	mul = farmMultiplier(it.length())
	u, v = farmStep(a, b, c.times(mul), d.times(all(k2)), all(k2))
	return a, u, v, mul
}

func farm33To64(it items) lanes {
	head, tail := it.rows(it.start()), it.rows(it.end().minus(all(32)))
	a, y, v, mul := farmEnds(it, k2)
	z := farmMix(y, v, mul)
	place := it.room(itemRegisters)
	a.store(place)
	g, h := tail.words(0)
	mul = farmMultiplier(it.length())
	g, h = g.plus(y).times(mul), h.plus(z).times(mul)
	e, f := head.words(16)
	u, v := farmStep(e.times(mul), f, g, h, stored(place, itemRegisters))
	return farmMix(u, v, mul)
}

// A farmState is x, y, z and the two words each of v and w.
type farmState struct{ x, y, z, v0, v1, w0, w1 lanes }

// The state starts with these, and with the first word added to x. The rest is 0.
const (
	wrap   = 1 << 64
	startX = 81 * k2 % wrap
	startY = (81*k1 + 113) % wrap
	seedZ  = (startY*k2 + 113) % wrap
	startZ = (seedZ ^ seedZ>>47) * k2 % wrap
)

// A block gives two words of 64 bytes, by the offset of the first.
type block func(offset int) (low, high lanes)

// round takes in 64 bytes. The last round differs in its multiplier, and in weighting
// two words ninefold. The steps are in an order that needs few registers.
func (s farmState) round(words block, mul lanes, weight func(lanes) lanes) (next farmState) {
	next.x = s.z.plus(s.w0).rotate(33).times(mul)
	word0, word1 := words(0)
	x, y := s.x.plus(s.y, s.v0, word1), s.y.plus(s.v1)
	first := s.v1.times(mul).plus(word0)
	next.z = x.rotate(37).times(mul).xor(weight(s.w1))
	seed := next.z.plus(s.w0)
	word2, word3 := words(16)
	next.v0, next.v1 = farmHalf(first, seed, word1.plus(word2), word3)

	word4, word5 := words(32)
	first, addend := next.x.plus(s.w1, word4), weight(s.v0).plus(word5)
	word6, word7 := words(48)
	middle := word5.plus(word6)
	next.y = y.plus(word6).rotate(42).times(mul).plus(addend)
	next.w0, next.w1 = farmHalf(first, next.y.plus(word2), middle, word7)
	return next
}

// farmHalf mixes the four words of half a block. middle is the sum of the second and third.
func farmHalf(first, seed, middle, fourth lanes) (lanes, lanes) {
	sum := first.plus(middle)
	return sum.plus(fourth), seed.plus(first, fourth).rotate(21).plus(sum.rotate(44), first)
}

// firstRound is round for the state at the start, of which most is known.
func firstRound(words block) (s farmState) {
	const x = (startZ>>33 | startZ<<31) * k1 % wrap
	word0, word1 := words(0)
	s.z = word0.plus(word1, all((startX+startY)%wrap)).rotate(37).times(all(k1))
	word2, word3 := words(16)
	s.v0, s.v1 = farmHalf(word0, s.z, word1.plus(word2), word3)
	word4, word5 := words(32)
	word6, word7 := words(48)
	s.x, s.y = all(x), word6.plus(all(startY)).rotate(42).times(all(k1)).plus(word5)
	s.w0, s.w1 = farmHalf(s.x.plus(word4), s.y.plus(word2), word5.plus(word6), word7)
	return s
}

func unweighted(x lanes) lanes { return x }

// lastRound returns the four words that are left to mix, two to add to their mixes, and
// the multiplier.
func (s farmState) lastRound(words block, length lanes) []lanes {
	mul := s.z.and(all(0xff)).left(1).plus(all(k1)).near(k1)
	s.w0 = s.w0.plus(length.minus(all(1)).and(all(63)))
	s.v0 = s.v0.plus(s.w0)
	s.w0 = s.w0.plus(s.v0)
	s = s.round(words, mul, func(x lanes) lanes { return x.left(3).plus(x) })
	return []lanes{s.v0, s.v1, s.w0, s.w1, s.y.shiftMix(47).times(all(k0)).plus(s.z), s.x, mul}
}

func (s farmState) words() []lanes { return []lanes{s.x, s.y, s.z, s.v0, s.v1, s.w0, s.w1} }

// farmLong takes one register at a time through its rounds, which have steps
// enough side by side, and then all of them through the final mixing.
func farmLong(it items) lanes {
	const n = itemRegisters
	v, w, addends, muls := it.room(2*n), it.room(2*n), it.room(2*n), it.room(n)
	firstBlocks, lastBlocks := it.rows(it.start()), it.rows(it.end().minus(all(64)))
	for i := range n {
		one, done := it.one(i), fmt.Sprint("afterRounds", i)
		one.chosen().jumpIfNone(done)
		s := farmRounds(one, firstBlocks.one(i), fmt.Sprint("round", i))
		for j, result := range s.lastRound(lastBlocks.one(i).block(), one.length()) {
			result.store([]Mem{v, w, addends, muls}[j/2].Offset(64 * (j%2*n + i)))
		}
		Label(done)
	}
	mul := stored(muls, n)
	mixed := farmMix(stored(v, 2*n), stored(w, 2*n), mul).plus(stored(addends, 2*n))
	return farmMix(mixed[:n], mixed[n:], mul)
}

// farmRounds takes in all of one register's blocks but the last.
func farmRounds(it items, blocks rows, label string) farmState {
	s := farmState{all(startX), all(startY), all(startZ), all(0), all(0), all(0), all(0)}
	at, lastBlock, going, goingOn := it.start(), it.end().minus(all(64)), it.chosen(), choice{K()}
	lastRows := loaded(blocks.addresses) // safe to read again
	isFirst := it.chosen()[0]
	Label(label)
	words := blocks.block()
	first, _ := words(0)
	VPADDQ(first[0], s.x[0], isFirst, s.x[0])
	KSHIFTRB(Imm(8), isFirst, isFirst)

	// A stored vector takes a while to read back, so the next rows are stored now.
	VPADDQ(all(64)[0], at[0], at[0])
	VPCMPUQ(Imm(uint64(below)), lastBlock[0], at[0], going[0], goingOn[0])
	ahead := lastRows.clone()
	ahead.set(goingOn, at)
	ahead.store(blocks.addresses)
	for i, word := range s.round(words, all(k1), unweighted).words() {
		s.words()[i].set(going, word)
	}
	KMOVB(goingOn[0], going[0])
	goingOn.jumpIfAny(label)
	return s
}
