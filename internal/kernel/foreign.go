package kernel

import (
	"math"
	"math/bits"
)

// A Foreign names the kernel for another system's hash. Package hashspec has the plain
// Go that defines the hash, and takes over wherever a kernel declines: on a CPU without
// one, for very few items, and for long ones. The zero value declines everything.
type Foreign int

// The kernels. A hash need not have one.
const (
	Redis Foreign = iota + 1
	Postgres
	DataSketches
	BigQuery
	Trino
	ClickHouse
	foreignCount
)

func (f Foreign) run(out []uint64, keys *[]byte, buf *byte, marks *int32, skipLen int) (hashes []uint64, ok bool) {
	if active == nil || active.foreign[f] == nil {
		return nil, false
	}
	kept, _ := active.foreign[f](&out[0], keys, buf, marks, len(out), math.MaxUint64, skipLen)
	return out[:max(kept, 0)], kept >= 0
}

// HashKeys stores the hash of each key in out, which needs room for them.
func (f Foreign) HashKeys(out []uint64, keys [][]byte) (ok bool) {
	if takesKeys(keys) {
		_, ok = f.run(out[:len(keys)], &keys[0], nil, nil, -1)
	}
	return ok
}

// HashLines is like the function of that name, with no ceiling.
func (f Foreign) HashLines(out []uint64, buf []byte, marks []int32, skipEmpty bool) (hashes []uint64, ok bool) {
	if len(marks) <= fewestInVector || averageOver(marks, 64) {
		return nil, false
	}
	return f.run(out[:len(marks)-1], nil, &buf[0], &marks[0], skipLength(skipEmpty))
}

// HashInts stores the hashes of the first integers in out, which needs room for them
// and may be items itself. It returns how many it took.
func (f Foreign) HashInts(out, items []uint64) int {
	if active == nil || active.foreignInts[f] == nil || len(items) < group {
		return 0
	}
	return active.foreignInts[f](&out[:len(items)][0], &items[0], len(items)/group, math.MaxUint64)
}

// Filter returns, in order, the hashes that have no bit of mask set and are at least
// lowest. They are stored in out, which needs room for all.
func Filter(out, hashes []uint64, mask, lowest uint64) []uint64 {
	out = out[:len(hashes)]
	n := 0
	if groups := len(hashes) / group; active != nil && active.filter != nil && groups > 0 {
		n = active.filter(&out[0], &hashes[0], groups, mask, lowest)
		hashes = hashes[groups*group:]
	}
	for _, hash := range hashes {
		// A branch would often be mispredicted.
		_, under := bits.Sub64(hash, lowest, 0)
		out[n] = hash
		if hash&mask|under == 0 {
			n++
		}
	}
	return out[:n]
}
