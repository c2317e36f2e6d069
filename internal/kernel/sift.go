package kernel

import "math/bits"

// GoldenRatio is the multiplier that takes a farm hash to its register.
const GoldenRatio = 0x9e3779b97f4a7c15

// Cells are packed registers, a power of two in number. Each has a rank of six
// bits, above History bits that tell which of the next lower ranks were seen.
type Cells struct {
	Bytes   []byte
	Count   int
	History int
}

// CanSift reports whether Sift drops anything on this CPU.
func CanSift() bool { return active != nil && active.sift != nil }

// Sift returns, in order, the farm hashes that would change the cells as they
// stand, and up to seven others. They are stored in out, which needs room for all.
func Sift(out, hashes []uint64, cells Cells) []uint64 {
	out = out[:len(hashes)]
	n, whole := 0, len(hashes)&^7
	if CanSift() && whole > 0 && len(cells.Bytes) >= 4 {
		n = active.sift(&out[0], &hashes[0], whole, &cells.Bytes[0], len(cells.Bytes), bits.LeadingZeros64(uint64(cells.Count-1)), cells.History)
		hashes = hashes[whole:]
	}
	return append(out[:n], hashes...)
}
