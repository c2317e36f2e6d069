package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// These are the steps on lanes for which AVX2 has no instruction.

// highHalves has the high half of each register that is known to have one and the same in all its lanes.
var highHalves = map[VecVirtual]uint64{}

// near returns x, whose items must have the same high half as a constant. Only such
// values can be factors under AVX2.
func (x lanes) near(constant uint64) lanes {
	for _, register := range x {
		highHalves[register] = constant >> 32
	}
	return x
}

// productAVX2 adds up three products of halves. One VPMULLD could make two of them, but
// on Intel's cores it costs as much and takes twice as long.
func productAVX2(x, factor VecVirtual) VecVirtual {
	high, known := highHalves[factor]
	if !known {
		panic("a factor's high half is not known")
	}
	cross := lanes{apply(VPMULUDQ, lanes{x}.rotate(32)[0], factor)}.plus(lanes{apply(VPMULUDQ, x, quads(high))})
	return apply(VPADDQ, apply(VPMULUDQ, x, factor), cross.left(32)[0])
}

// rankAVX2 reads the rank of items that are not 0 from the exponent that their higher half
// has as a float, or else their lower.
func rankAVX2(x lanes) lanes {
	asFloat := func(half lanes, scale float64) lanes {
		bias := all(math.Float64bits(scale * (1 << 52)))
		return half.or(bias).with(VSUBPD, bias)
	}
	const exponentOf1 = 1023
	larger := asFloat(x.right(32), 1<<32).with(VMAXPD, asFloat(x.and(all(1<<32-1)), 1))
	return all(exponentOf1 + 64).minus(larger.right(52))
}

// compareAVX2 takes values below 2^63, unless it tests for equality.
func compareAVX2(x VecVirtual, p predicate, y VecVirtual) Register {
	switch p {
	case equal:
		return apply(VPCMPEQQ, x, y)
	case below:
		return apply(VPCMPGTQ, y, x)
	case above:
		return apply(VPCMPGTQ, x, y)
	}
	panic("AVX2 has no such comparison")
}

// joinHalves returns a register that has low in its lower half, and high in its upper.
func joinHalves(low VecVirtual, high Op) VecVirtual {
	// avo's own instructions would take the upper half of low for live from the start.
	joined, instruction := YMM(), &ir.Instruction{Opcode: "VINSERTI128", ISA: []string{"AVX2"}}
	instruction.Operands = []Op{Imm(1), high, low.AsY(), joined}
	if low.Size() == 32 {
		joined, instruction.Opcode, instruction.ISA = ZMM(), "VINSERTI64X4", []string{"AVX512F"}
		instruction.Operands = []Op{Imm(1), high, low.AsZ(), joined}
	} else if avx512 {
		instruction.Opcode, instruction.ISA = "VINSERTI64X2", []string{"AVX512DQ", "AVX512VL"}
	}
	instruction.Inputs, instruction.Outputs = []Op{high, low}, []Op{joined}
	Instruction(instruction)
	return joined
}

// A places gives the address that belongs to each item of a register.
type places func(item int) Mem

// word loads the word at each place. It stands in for a gather, which is slow on Zen and
// on patched Intel cores.
func (at places) word() lanes {
	var load func(first, count int) VecVirtual
	load = func(first, count int) VecVirtual {
		if count > 2 {
			return joinHalves(load(first, count/2), load(first+count/2, count/2))
		}
		pair := XMM()
		VMOVQ(at(first), pair)
		VMOVHPS(at(first+1), pair, pair)
		return pair
	}
	return lanes{load(0, vectorBytes()/8)}
}

// words loads the two words at an offset from each of four places.
func (at places) words(offset int) (low, high lanes) {
	var halves lanes
	for i := range 2 {
		half := XMM()
		VMOVDQU(at(i).Offset(offset), half)
		halves = append(halves, joinHalves(half, at(i+2).Offset(offset)))
	}
	return transpose(halves)
}

// halfWord loads the 32 bits at each of four places.
func (at places) halfWord() lanes {
	narrow, wide := XMM(), YMM()
	VMOVD(at(0), narrow)
	for i := 1; i < 4; i++ {
		VPINSRD(Imm(uint64(i)), at(i), narrow, narrow)
	}
	VPMOVZXDQ(narrow, wide)
	return lanes{wide}
}

// plus returns the places some bytes further on.
func (at places) plus(offset int) places {
	return func(item int) Mem { return at(item).Offset(offset) }
}

// A packing moves some of a register's four lanes to its start.
type packing struct {
	order VecVirtual
	// dropped is the number of the other lanes.
	dropped Register
}

// packingOrders returns the address of the table that newPacking needs.
func packingOrders() Register {
	var words []uint64
	for dropped := range 16 {
		for lane := range uint64(4) {
			if dropped>>lane&1 == 0 {
				words = append(words, (2*lane+1)<<32|2*lane)
			}
		}
		words = append(words, make([]uint64, 4*(dropped+1)-len(words))...)
	}
	return addressOf(table("packingOrders", words...))
}

// newPacking leaves out the lanes whose top bit is set in dropped.
func newPacking(orders, dropped Register) packing {
	mask := GP64()
	VMOVMSKPD(dropped, mask.As32())
	SHLL(Imm(5), mask.As32())
	order := loaded(Mem{Base: orders, Index: mask, Scale: 1})[0]
	POPCNTL(mask.As32(), mask.As32())
	return packing{order, mask}
}

// store scribbles on up to four words.
func (p packing) store(x VecVirtual, to Mem) { lanes{apply(VPERMD, p.order, x)}.store(to) }

// advance adds the number of stored lanes to a count.
func (p packing) advance(count Register) {
	ADDQ(Imm(4), count)
	SUBQ(p.dropped, count)
}

// appendTo stores x after the first count words of an array, and advances the count.
func (p packing) appendTo(array, count Register, x VecVirtual) {
	p.store(x, Mem{Base: array, Index: count, Scale: 8})
	p.advance(count)
}

// A keeper appends hashes to the parameter out if they are at most the parameter ceiling.
type keeper struct {
	out, orders Register
	count       GPVirtual
	// AVX2 compares only signed numbers, so ceiling has its top bit flipped.
	ceiling lanes
}

func newKeeper(count GPVirtual) keeper {
	return keeper{param("out"), packingOrders(), count, spread(param("ceiling")).xor(all(1 << 63))}
}

func (k keeper) add(hashes lanes) {
	for _, hash := range hashes {
		newPacking(k.orders, apply(VPCMPGTQ, apply(VPXOR, hash, quads(1<<63)), k.ceiling[0])).appendTo(k.out, k.count, hash)
	}
}

// addOne takes no branch, and scribbles on one word.
func (k keeper) addOne(hash Register) {
	MOVQ(hash, Mem{Base: k.out, Index: k.count, Scale: 8})
	CMPQ(slot(Param("ceiling")), hash)
	SBBQ(I8(-1), k.count)
}
