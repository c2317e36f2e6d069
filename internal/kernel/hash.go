package kernel

import (
	"math/bits"
	"slices"
	"unsafe"

	farm "github.com/dgryski/go-farm"
)

// HashLines hashes the lines between neighbouring marks of buf with FarmHash's
// Fingerprint64, and returns, in order, the hashes that are at most ceiling.
// They are stored in out, which needs room for every line. With skipEmpty,
// empty lines are counted in place of being hashed.
func HashLines(out []uint64, buf []byte, marks []int32, ceiling uint64, skipEmpty bool) (kept []uint64, skipped int) {
	lines, skipLen := len(marks)-1, skipLength(skipEmpty)
	out = out[:lines]
	if active == nil || active.shortLines == nil || averageOver(marks, 16) {
		n, skipped := anyLines(out, buf, marks, ceiling, skipLen)
		return out[:n], skipped
	}

	// The vector code takes the lines before safe, once they start past margin.
	safe := min(lines, cap(marks)-2)
	for safe > 0 && int(marks[safe])+margin > len(buf) {
		safe--
	}
	n, i, plain := 0, 0, group
	for i < lines {
		if count := (safe - i) &^ (group - 1); count > 0 && marks[i] >= margin {
			done, k, s := active.shortLines(&out[n], &buf[0], &marks[i], count, ceiling, skipLen)
			i, n, skipped = i+done, n+k, skipped+s
			// Where it takes few lines, stop asking so often.
			if plain *= 4; done >= group {
				plain = group
			}
		}
		to := min(i+plain, lines)
		k, s := anyLines(out[n:], buf, marks[i:to+1], ceiling, skipLen)
		i, n, skipped = to, n+k, skipped+s
	}
	return out[:n], skipped
}

func skipLength(skipEmpty bool) int {
	if skipEmpty {
		return 0
	}
	return -1
}

// fewestInVector is the fewest items that repay an itemsFunc, which works on 8 or 32 at a time.
const fewestInVector = 8

// averageOver reports whether the lines between some marks have over so many bytes on average.
func averageOver(marks []int32, bytes int) bool {
	lines := len(marks) - 1
	return int(marks[lines]-marks[0]) > lines*(bytes+1)
}

func anyLines(out []uint64, buf []byte, marks []int32, ceiling uint64, skipLen int) (kept, skipped int) {
	if count := len(marks) - 1; active != nil && active.farm != nil && count >= fewestInVector {
		kernel := active.farm
		if active.longLines != nil && !decompressing.Load() && averageOver(marks, 64) {
			kernel = active.longLines
		}
		if kept, skipped = kernel(&out[0], nil, &buf[0], &marks[0], count, ceiling, skipLen); kept >= 0 {
			return kept, skipped
		}
	}
	return linesGo(out, buf, marks, ceiling, skipLen)
}

func linesGo(out []uint64, buf []byte, marks []int32, ceiling uint64, skipLen int) (kept, skipped int) {
	for i := 1; i < len(marks); i++ {
		line := buf[marks[i-1]+1 : marks[i]]
		var hash uint64
		switch n := len(line); {
		case n > 64:
			Prefetch(line)
			hash = farmOver64(line)
		case n >= 4 && n <= 16:
			done, k := shortLinesGo(out[kept:], buf, marks[i-1:], ceiling)
			i, kept = i+done-1, kept+k
			continue
		case n == skipLen:
			skipped++
			continue
		default:
			hash = farm.Fingerprint64(line)
		}
		out[kept] = hash
		if hash <= ceiling {
			kept++
		}
	}
	return kept, skipped
}

