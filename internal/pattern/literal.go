package pattern

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// A literal is some text to look for. It is valid UTF-8, and not empty.
type literal struct {
	text []byte
	// caseBits is nil if case matters. Otherwise it has the bit that tells the cases apart
	// for each ASCII letter of text, which is in lower case, and 0 for the other bytes.
	caseBits []byte
}

const caseBit = 'a' - 'A'

// newLiteral fails if comparing bytes would not do: U+FFFD also matches any byte that is
// not UTF-8, and the cases of a letter outside ASCII differ in more than a bit.
func newLiteral(re *syntax.Regexp) (l literal, ok bool) {
	folds := re.Flags&syntax.FoldCase != 0
	for _, r := range re.Rune {
		if r == utf8.RuneError || !utf8.ValidRune(r) || folds && r >= utf8.RuneSelf && unicode.SimpleFold(r) != r {
			return l, false
		}
	}
	if l.text = []byte(string(re.Rune)); folds {
		l.caseBits = make([]byte, len(l.text))
		for i, c := range l.text {
			if (c|caseBit)-'a' < 26 {
				l.text[i], l.caseBits[i] = c|caseBit, caseBit
			}
		}
	}
	return l, len(l.text) > 0
}

// foldsKOrS reports whether an expression has a literal k or s whose case is ignored.
func foldsKOrS(re *syntax.Regexp) bool {
	if re.Op == syntax.OpLiteral && re.Flags&syntax.FoldCase != 0 {
		return bytes.ContainsAny([]byte(string(re.Rune)), "KSks")
	}
	return slices.ContainsFunc(re.Sub, foldsKOrS)
}

// hasOddKOrS reports whether a text has the Kelvin sign or the long s. They are the only
// letters outside ASCII that fold to one inside it, and a literal does not find them.
func hasOddKOrS(text []byte) bool {
	const kelvin, longS = "\u212a", "\u017f"
	return bytes.IndexByte(text, kelvin[0]) >= 0 && bytes.Contains(text, []byte(kelvin)) ||
		bytes.IndexByte(text, longS[0]) >= 0 && bytes.Contains(text, []byte(longS))
}

// allows reports whether a byte can stand at a place in the literal.
func (l *literal) allows(place int, c byte) bool {
	if l.caseBits != nil {
		c |= l.caseBits[place]
	}
	return c == l.text[place]
}

func (l *literal) followedBy(next *literal) literal {
	joined := literal{text: slices.Concat(l.text, next.text)}
	if l.caseBits != nil || next.caseBits != nil {
		joined.caseBits = make([]byte, len(joined.text))
		copy(joined.caseBits, l.caseBits)
		copy(joined.caseBits[len(l.text):], next.caseBits)
	}
	return joined
}

// starts reports whether a text starts with the literal.
func (l *literal) starts(text []byte) bool {
	if l.caseBits == nil || len(text) < len(l.text) {
		return bytes.HasPrefix(text, l.text)
	}
	for i, c := range l.text {
		if text[i]|l.caseBits[i] != c {
			return false
		}
	}
	return true
}

// eachByte times a byte is a word of eight such bytes.
const eachByte = 0x0101010101010101

// index returns where the literal first is in a text, or -1.
func (l *literal) index(text []byte) int {
	if l.caseBits == nil {
		return indexExact(text, l.text)
	}
	last := len(l.text) - 1
	for at := 0; at+last < len(text); at++ {
		at += skipToEnds(text[at:], text[at+last:], l.text[0], l.text[last])
		if l.starts(text[at:]) {
			return at
		}
	}
	return -1
}

// skipToEnds returns a place before which heads never has head where tails has tail, in any
// case. It tries 16 places at once, so it stops short of the last few.
func skipToEnds(heads, tails []byte, head, tail byte) (at int) {
	const caseBits, highBits = caseBit * eachByte, 0x80 * eachByte
	le, h, t := binary.LittleEndian, uint64(head)*eachByte, uint64(tail)*eachByte
	for heads = heads[:len(tails)]; at <= len(tails)-16; at += 16 {
		x, y := (*[16]byte)(heads[at:at+16]), (*[16]byte)(tails[at:at+16])
		// A byte of these is zero where both ends agree.
		a := ((le.Uint64(x[:]) ^ h) | (le.Uint64(y[:]) ^ t)) &^ (caseBits | highBits)
		b := ((le.Uint64(x[8:]) ^ h) | (le.Uint64(y[8:]) ^ t)) &^ (caseBits | highBits)
		a, b = (a-eachByte)&highBits, (b-eachByte)&highBits
		if a != 0 {
			return at + bits.TrailingZeros64(a)/8
		}
		if b != 0 {
			return at + 8 + bits.TrailingZeros64(b)/8
		}
	}
	return at
}

// indexExact is bytes.Index, but slower to give up its search for the first byte alone,
// which is the faster way even if that byte comes once in 32.
func indexExact(text, wanted []byte) int {
	for at, misses := 0, 0; ; misses++ {
		if misses > 8+at/32 {
			if i := bytes.Index(text[at:], wanted); i >= 0 {
				return at + i
			}
			return -1
		}
		i := bytes.IndexByte(text[at:], wanted[0])
		if i < 0 {
			return -1
		}
		if at += i; bytes.HasPrefix(text[at:], wanted) {
			return at
		}
		at++
	}
}

// requiredLiterals returns literals of which each match holds one, or nil if it knows none.
func requiredLiterals(re *syntax.Regexp) (required []literal) {
	switch re.Op {
	case syntax.OpLiteral:
		if l, ok := newLiteral(re); ok {
			return []literal{l}
		}
	case syntax.OpCapture, syntax.OpPlus, syntax.OpRepeat:
		if re.Op != syntax.OpRepeat || re.Min > 0 {
			return requiredLiterals(re.Sub[0])
		}
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			if its := requiredLiterals(sub); shortest(its) > shortest(required) {
				required = its
			}
		}
	case syntax.OpAlternate:
		return ofAlternatives(re, requiredLiterals, mostLiterals)
	default:
	}
	return required
}

// shortest returns the length of the shortest literal, or 0 if there are none.
func shortest(literals []literal) (length int) {
	for i, l := range literals {
		if i == 0 || len(l.text) < length {
			length = len(l.text)
		}
	}
	return length
}
