package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const goldenRatio = 0x9e3779b97f4a7c15

// sift takes eight hashes at a time.
func sift(name string) {
	room := Mem{Base: functionWithFrame(name, "func(out, hashes *uint64, count int, cells *byte, size, shift, history int) (kept int)", 64)}
	out, hashes, cells, kept, orders := param("out"), param("hashes"), param("cells"), counter(), packingOrders()
	end := addressOf(Mem{Base: hashes, Index: param("count"), Scale: 8})
	shift, history, lastDword := spread(param("shift")), spread(param("history")), spread(param("size")).minus(all(4))
	width := history.plus(all(6))

	// seen must give words whose top bit says that a hash's cell has its rank already.
	siftBy := func(seen func(hash, cell lanes) lanes) {
		loop(hashes, 64, end, func() {
			hash := stored(Mem{Base: hashes}, 64/vectorBytes())
			bit := hash.times(all(goldenRatio)).with(VPSRLVQ, shift).with(VPMULUDQ, width)
			at := bit.right(3).with(VPMINUD, lastDword)
			cell := dwordsAt(cells, at, room).with(VPSRLVQ, bit.minus(at.left(3)))
			for i, flags := range seen(hash, cell) {
				if avx512 {
					keep(hash[i], lanes{flags}.is(below, all(1<<63))[0], out, kept)
				} else {
					newPacking(orders, flags).appendTo(out, kept, hash[i])
				}
			}
		})
		Store(kept, Return("kept"))
		VZEROUPPER()
		RET()
	}

	CMPQ(slot(Param("history")), Imm(0))
	unless(JNE, func() {
		// A hash is no news if any of its top bits, as many as the cell's rank, is set. No rank is over 63.
		siftBy(func(hash, cell lanes) lanes {
			return all(0).minus(hash.or(all(2)).with(VPSRLVQ, all(64).minus(cell.and(all(63)))))
		})
	})
	toTop, always := all(63).minus(history), all(1<<64-1).with(VPSRLVQ, history.plus(all(1))).or(all(1<<63))
	siftBy(func(hash, cell lanes) lanes {
		// From the top bit down, a word tells of the cell's rank and each one under it.
		// A higher rank shifts it by a negative number, which leaves nothing.
		return build(len(hash), func(i int) lanes {
			under := cell[i:i+1].with(VPSRLVQ, history).and(all(63)).minus(hash[i : i+1].rank())
			return cell[i:i+1].with(VPSLLVQ, toTop).or(always).with(VPSLLVQ, under)
		})
	})
}

// dwordsAt loads the 32 bits at each of some offsets from base.
func dwordsAt(base Register, offsets lanes, room Mem) lanes {
	if !avx512 {
		offsets.store(room)
		return build(len(offsets), func(register int) lanes {
			return places(func(i int) Mem {
				return Mem{Base: base, Index: copyOf(room.Offset(32*register + 8*i)), Scale: 1}
			}).halfWord()
		})
	}
	narrow, every, wide := all(0)[0].AsY(), K(), ZMM()
	KXNORB(K0, K0, every)
	VPGATHERQD(Mem{Base: base, Index: offsets[0], Scale: 1}, every, narrow)
	VPMOVZXDQ(narrow, wide)
	return lanes{wide}
}
