package gunzip

import (
	"math/bits"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

const (
	longestCode = kernel.LongestCode
	firstBits   = kernel.FirstCodeBits
	secondBits  = kernel.SecondCodeBits
	mostSymbols = 288
)

// build fills a table from each symbol's code length, and reports whether
// those make a code. As zlib does, it allows none at all, or a single bit.
func build(t *kernel.CodeTable, lengths []uint8, meanings *[mostSymbols]kernel.Code) bool {
	var counts, places [longestCode + 1]uint16
	for _, length := range lengths {
		counts[length%16]++
	}
	used := 0
	for length := 1; length <= longestCode; length++ {
		used += int(counts[length]) << (longestCode - length)
		places[length] = places[length-1] + counts[length-1]
	}
	if used != 1<<longestCode && used != 0 && (used != 1<<(longestCode-1) || counts[1] != 1) {
		return false
	}
	// Codes are given out by length, and then by symbol.
	var sorted [mostSymbols]uint16
	for symbol, length := range lengths {
		sorted[places[length%16]] = uint16(symbol)
		places[length%16]++
	}

	// The first table starts with one slot, and is doubled for each length.
	t[0] = kernel.CodeSpecial
	symbols, next, free := sorted[counts[0]:], uint16(0), 1<<firstBits
	for length := 1; length <= longestCode; length++ {
		if size := 1 << (length - 1); length <= firstBits {
			copy(t[size:], t[:size])
		}
		for _, symbol := range symbols[:counts[length]] {
			slot, code := int(bits.Reverse16(next)>>(16-length)), meanings[symbol].WithLength(length)
			next++
			if length <= firstBits {
				t[slot] = code
				continue
			}
			link := &t[slot%(1<<firstBits)]
			if *link == kernel.CodeSpecial {
				*link = kernel.NewCode(kernel.CodeSpecial|kernel.CodeLink, free, 0)
				free += 1 << secondBits
			}
			second := t[link.Value(0):][:1<<secondBits]
			for slot >>= firstBits; slot < len(second); slot += 1 << (length - firstBits) {
				second[slot] = code
			}
		}
		symbols, next = symbols[counts[length]:], next<<1
	}
	return true
}

// The symbols below 256 of lengthMeanings are literals, which also serve for the code of the code lengths.
var lengthMeanings, distanceMeanings = meaningsOf(lengthMeaning), meaningsOf(distanceMeaning)

func meaningsOf(meaning func(symbol int) kernel.Code) (all [mostSymbols]kernel.Code) {
	for symbol := range all {
		all[symbol] = meaning(symbol)
	}
	return all
}

func lengthMeaning(symbol int) kernel.Code {
	switch code := symbol - 257; {
	case symbol < 256:
		return kernel.NewCode(kernel.CodeLiteral, symbol, 0)
	case symbol == 256:
		return kernel.CodeSpecial | kernel.CodeEnd
	case code < 4:
		return kernel.NewCode(0, 3+code, 0)
	case code < 28:
		return kernel.NewCode(0, 3+(4+code%4)<<(code/4-1), code/4-1)
	case code == 28:
		return kernel.NewCode(0, 258, 0)
	}
	return kernel.CodeSpecial
}

func distanceMeaning(symbol int) kernel.Code {
	switch {
	case symbol < 2:
		return kernel.NewCode(0, 1+symbol, 0)
	case symbol < 30:
		return kernel.NewCode(0, 1+(2+symbol%2)<<(symbol/2-1), symbol/2-1)
	}
	return kernel.CodeSpecial
}
