package hashspec

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// sipHash describes the sketches of any key, and cannot hash. WithKey gives one that can.
var sipHash = Spec{
	Name:        "siphash",
	Rule:        &nativeRule,
	WarmUpPer64: 4,
	NeedsKey:    true,
	Bytes:       func([]byte) uint64 { panic("hashing.SipHash hashes only in a sketch that has been given its key") },
}

// ShortestKey is the fewest bytes that a secret key may have.
const ShortestKey = 16

// WithKey returns the Spec that hashes with a secret, and the check value that sketches
// record of it. The check value is never 0, and tells nothing of the hashes.
func WithKey(secret []byte) (keyed *Spec, check uint64, err error) {
	if len(secret) < ShortestKey {
		return nil, 0, fmt.Errorf("a key needs at least %d bytes, and this has %d", ShortestKey, len(secret))
	}
	mac := hmac.New(sha256.New, secret)
	mac.Write([]byte("hlllcount key"))
	sum, word := mac.Sum(nil), binary.LittleEndian.Uint64
	key := &kernel.SipKey{word(sum), word(sum[8:])}

	keyed = new(sipHash)
	keyed.Bytes = key.Hash
	keyed.integer = func(item uint64) uint64 {
		var buf [8]byte
		binary.LittleEndian.PutUint64(buf[:], item)
		return key.Hash(buf[:])
	}
	keyed.hashLines = key.HashLines
	keyed.hashKeys = key.HashKeys
	return keyed, word(sum[16:]) | 1, nil
}
