package kernel

import (
	"slices"

	"github.com/dchest/siphash"
)

// A SipKey is the two words of a key for SipHash-2-4.
type SipKey [2]uint64

// Hash returns the hash of one item. It defines the result of the other methods.
func (k *SipKey) Hash(item []byte) uint64 { return siphash.Hash(k[0], k[1], item) }

// HashLines is like the function of that name.
func (k *SipKey) HashLines(out []uint64, buf []byte, marks []int32, ceiling uint64, skipEmpty bool) (kept []uint64, skipped int) {
	out = out[:len(marks)-1]
	if active != nil && active.sip != nil && len(out) >= fewestInVector {
		n, skipped := active.sip(&out[0], nil, &buf[0], &marks[0], len(out), ceiling, skipLength(skipEmpty), (*[2]uint64)(k))
		if n >= 0 {
			return out[:n], skipped
		}
	}
	kept = out[:0]
	for i, end := range marks[1:] {
		if line := buf[marks[i]+1 : end]; len(line) == 0 && skipEmpty {
			skipped++
		} else if hash := k.Hash(line); hash <= ceiling {
			kept = append(kept, hash)
		}
	}
	return kept, skipped
}

// HashKeys is like the function of that name.
func (k *SipKey) HashKeys(out []uint64, keys [][]byte, ceiling uint64) []uint64 {
	out = slices.Grow(out, len(keys))
	if active != nil && active.sip != nil && len(keys) >= fewestInVector {
		room := out[len(out):cap(out)]
		if n, _ := active.sip(&room[0], &keys[0], nil, nil, len(keys), ceiling, -1, (*[2]uint64)(k)); n >= 0 {
			return out[:len(out)+n]
		}
	}
	for _, key := range keys {
		if hash := k.Hash(key); hash <= ceiling {
			out = append(out, hash)
		}
	}
	return out
}
