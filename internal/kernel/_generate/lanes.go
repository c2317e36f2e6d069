package main

import (
	"fmt"
	mathbits "math/bits"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// lanes holds one 64-bit value for each item, in the eight lanes of each ZMM register,
// or under AVX2 in the four of each YMM.
// Its methods emit code, and leave their operands as they are. Each step is taken
// for all the registers in turn, which hides the multiplier's long latency. A
// single register is repeated to match the other operand.
type lanes []VecVirtual

// A choice is a bit for each item. Under AVX2 it is a lane of ones or of zeros.
type choice []Register

// all has the same value for every item.
func all(value uint64) lanes {
	v := vector()
	// avo's own XOR would take v for an input, and so for live from the start.
	switch {
	case value != 0:
		VPBROADCASTQ(quads(value), v)
	case avx512:
		Instruction(&ir.Instruction{Opcode: "VPXORQ", Operands: []Op{v, v, v}, Outputs: []Op{v}, ISA: []string{"AVX512F"}})
	default:
		Instruction(&ir.Instruction{Opcode: "VPXOR", Operands: []Op{v, v, v}, Outputs: []Op{v}, ISA: []string{"AVX2"}})
	}
	return lanes{v}.near(value)
}

// loaded is the register's worth of bytes at a place.
func loaded(from Mem) lanes {
	v := vector()
	move(from, v)
	return lanes{v}
}

func stored(from Mem, count int) lanes {
	return build(count, func(i int) lanes { return loaded(from.Offset(vectorBytes() * i)) })
}

// spread has a register's value for every item.
func spread(r Register) lanes {
	v := vector()
	if !avx512 {
		narrow := XMM()
		VMOVQ(r, narrow)
		r = narrow
	}
	VPBROADCASTQ(r, v)
	return lanes{v}
}

// build returns count registers, made one after another.
func build(count int, one func(i int) lanes) (result lanes) {
	for i := range count {
		result = append(result, one(i)...)
	}
	return result
}

func (x lanes) at(i int) VecVirtual { return x[i%len(x)] }

func (x lanes) with(instruction func(...Op), y lanes) lanes {
	return build(max(len(x), len(y)), func(i int) lanes { return lanes{apply(instruction, x.at(i), y.at(i))} })
}

func (x lanes) by(instruction func(...Op), bits uint64) lanes {
	return build(len(x), func(i int) lanes { return lanes{apply(instruction, x[i], Imm(bits))} })
}

func (x lanes) plus(terms ...lanes) lanes {
	for _, y := range terms {
		x = x.with(VPADDQ, y)
	}
	return x
}

func (x lanes) minus(y lanes) lanes     { return x.with(VPSUBQ, y) }
func (x lanes) and(y lanes) lanes       { return x.with(either(VPANDQ, VPAND), y) }
func (x lanes) or(y lanes) lanes        { return x.with(either(VPORQ, VPOR), y) }
func (x lanes) xor(y lanes) lanes       { return x.with(either(VPXORQ, VPXOR), y) }
func (x lanes) left(bits uint64) lanes  { return x.by(VPSLLQ, bits) }
func (x lanes) right(bits uint64) lanes { return x.by(VPSRLQ, bits) }

// rotate turns each item to the right.
func (x lanes) rotate(bits uint64) lanes {
	switch {
	case avx512:
		return x.by(VPRORQ, bits)
	case bits == 32:
		return x.by(VPSHUFD, 0xb1)
	case bits%8 == 0:
		order := mathbits.RotateLeft64(0x0706050403020100, -int(bits))
		const upper = 0x0808080808080808
		shuffle := table(fmt.Sprint("rotation", bits), order, order+upper, order, order+upper)
		return build(len(x), func(i int) lanes { return lanes{apply(VPSHUFB, x[i], shuffle)} })
	}
	return build(len(x), func(i int) lanes { return x[i : i+1].right(bits).or(x[i : i+1].left(64 - bits)) })
}

// shiftMix returns x ^ x>>bits ^ other, if there is another.
func (x lanes) shiftMix(bits uint64, other ...VecVirtual) lanes {
	return build(len(x), func(i int) lanes {
		shifted := x[i : i+1].right(bits)
		if other == nil {
			return shifted.xor(x[i : i+1])
		}
		if !avx512 {
			return shifted.xor(x[i : i+1].xor(other[i : i+1]))
		}
		VPTERNLOGQ(Imm(0x96), other[i], x[i], shifted[0])
		return shifted
	})
}

// rank is one more than the leading zeros, and at most 63.
func (x lanes) rank() lanes {
	zeros := x.or(all(2))
	if !avx512 {
		return rankAVX2(zeros)
	}
	for _, register := range zeros {
		VPLZCNTQ(register, register)
	}
	return zeros.plus(all(1))
}

// fold combines a power of two of registers into one.
func (x lanes) fold(instruction func(...Op)) lanes {
	for len(x) > 1 {
		x = x[:len(x)/2].with(instruction, x[len(x)/2:])
	}
	return x
}

// store puts the registers side by side at a place, where stored finds them.
func (x lanes) store(to Mem) {
	for i, register := range x {
		move(register, to.Offset(vectorBytes()*i))
	}
}

// rightBy shifts each item by a number of bytes of its own.
func (x lanes) rightBy(bytes lanes) lanes { return x.with(VPSRLVQ, bytes.left(3)) }

func (x lanes) clone() lanes {
	result := ZMM()
	VMOVDQA64(x[0], result)
	return lanes{result}
}

func (x lanes) times(y lanes) lanes {
	return build(len(x), func(i int) lanes {
		if !avx512 {
			return lanes{productAVX2(x[i], y.at(i))}
		}
		result := all(0) // on some Intel cores VPMULLQ waits for the old value
		VPMULLQ(y.at(i), x[i], result[0])
		return result
	})
}

// set is the one method that changes x: the chosen items take y's values.
func (x lanes) set(chosen choice, y lanes) {
	for i := range x {
		if avx512 {
			VMOVDQA64(y.at(i), chosen[i], x[i])
		} else {
			VBLENDVPD(chosen[i], y.at(i), x[i], x[i])
		}
	}
}

// A predicate is an operand of VPCMPUQ and its kin.
type predicate uint64

const (
	equal    predicate = 0
	below    predicate = 1
	atMost   predicate = 2
	notEqual predicate = 4
	above    predicate = 6
)

// is compares unsigned values, and only for the items among a choice if given one.
// AVX2 has only some of this: see compareAVX2.
func (x lanes) is(p predicate, y lanes, among ...Register) (result choice) {
	for i := range x {
		if !avx512 {
			result = append(result, compareAVX2(x[i], p, y.at(i)))
			continue
		}
		if result = append(result, K()); among == nil {
			VPCMPUQ(Imm(uint64(p)), y.at(i), x[i], result[i])
		} else {
			VPCMPUQ(Imm(uint64(p)), y.at(i), x[i], among[i], result[i])
		}
	}
	return result
}

// within chooses the values from least to most.
func (x lanes) within(least, most uint64) choice {
	return x.minus(all(least)).is(atMost, all(most-least))
}

// test sets the zero flag if no item of one register is chosen.
func (c choice) test() {
	if avx512 {
		KORTESTB(c[0], c[0])
	} else {
		VTESTPD(c[0], c[0])
	}
}

func (c choice) jumpIfNone(label string) {
	c.test()
	JZ(LabelRef(label))
}

func (c choice) jumpIfAny(label string) {
	c.test()
	JNZ(LabelRef(label))
}

// count returns how many items of one register are chosen.
func count(chosen Register) GPVirtual {
	n := GP64()
	KMOVB(chosen, n.As32())
	POPCNTL(n.As32(), n.As32())
	return n
}

// keep appends the chosen items of one register to out. It scribbles on up to
// eight entries, or on as many as room chooses if that is given.
func keep(items VecVirtual, chosen Register, out, kept Register, room ...Register) {
	// Compressing straight to memory is microcoded on Zen 4.
	VPCOMPRESSQ(items, chosen, items)
	if to := (Mem{Base: out, Index: kept, Scale: 8}); room == nil {
		VMOVDQU64(items, to)
	} else {
		VMOVDQU64(items, room[0], to)
	}
	ADDQ(count(chosen), kept)
}
