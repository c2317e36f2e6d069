package kernel

import (
	"encoding/binary"
	"unicode/utf8"
)

// IsASCII reports whether no byte of a text has its top bit set.
func IsASCII(text []byte) bool {
	if whole := len(text) &^ (blockBytes - 1); active != nil && active.isASCII != nil && whole > 0 {
		if !active.isASCII(&text[0], whole) {
			return false
		}
		text = text[whole:]
	}
	for le := binary.LittleEndian; len(text) >= blockBytes; text = text[blockBytes:] {
		all := le.Uint64(text) | le.Uint64(text[8:]) | le.Uint64(text[16:]) | le.Uint64(text[24:]) |
			le.Uint64(text[32:]) | le.Uint64(text[40:]) | le.Uint64(text[48:]) | le.Uint64(text[56:])
		if all&^lowBits != 0 {
			return false
		}
	}
	var all byte
	for _, c := range text {
		all |= c
	}
	return all < utf8.RuneSelf
}
