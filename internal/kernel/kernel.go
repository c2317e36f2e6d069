// Package kernel holds the inner loops of counting: inflating, finding separators and
// literals, splitting and joining fields, and hashing many items at once while dropping
// those that cannot matter.
//
// Each loop has a plain Go version that defines its result. AVX2, AVX-512 or
// NEON code does the bulk of the work and leaves the edges to that version.
// The purego build tag leaves the assembly out.
package kernel

import (
	"sync/atomic"
	"unsafe"
)

//go:generate go run -C _generate . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

// A vectorSet is the assembly for one instruction set. Any kernel may be nil, and
// plain Go then does its work.
type vectorSet struct {
	name string

	// marks2 is for the sets that isNarrow accepts, and marks4 for any. Each holds one
	// function for sparse marks and one for dense.
	marks2, marks4 [2]marksFunc

	classify func(either, third, fourth *uint64, buf *byte, blocks int, set *[4]byte)

	// splitRows takes a multiple of blockBytes. set has two line ends, the separator
	// and the quote, which counts only where quoteMask has ones.
	splitRows func(stops, rowEnds *int32, buf *byte, from, to int, set *[4]byte, quoteMask uint64) (rows int)

	// pickStops takes the same, and returns how many stops it has stored before the
	// first fault. overFour says that a block often has more than four to store.
	pickStops func(stops *int32, buf *byte, from, to int, set *[4]byte, quoteMask uint64, phases *[4]uint64, overFour bool) (stored int, unquoted, ascii bool)

	// splitLog takes lines that have logMargin bytes after them.
	splitLog func(stops *[16]int32, text *byte, lines *[3]int32, count int, least, most *[32]byte, last int, splitsRequest bool) (taken int, others uint64)

	// joinCSV writes from dst[at] on, and up to joinMargin bytes past room. It also stops
	// where that is too little, or where a value has no spare capacity.
	joinCSV func(dst *byte, at, room int, stops *int32, values *[]byte, first int, ends *int32, count int) (taken int)

	// matchJSON may read JSONMargin bytes past the model and a line.
	matchJSON func(steps *[66]int32, count int, model, text *byte, lines *[3]int32, tried uint64) (matched, escaped uint64)

	// inflate takes an Inflater, and starts no round after lastIn or from outLimit on.
	inflate func(state *[5]uint64, in *byte, lastIn int, out *byte, outLimit int, lengths, distances *uint32) (ok bool)

	// findPrefix tries a multiple of 32 positions, and returns that number if none will do.
	findPrefix func(halves *[PrefixSize][2][16]byte, text *byte, positions int) int

	// isASCII takes a multiple of blockBytes that is not 0.
	isASCII func(text *byte, size int) bool

	// shortLines hashes count lines, a multiple of group. It stops a little before one
	// that is over 16 bytes long, and may stop before one that is under 8. It may read
	// up to margin bytes around a line, and one mark past the last.
	shortLines func(out *uint64, buf *byte, marks *int32, count int, ceiling uint64, skipLen int) (done, kept, skipped int)

	farm itemsFunc
	// longLines, unless nil, takes its place for lines of over 64 bytes on average. It
	// slows the core, so it is not used beside decompression.
	longLines itemsFunc
	foreign   [foreignCount]itemsFunc
	// scalarKeys says that those are to take only lines.
	scalarKeys bool
	// sip is an itemsFunc with a key.
	sip func(out *uint64, keys *[]byte, buf *byte, marks *int32, count int, ceiling uint64, skipLen int, key *[2]uint64) (kept, skipped int)

	ints intsFunc
	// A foreign one may be nil, and so may filter.
	foreignInts [foreignCount]intsFunc
	filter      func(out, hashes *uint64, groups int, mask, lowest uint64) (kept int)

	// sift takes a multiple of eight hashes.
	sift func(out, hashes *uint64, count int, cells *byte, size, shift, history int) (kept int)

	// raise takes a multiple of blockBytes that is not 0.
	raise func(values, others *byte, size int)
}

// A marksFunc scans buf[from:to], a multiple of blockBytes long, whose blocks
// seldom have more than usual marks. It may scribble on up to blockBytes entries
// past those that it reports.
type marksFunc func(out *int32, buf *byte, from, to int, set *[4]byte, usual int) int

// An intsFunc hashes groups of integers, and leaves out the hashes above ceiling.
type intsFunc func(out, items *uint64, groups int, ceiling uint64) (kept int)

// An itemsFunc hashes count keys, or if those are nil the lines between the marks
// of buf. It leaves out the hashes above ceiling, and lines of skipLen bytes.
// It may decline long items, by keeping -1.
type itemsFunc func(out *uint64, keys *[]byte, buf *byte, marks *int32, count int, ceiling uint64, skipLen int) (kept, skipped int)

const (
	blockBytes = 64
	group      = 64
	margin     = 128
)

// active is the best set that the CPU has, or nil for plain Go.
var active = func() *vectorSet {
	if sets := supported(); len(sets) > 0 {
		return sets[0]
	}
	return nil
}()

var decompressing atomic.Bool

// NoteDecompression says that most of the process's time goes to that from now on.
// It changes no result, only which kernels are chosen.
func NoteDecompression() { decompressing.Store(true) }

// Name returns the instruction set in use: "avx512", "avx2", "neon" or "go".
func Name() string {
	if active == nil {
		return "go"
	}
	return active.name
}

// Prefetch asks for input that lies some way past a line, as the assembly does.
// A loop in Go that calls it for each line overlaps its work with the wait for memory.
func Prefetch(line []byte) {
	if len(line) > blockBytes {
		prefetchLine(&line[0])
	}
}

// Fetch starts to bring a value into the cache, and does not wait for it.
func Fetch[T any](value *T) { prefetchByte((*byte)(unsafe.Pointer(value))) }

// FetchAll brings some memory into the cache. It reads it in order, which lets the
// processor fetch ahead by itself.
//
//go:noinline
func FetchAll(memory []byte) (sum byte) {
	for ; len(memory) >= 4*blockBytes; memory = memory[4*blockBytes:] {
		sum += memory[0] + memory[blockBytes] + memory[2*blockBytes] + memory[3*blockBytes]
	}
	return sum
}

// Zeroed is make for memory that will be read before it is written. Fresh memory that
// is read first gets the system's shared page of zeros, and the first write then has
// to interrupt every other core. Writing it at once spares that.
func Zeroed[T any](size int) []T {
	memory := make([]T, size)
	clear(memory)
	return memory
}
