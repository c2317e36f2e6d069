//go:build !purego

package kernel

// supported lists the one set that every arm64 CPU has. NEON has only two lanes
// and no 64-bit multiplication, so hashing is left to plain Go.
func supported() []*vectorSet {
	return []*vectorSet{{
		name:      "neon",
		marks2:    [2]marksFunc{marks2SparseNEON, marks2DenseNEON},
		marks4:    [2]marksFunc{marks4SparseNEON, marks4DenseNEON},
		classify:  classifyNEON,
		splitRows: splitRowsNEON,
	}}
}

//go:noescape
func marks2SparseNEON(out *int32, buf *byte, from, to int, set *[4]byte, usual int) int

//go:noescape
func marks2DenseNEON(out *int32, buf *byte, from, to int, set *[4]byte, usual int) int

//go:noescape
func marks4SparseNEON(out *int32, buf *byte, from, to int, set *[4]byte, usual int) int

//go:noescape
func marks4DenseNEON(out *int32, buf *byte, from, to int, set *[4]byte, usual int) int

//go:noescape
func classifyNEON(either, third, fourth *uint64, buf *byte, blocks int, set *[4]byte)

//go:noescape
func splitRowsNEON(stops, rowEnds *int32, buf *byte, from, to int, set *[4]byte, quoteMask uint64) (rows int)

//go:noescape
func prefetchLine(line *byte)

//go:noescape
func prefetchByte(at *byte)
