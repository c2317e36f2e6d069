package kernel

import (
	"bytes"
	"math/bits"
	"slices"
	"unsafe"
)

const (
	// stride is how many bytes a Scanner looks at in one step. It keeps the work on
	// short lines in the level-1 cache.
	stride = 8 << 10
	// A Scanner takes steps until it has enoughMarks to fill some vectors.
	enoughMarks = 2 * group
	// MostMarks bounds the new marks that Next returns.
	MostMarks = stride + enoughMarks
)

// A Scanner finds the marks in a buffer: the positions of the bytes that
// belong to a small set. The zero value is ready for Reset.
type Scanner struct {
	buf     []byte
	next    int
	pending []int32 // the last mark that was returned, and any found after it
	set     [4]byte
	wide    bool // the set is not narrow
	usual   int  // a little over the marks for each block in the previous step
	marks   [1 + MostMarks + blockBytes]int32
}

// Reset starts a scan of buf, which must be under 2 GiB, for one to four bytes.
func (s *Scanner) Reset(buf []byte, set ...byte) {
	s.buf, s.next, s.pending, s.wide = buf, 0, append(s.marks[:0], -1), !isNarrow(set)
	for i := range s.set {
		s.set[i] = set[i%len(set)]
	}
}

// isNarrow reports whether a set is one ASCII byte, or two that differ in their low four
// bits, as line ends do.
func isNarrow(set []byte) bool {
	first, last := set[0], set[len(set)-1]
	return len(set) <= 2 && first|last < 0x80 && (first == last || first%16 != last%16)
}

// Next returns the mark before the next stretch of the buffer (-1 at the start)
// followed by at least one more, or nil at the end. The slice is valid until
// the next call.
func (s *Scanner) Next() []int32 {
	n := copy(s.marks[:], s.pending) - 1
	for s.next < len(s.buf) && n < enoughMarks {
		to := min(s.next+stride, len(s.buf))
		found := s.scan(s.marks[1+n:], s.next, to)
		s.usual, s.next, n = min(found*(blockBytes*9/8)/stride+1, blockBytes), to, n+found
	}
	if n <= 0 {
		s.pending = nil
		return nil
	}
	// The kernels are quickest on whole groups, so the rest waits for the next call.
	given := n
	if s.next < len(s.buf) {
		given -= n % group
	}
	s.pending = s.marks[given : n+1]
	return s.marks[:given+1]
}

func (s *Scanner) scan(out []int32, from, to int) int {
	n := 0
	if whole := (to - from) &^ (blockBytes - 1); active != nil && whole > 0 {
		find := &active.marks2
		if s.wide {
			find = &active.marks4
		}
		if kernel := find[min(s.usual/2, 1)]; kernel != nil {
			n = kernel(&out[0], &s.buf[0], from, from+whole, &s.set, s.usual)
			from += whole
		}
	}
	if from == to {
		return n
	}
	return n + marksGo(out[n:], s.buf[:to], from, s.set, s.usual)
}

// marksGo stores the marks of buf[from:], which is at most a stride, in out. It may
// scribble on one entry past them.
func marksGo(out []int32, buf []byte, from int, set [4]byte, usual int) int {
	// Most text has only one of the members, such as LF without CR.
	present := make([]byte, 0, len(set))
	for i, b := range set {
		if !slices.Contains(set[:i], b) && bytes.IndexByte(buf[from:], b) >= 0 {
			present = append(present, b)
		}
	}
	switch {
	case len(present) == 0:
		return 0
	case len(present) > 1:
		return mixedMarks(out, buf, from, present)
	case usual <= 2:
		return sparseMarks(out, buf, from, present[0])
	}
	n, whole := denseMarks(out, buf, from, Repeat(present[0]), lowBits), (len(buf)-from)&^7
	return n + sparseMarks(out[n:], buf, from+whole, present[0])
}

func sparseMarks(out []int32, buf []byte, from int, b byte) (n int) {
	for ; ; n++ {
		distance := bytes.IndexByte(buf[from:], b)
		if distance < 0 {
			return n
		}
		out[n] = int32(from + distance)
		from += distance + 1
	}
}

// denseMarks looks at whole words only. It stores a position for each, so that words
// with no mark and with one take the same branch. low is as for matchBlock.
//
//go:noinline
func denseMarks(out []int32, buf []byte, from int, pattern, low uint64) int {
	text, n := unsafe.Pointer(unsafe.SliceData(buf)), uint64(0)
	for at, last := from, len(buf)-8; at <= last; at += 8 {
		word := load64(text, at) ^ pattern
		found := ^(word&low + low | word | low)
		for {
			first := bits.TrailingZeros64(found)
			out[n] = int32(at + first>>3)
			n += uint64(first) & 1 // a flag is at an odd position, and none gives 64
			if found &= found - 1; found == 0 {
				break
			}
		}
	}
	return int(n)
}

func mixedMarks(out []int32, buf []byte, from int, set []byte) (n int) {
	var words [stride / blockBytes]uint64
	bitmap := words[:(len(buf)-from+blockBytes-1)/blockBytes]
	matchAny(bitmap, buf[from:], set)
	for block, found := range bitmap {
		n = storePositions(out, n, from+block*blockBytes, found)
	}
	return n
}

// storePositions stores base plus the position of each set bit, from out[n] on, and
// returns the new n.
func storePositions(out []int32, n, base int, found uint64) int {
	for ; found != 0; found &= found - 1 {
		out[n] = int32(base + bits.TrailingZeros64(found))
		n++
	}
	return n
}

// lowBits has all but the top bit of each byte.
const lowBits = 0x7f7f7f7f7f7f7f7f

// Repeat returns a word with b in each of its bytes.
func Repeat(b byte) uint64 { return uint64(b) * 0x0101010101010101 }

// ZeroBytes returns a word with the top bit set in just those bytes that are
// zero in word.
func ZeroBytes(word uint64) uint64 {
	return ^((word&lowBits + lowBits) | word | lowBits)
}
