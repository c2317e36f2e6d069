package aggregate

import (
	"encoding/binary"
	"math/bits"

	"github.com/hlllcount/hlllcount/internal/hashspec"
	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/packed"
	"github.com/hlllcount/hlllcount/sketch"
)

// byteRegisters are the registers of a register type, with a byte for each. They are
// twice the size of a sketch's, but take a hash or a merge with no branch, and so
// several times as fast.
type byteRegisters []uint8

// fitsByteRegisters reports whether they can stand for a sketch past its warm-up.
func fitsByteRegisters(o sketch.Options) bool {
	hash := hashspec.Of(o.Hash)
	return o.Type.IsRegisterType() && !o.Ordered() && o.MaxRank == 0 && !hash.IgnoresZero
}

func newByteRegisters(o sketch.Options) byteRegisters { return kernel.Zeroed[uint8](o.Registers) }

func (r byteRegisters) add(hashes []uint64, o sketch.Options) {
	rule, precision := hashspec.Of(o.Hash).Rule, bits.Len(uint(len(r)))-1
	// Memory is several times as quick in order. With a hash for every few cache lines,
	// it pays to fetch them all.
	const lineSize = 64
	if 4*lineSize*len(hashes) >= len(r) {
		kernel.FetchAll(r)
	}
	if rule.Native {
		for _, hash := range hashes {
			register, rank := hashspec.SplitNative(hash, precision)
			r[register] = uint8(max(uint(r[register]), uint(rank)))
		}
		return
	}
	for _, hash := range hashes {
		register, rank := rule.Split(hash, precision)
		r[register] = uint8(max(uint(r[register]), uint(rank)))
	}
}

// merge raises each register to the other's.
func (r byteRegisters) merge(other byteRegisters) { kernel.Raise(r, other) }

// occupied returns how many registers are above zero. It takes at least that many
// distinct hashes.
func (r byteRegisters) occupied() int {
	n := len(r)
	for i := 0; i < len(r); i += 8 {
		n -= bits.OnesCount64(kernel.ZeroBytes(binary.LittleEndian.Uint64(r[i:])))
	}
	return n
}

// sketch returns a sketch with the quickOptions of o that has outgrown its warm-up.
func (r byteRegisters) sketch(o sketch.Options) *sketch.Sketch {
	const registerBits = 6
	layout := packed.NewArray(len(r), registerBits)
	layout.Pack(0, r)
	return must(sketch.FromLayout(quickOptions(o), layout.Bytes()))
}
