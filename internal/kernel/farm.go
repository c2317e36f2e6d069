package kernel

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// These are the parts of FarmHash's Fingerprint64 that measure quicker here than in
// go-farm, to which the tests hold them.

const (
	farmK0 = 0xc3a5c85c97cb3127
	farmK1 = 0xb492b66fbe98f273
	farmK2 = 0x9ae16a3b2f90404f
)

// farm8To16 and farmMix are small enough to be inlined, which matters because a
// call costs as much as this hash.
func farm8To16(first, last, mul uint64) (u, v uint64) {
	first += farmK2
	return bits.RotateLeft64(last, -37)*mul + first, (bits.RotateLeft64(first, -25) + last) * mul
}

func farmMix(u, v, mul uint64) uint64 {
	a := (u ^ v) * mul
	b := (v ^ a ^ a>>47) * mul
	return (b ^ b>>47) * mul
}

// farmOver64 hashes a key of more than 64 bytes: each whole block before its last byte,
// and then its last 64 bytes. The state has the letters of FarmHash's own description.
func farmOver64(key []byte) uint64 {
	const (
		all    = 1<<64 - 1
		seed   = 81
		startY = (seed*farmK1 + 113) & all
		mixed  = (startY*farmK2 + 113) & all
		startZ = (mixed ^ mixed>>47) * farmK2 & all
	)
	last := unsafe.Pointer(&key[len(key)-64])
	x, y, z := seed*farmK2&all+binary.LittleEndian.Uint64(key), uint64(startY), uint64(startZ)
	var v0, v1, w0, w1 uint64
	for block := unsafe.Pointer(&key[0]); uintptr(block) < uintptr(last); block = unsafe.Add(block, 64) {
		x = bits.RotateLeft64(x+y+v0+load64(block, 8), -37)*farmK1 ^ w1
		y = bits.RotateLeft64(y+v1+load64(block, 48), -42)*farmK1 + v0 + load64(block, 40)
		z = bits.RotateLeft64(z+w0, -33) * farmK1
		v0, v1 = farmHalf(v1*farmK1+load64(block, 0), x+w0, load64(block, 8)+load64(block, 16), load64(block, 24))
		w0, w1 = farmHalf(z+w1+load64(block, 32), y+load64(block, 16), load64(block, 40)+load64(block, 48), load64(block, 56))
		x, z = z, x
	}
	mul := farmK1 + z&0xff<<1
	w0 += uint64(len(key)-1) % 64
	v0 += w0
	w0 += v0
	x = bits.RotateLeft64(x+y+v0+load64(last, 8), -37)*mul ^ w1*9
	y = bits.RotateLeft64(y+v1+load64(last, 48), -42)*mul + v0*9 + load64(last, 40)
	z = bits.RotateLeft64(z+w0, -33) * mul
	v0, v1 = farmHalf(v1*mul+load64(last, 0), x+w0, load64(last, 8)+load64(last, 16), load64(last, 24))
	w0, w1 = farmHalf(z+w1+load64(last, 32), y+load64(last, 16), load64(last, 40)+load64(last, 48), load64(last, 56))
	return farmMix(farmMix(v0, w0, mul)+(y^y>>47)*farmK0+x, farmMix(v1, w1, mul)+z, mul)
}

// farmHalf mixes the four words of half a block. first has a seed added to it, and
// middle is the sum of the second and third.
func farmHalf(first, seed, middle, fourth uint64) (uint64, uint64) {
	sum := first + middle
	return sum + fourth, bits.RotateLeft64(seed+first+fourth, -21) + bits.RotateLeft64(sum, -44) + first
}

// load64 and load32 leave it to the caller to check bounds.
func load64(base unsafe.Pointer, at int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(base, at))[:])
}

func load32(base unsafe.Pointer, at int) uint64 {
	return uint64(binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(base, at))[:]))
}
