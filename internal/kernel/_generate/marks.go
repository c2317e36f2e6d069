package main

import (
	"encoding/binary"
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A matcher loads the set and returns code that yields one bit for each of 64
// bytes, set where the byte is a member.
type matcher func(set Mem, size int) func(block Mem) match

// A match has its bits in a general register, and under AVX-512 in a mask too.
type match struct {
	bits   GPVirtual
	opmask OpmaskVirtual
}

// A storer sets up and returns code that appends the positions of a mask's bits
// at out, for the block at position at, and moves out past them.
type storer func(out, at Register) func(match)

// A scan is the registers of a marksFunc.
type scan struct{ out, buf, at, to Register }

func newScan(setSize int, variant string) scan {
	function(fmt.Sprintf("marks%d%s", setSize, variant), "func(out *int32, buf *byte, from, to int, set *[4]byte, usual int) int")
	return scan{param("out"), param("buf"), param("from"), param("to")}
}

// eachBlock runs body on every block from at on.
func (s scan) eachBlock(label string, body func(block Mem)) {
	block := Mem{Base: s.buf, Index: s.at, Scale: 1}
	Label(label)
	body(block)
	PREFETCHT0(block.Offset(4 << 10))
	ADDQ(Imm(64), s.at)
	CMPQ(s.at, s.to)
	JB(LabelRef(label))

	SUBQ(param("out"), s.out)
	SHRQ(Imm(2), s.out)
	Store(s.out, ReturnIndex(0))
	finish()
}

func marks(setSize int, variant string, newMatcher matcher, newStorer storer) {
	s := newScan(setSize, variant)
	find := newMatcher(Mem{Base: param("set")}, setSize)
	store := newStorer(s.out, s.at)
	s.eachBlock("block", func(block Mem) { store(find(block)) })
}

// denseMarksAVX2 finds a block's positions all at once, for as long as none of its eight
// words has two marks. That holds for lines of seven bytes and more.
func denseMarksAVX2(setSize int) {
	s := newScan(setSize, "DenseAVX2")
	members := byteSetAt(Mem{Base: param("set")}, setSize)

	// The sum of a word's marked bytes is 0, or 64 plus a position, or 128 and more.
	const ramp, step = 0x4746454443424140, 0x0808080808080808
	ramps := stored(table("markRamp", ramp, ramp+step, ramp+2*step, ramp+3*step, ramp+4*step, ramp+5*step, ramp+6*step, ramp+7*step), 2)
	zero, base, blockSize := all(0)[0], YMM(), dwords(64)[0]
	VMOVQ(s.at, base.AsX())
	VPBROADCASTD(base.AsX(), base)
	VPSUBD(blockSize, base, base)
	orders := addressOf(table("markOrders", markOrders()...))
	s.eachBlock("words", func(block Mem) {
		var sums lanes
		for i, data := range loadAVX2(block) {
			sums = append(sums, apply(VPSADBW, apply(VPAND, members(data), ramps[i]), zero))
		}
		both, flags, marked, order := apply(VPACKUSDW, sums[0], sums[1]), GP64(), GP64(), YMM()
		VPTEST(quads(0xff80<<32|0xff80), both)
		JNZ(LabelRef("crowded"))
		VMOVMSKPS(apply(VPCMPGTD, both, zero), flags.As32())
		VPMOVZXBD(Mem{Base: orders, Index: flags, Scale: 8}, order)
		VMOVDQU(apply(VPERMD, order, apply(VPADDD, both, base)), Mem{Base: s.out})
		POPCNTL(flags.As32(), marked.As32())
		LEAQ(Mem{Base: s.out, Index: marked, Scale: 4}, s.out)
		VPADDD(blockSize, base, base)
	})

	Label("crowded")
	store := storeByPair(s.out, s.at)
	s.eachBlock("bits", func(block Mem) { store(match{bits: maskAVX2(loadAVX2(block), members)}) })
}

// markOrders lists, for each set of dwords, its members in the order of their words.
// VPACKUSDW interleaves the halves of its sources.
func markOrders() (orders []uint64) {
	for set := range 256 {
		var order [8]byte
		members := order[:0]
		for _, dword := range []byte{0, 1, 4, 5, 2, 3, 6, 7} {
			if set>>dword&1 != 0 {
				members = append(members, dword)
			}
		}
		orders = append(orders, binary.LittleEndian.Uint64(order[:]))
	}
	return orders
}

func broadcastSet(set Mem, size int, vector func() VecVirtual) []VecVirtual {
	members := make([]VecVirtual, size)
	for i := range members {
		members[i] = vector()
		VPBROADCASTB(set.Offset(i), members[i])
	}
	return members
}

func matchAVX2(set Mem, size int) func(Mem) match {
	members := byteSetAt(set, size)
	return func(block Mem) match { return match{bits: maskAVX2(loadAVX2(block), members)} }
}

// A byteSet returns ones in each byte of a register that is a member.
type byteSet func(data VecVirtual) VecVirtual

// byteSetAt loads a set of some size. One of two members must suit a look-up by the
// low four bits of a byte, which takes one instruction fewer.
func byteSetAt(set Mem, size int) byteSet {
	members := broadcastSet(set, size, YMM)
	if size != 2 {
		return oneOf(members)
	}
	const ramp, upper = 0x0706050403020100, 0x0808080808080808
	slots, lookUp := loaded(table("nibbleRamp", ramp, ramp+upper, ramp, ramp+upper))[0], all(0x8080808080808080)[0]
	for _, member := range members {
		VPBLENDVB(apply(VPCMPEQB, slots, apply(VPAND, member, quads(0x0f0f0f0f0f0f0f0f))), member, lookUp, lookUp)
	}
	return func(data VecVirtual) VecVirtual { return apply(VPCMPEQB, apply(VPSHUFB, lookUp, data), data) }
}

func loadAVX2(block Mem) [2]VecVirtual {
	halves := [2]VecVirtual{YMM(), YMM()}
	VMOVDQU(block, halves[0])
	VMOVDQU(block.Offset(32), halves[1])
	return halves
}

func oneOf(members []VecVirtual) byteSet {
	return func(data VecVirtual) VecVirtual {
		found := apply(VPCMPEQB, data, members[0])
		for _, member := range members[1:] {
			found = apply(VPOR, found, apply(VPCMPEQB, data, member))
		}
		return found
	}
}

func maskAVX2(halves [2]VecVirtual, members byteSet) GPVirtual {
	masks := [2]GPVirtual{GP64(), GP64()}
	for i, data := range halves {
		VPMOVMSKB(members(data), masks[i].As32())
	}
	SHLQ(Imm(32), masks[1])
	ORQ(masks[1], masks[0])
	return masks[0]
}

func classifyAVX2() {
	function("classifyAVX2", "func(either, third, fourth *uint64, buf *byte, blocks int, set *[4]byte)")
	maps, buf, blocks, done := []Register{param("either"), param("third"), param("fourth")}, param("buf"), param("blocks"), counter()
	set := broadcastSet(Mem{Base: param("set")}, 4, YMM)
	Label("block")
	block := loadAVX2(Mem{Base: buf})
	for i, members := range [][]VecVirtual{set[:2], set[2:3], set[3:]} {
		MOVQ(maskAVX2(block, oneOf(members)), Mem{Base: maps[i], Index: done, Scale: 8})
	}
	ADDQ(Imm(64), buf)
	INCQ(done)
	CMPQ(done, blocks)
	JB(LabelRef("block"))
	VZEROUPPER()
	RET()
}

func matchAVX512(set Mem, size int) func(Mem) match {
	members := broadcastSet(set, size, ZMM)
	return func(block Mem) match {
		data, found, mask := ZMM(), K(), GP64()
		VMOVDQU64(block, data)
		VPCMPEQB(members[0], data, found)
		for _, member := range members[1:] {
			more := K()
			VPCMPEQB(member, data, more)
			KORQ(more, found, found)
		}
		KMOVQ(found, mask)
		return match{mask, found}
	}
}

// past returns where out will point once the mask's bits are stored.
func past(out Register, mask GPVirtual) GPVirtual {
	end := GP64()
	POPCNTQ(mask, end)
	LEAQ(Mem{Base: out, Index: end, Scale: 4}, end)
	return end
}

// storeByBit always stores one position, so that blocks with no mark and with
// one take the same branch.
func storeByBit(out, at Register) func(match) {
	return func(found match) {
		mask, position, count := found.bits, GP64(), GP64()
		TZCNTQ(mask, position)
		ADDQ(at, position)
		MOVL(position.As32(), Mem{Base: out})
		POPCNTQ(mask, count)
		CMPQ(count, Imm(1))
		JA(LabelRef("several"))
		LEAQ(Mem{Base: out, Index: count, Scale: 4}, out)
		Label("stored")
		outOfLine(func() {
			Label("several")
			storePositions(out, at, mask, 1)
			TESTQ(mask, mask)
			JNZ(LabelRef("several"))
			JMP(LabelRef("stored"))
		})
	}
}

// storeByPair stores two positions at a time, and never fewer than the usual
// number, so that nearly all blocks take the same branches.
func storeByPair(out, at Register) func(match) {
	usual := param("usual")
	return func(found match) {
		mask := found.bits
		end, stop := GP64(), GP64()
		POPCNTQ(mask, stop)
		LEAQ(Mem{Base: out, Index: stop, Scale: 4}, end)
		CMPQ(stop, usual)
		CMOVQCS(usual, stop)
		LEAQ(Mem{Base: out, Index: stop, Scale: 4}, stop)
		Label("pair")
		storePositions(out, at, mask, 2)
		CMPQ(out, stop)
		JB(LabelRef("pair"))
		MOVQ(end, out)
	}
}

// storePositions takes the lowest bits out of mask, and appends their positions at out.
func storePositions(out, at Register, mask GPVirtual, count int) {
	for i := range count {
		position := GP64()
		TZCNTQ(mask, position)
		BLSRQ(mask, mask)
		ADDQ(at, position)
		MOVL(position.As32(), Mem{Base: out, Disp: 4 * i})
	}
	ADDQ(Imm(uint64(4*count)), out)
}

// storeByCompress packs the positions as bytes and widens sixteen at a time.
func storeByCompress(out, at Register) func(match) {
	var words []uint64
	for i := range uint64(8) {
		words = append(words, 0x0706050403020100+i*0x0808080808080808)
	}
	ramp, base, step := ZMM(), ZMM(), dwords(64)[0]
	VMOVDQU64(table("byteRamp", words...), ramp)
	VMOVQ(at, base.AsX())
	VPBROADCASTD(base.AsX(), base)
	return func(mask match) {
		if mask.opmask == nil {
			mask.opmask = K()
			KMOVQ(mask.bits, mask.opmask)
		}
		end, packed, wide := past(out, mask.bits), ZMM(), ZMM()
		// Merging into a copy avoids the false dependency of zero-masking on Zen.
		VMOVDQA64(ramp, packed)
		VPCOMPRESSB(ramp, mask.opmask, packed)
		Label("sixteen")
		VPMOVZXBD(packed.AsX(), wide)
		VMOVDQU32(apply(VPADDD, wide, base), Mem{Base: out})
		ADDQ(Imm(64), out)
		CMPQ(out, end)
		JAE(LabelRef("stored"))
		VALIGND(Imm(4), packed, packed, packed)
		JMP(LabelRef("sixteen"))
		Label("stored")
		MOVQ(end, out)
		VPADDD(step, base, base)
	}
}
