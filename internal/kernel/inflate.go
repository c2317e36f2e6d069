package kernel

import (
	"encoding/binary"
	"unsafe"
)

// A Code tells what a Huffman code of DEFLATE means. From the lowest bit up it holds how many bits
// it takes with its extra ones (8 bits), how many without (4), some flags (4), its value before the
// extra bits are added (15), and CodeLiteral. One with no flag is a length or a distance.
type Code uint32

// The flags of a Code. CodeEnd and CodeLink come with CodeSpecial, which alone stands for no symbol.
const (
	CodeEnd     Code = 1 << 13
	CodeLink    Code = 1 << 14 // to a second table, at the value, for the codes that are too long
	CodeSpecial Code = 1 << 15
	CodeLiteral Code = 1 << 31
)

// NewCode returns a code that lacks its own length.
func NewCode(flags Code, value, extraBits int) Code { return flags | Code(value<<16|extraBits) }

// WithLength gives a code the number of its own bits.
func (c Code) WithLength(bits int) Code { return c + Code(bits<<8|bits) }

// Bits returns how many a code takes with its extra ones.
func (c Code) Bits() uint { return uint(c & 63) }

// Value takes the next bits of the stream, from the code's first on.
func (c Code) Value(next uint64) int {
	return int(c>>16&0x7fff) + int(next&(1<<c.Bits()-1)>>(c>>8&15))
}

// The bits that index the first table of codes, and any second one.
const (
	LongestCode    = 15
	FirstCodeBits  = 10
	SecondCodeBits = LongestCode - FirstCodeBits
)

// A CodeTable is indexed by the next bits of the stream. A complete code of 288
// symbols needs at most 144 second tables.
type CodeTable [1 << 13]Code

// Find returns the code that some bits start with.
func (t *CodeTable) Find(next uint64) Code {
	c := t[next%(1<<FirstCodeBits)]
	if c&CodeLink != 0 {
		c = t[(uint64(c>>16)+next>>FirstCodeBits%(1<<SecondCodeBits))%uint64(len(t))]
	}
	return c
}

// An Inflater is where the decoding of a block has come to.
type Inflater struct {
	// Bits holds Count unread bits, at most 63, and zeros above them.
	Bits  uint64
	Count uint
	// In is the next byte of the input, and Out that of the output. A match may reach back to Oldest.
	In, Out, Oldest int
}

// InflateSlack is the room that Inflate needs past the limit of its output, for the last
// match and for copying past its end.
const InflateSlack = 512

// inflateMargin is how many bytes of input one round may read.
const inflateMargin = 24

// Inflate decodes literals and matches. It stops ahead of any other symbol, near the end of in, and soon
// after the last InflateSlack bytes of out have begun. It returns false for a match with a wrong
// distance, after which s means nothing but for Out.
func (s *Inflater) Inflate(in, out []byte, lengths, distances *CodeTable) (ok bool) {
	if active != nil && active.inflate != nil && s.In+inflateMargin <= len(in) && s.Out+InflateSlack < len(out) {
		_, _ = in[s.In], out[s.Oldest:s.Out]
		state, lengthCodes, distanceCodes := (*[5]uint64)(unsafe.Pointer(s)), (*uint32)(&lengths[0]), (*uint32)(&distances[0])
		ok = active.inflate(state, &in[0], len(in)-inflateMargin, &out[0], len(out)-InflateSlack, lengthCodes, distanceCodes)
		if s.Bits &= 1<<s.Count - 1; !ok {
			return false
		}
	}
	return s.inflateGo(in, out, lengths, distances)
}

func (s *Inflater) inflateGo(in, out []byte, lengths, distances *CodeTable) (ok bool) {
	bits, count, at, end := s.Bits, s.Count, s.In, s.Out
	for at+8 <= len(in) && end+InflateSlack < len(out) {
		// This leaves 56 bits or more, and a match takes at most 48.
		bits |= binary.LittleEndian.Uint64(in[at:at+8:at+8]) << (count & 63)
		at, count = at+int(^count&63/8), count|56

		c := lengths.Find(bits)
		if c&CodeLiteral != 0 {
			out[end] = byte(c >> 16)
			bits, count, end = bits>>c.Bits(), count-c.Bits(), end+1
			continue
		}
		if c&CodeSpecial != 0 {
			break
		}
		rest := bits >> c.Bits()
		d := distances.Find(rest)
		from, to := end-d.Value(rest), end
		if d&CodeSpecial != 0 || from < s.Oldest {
			s.Out = end
			return false
		}
		end += c.Value(bits)
		bits, count = rest>>d.Bits(), count-c.Bits()-d.Bits()

		if to-from >= 32 {
			for ; to < end; to, from = to+32, from+32 {
				dst, src := (*[32]byte)(out[to:to+32]), (*[32]byte)(out[from:from+32])
				*(*[16]byte)(dst[:]), *(*[16]byte)(dst[16:]) = *(*[16]byte)(src[:]), *(*[16]byte)(src[16:])
			}
			continue
		}
		for to < end { // the match overlaps itself, and each copy doubles its reach
			to += copy(out[to:end], out[from:to])
		}
	}
	s.Bits, s.Count, s.In, s.Out = bits&(1<<count-1), count, at, end
	return true
}