// shortLinesGo hashes lines up to the first that is not 4 to 16 bytes long. It makes no
// calls, so that its values stay in registers, and checks bounds once for all lines.
func shortLinesGo(out []uint64, buf []byte, marks []int32, ceiling uint64) (done, kept int) {
	_, _ = buf[marks[0]+1:marks[len(marks)-1]], out[len(marks)-2]
	text, hashes := unsafe.Pointer(&buf[0]), unsafe.Pointer(&out[0])
	start, ends := int(marks[0])+1, marks[1:]
	for ; done < len(ends); done++ {
		end := int(ends[done])
		size := uint64(end - start)
		mul := farmK2 + 2*size
		var u, v uint64
		switch {
		case size-8 <= 8:
			u, v = farm8To16(load64(text, start), load64(text, end-8), mul)
		case size-4 < 4:
			u, v = size+load32(text, start)<<3, load32(text, end-4)
		default:
			return done, kept
		}
		hash := farmMix(u, v, mul)
		*(*uint64)(unsafe.Add(hashes, 8*kept)), start = hash, end+1
		if hash <= ceiling {
			kept++
		}
	}
	return done, kept
}

// HashKeys appends to out the Fingerprint64 of each key, if it is at most ceiling.
func HashKeys(out []uint64, keys [][]byte, ceiling uint64) []uint64 {
	n := len(out)
	out = slices.Grow(out, len(keys))[:n+len(keys)]
	if takesKeys(keys) && active.farm != nil {
		if kept, _ := active.farm(&out[n], &keys[0], nil, nil, len(keys), ceiling, -1); kept >= 0 {
			return out[:n+kept]
		}
	}
	for i := 0; i < len(keys); i++ {
		var hash uint64
		switch key := keys[i]; {
		case len(key) > 64:
			hash = farmOver64(key)
		case len(key) >= 4 && len(key) <= 16:
			done, kept := shortKeysGo(out[n:], keys[i:], ceiling)
			i, n = i+done-1, n+kept
			continue
		default:
			hash = farm.Fingerprint64(key)
		}
		out[n] = hash
		if hash <= ceiling {
			n++
		}
	}
	return out[:n]
}

// takesKeys reports whether an itemsFunc that multiplies is worth calling for some keys.
func takesKeys(keys [][]byte) bool {
	return active != nil && !active.scalarKeys && len(keys) >= fewestInVector
}

// shortKeysGo is shortLinesGo for keys.
func shortKeysGo(out []uint64, keys [][]byte, ceiling uint64) (done, kept int) {
	hashes := unsafe.Pointer(&out[:len(keys)][0])
	for i, key := range keys {
		text, size := unsafe.Pointer(unsafe.SliceData(key)), uint64(len(key))
		mul := farmK2 + 2*size
		var u, v uint64
		switch {
		case size-4 < 4:
			u, v = size+load32(text, 0)<<3, load32(text, len(key)-4)
		case size-8 <= 8:
			u, v = farm8To16(load64(text, 0), load64(text, len(key)-8), mul)
		default:
			return i, kept
		}
		hash := farmMix(u, v, mul)
		*(*uint64)(unsafe.Add(hashes, 8*kept)) = hash
		_, isOver := bits.Sub64(ceiling, hash, 0)
		kept += 1 - int(isOver)
	}
	return len(keys), kept
}

// HashInt is FarmHash's Fingerprint of a 64-bit integer.
func HashInt(x uint64) uint64 {
	const k = 0x9ddfea08eb382d69
	x *= k
	x = (x ^ x>>44) * k
	return (x ^ x>>41) * k
}

// HashInts returns, in order, those of the items' hashes that are at most
// ceiling. They are stored in out, which needs room for every item and may be
// items itself.
func HashInts(out, items []uint64, ceiling uint64) []uint64 {
	out = out[:len(items)]
	n := 0
	if groups := len(items) / group; active != nil && active.ints != nil && groups > 0 {
		n = active.ints(&out[0], &items[0], groups, ceiling)
		items = items[groups*group:]
	}
	for _, item := range items {
		hash := HashInt(item)
		out[n] = hash
		if hash <= ceiling {
			n++
		}
	}
	return out[:n]
}
