package kernel

import (
	"math"
	"math/bits"
)

// A Dialect is the bytes that give a table its shape.
type Dialect struct {
	// Ends holds the bytes that end a row, or one such byte twice: LF, CR or NUL.
	Ends      [2]byte
	Separator byte
	// Quotes says that a double quote may open a field.
	Quotes bool
}

func (d Dialect) set() [4]byte { return [4]byte{d.Ends[0], d.Ends[1], d.Separator, '"'} }

func (d Dialect) quoteMask() uint64 {
	if d.Quotes {
		return math.MaxUint64
	}
	return 0
}

// SplitSlack is how much room SplitRows needs beyond one entry for each byte.
const SplitSlack = blockBytes + 16

// SplitRows finds the plain rows at the start of buf[from:to], and returns their
// number. A row is plain if it is one line, and each quote in it opens a field, ends
// a field or is doubled within one. It may leave out rows that end in the last 63 bytes.
//
// stops gets the position of the separator or line end after each field, and
// rowEnds, for each row, the number of stops up to its end. CR LF counts as two
// ends, with an empty row between them.
func SplitRows(stops, rowEnds []int32, buf []byte, from, to int, d Dialect) (rows int) {
	whole := (to - from) &^ (blockBytes - 1)
	if active == nil || active.splitRows == nil || whole == 0 {
		return splitRowsGo(stops, rowEnds, buf[:to], from, d)
	}
	_, _, _ = stops[whole+SplitSlack-1], rowEnds[whole+SplitSlack-1], buf[to-1]
	return active.splitRows(&stops[0], &rowEnds[0], &buf[0], from, from+whole, new(d.set()), d.quoteMask())
}

func splitRowsGo(stops, rowEnds []int32, buf []byte, from int, d Dialect) (rows int) {
	const mostBlocks = 32
	var ends, separators, quotes [mostBlocks]uint64
	state, found := quoteState{mayOpen: 1}, 0
	// The pieces start small, because the very first row may not be plain.
	for blocks := 2; from < len(buf); blocks = min(4*blocks, mostBlocks) {
		piece := buf[from:min(from+blocks*blockBytes, len(buf))]
		matchAny(ends[:blocks], piece, d.Ends[:])
		matchAny(separators[:blocks], piece, []byte{d.Separator})
		if d.Quotes {
			matchAny(quotes[:blocks], piece, []byte{'"'})
		}
		for i := range (len(piece) + blockBytes - 1) / blockBytes {
			blockStops, faults := state.next(ends[i], separators[i], quotes[i])
			for rest := ends[i] & (faults - 1) &^ faults; rest != 0; rest &= rest - 1 {
				rowEnds[rows] = int32(found + bits.OnesCount64(blockStops&(rest^(rest-1))))
				rows++
			}
			found = storePositions(stops, found, from+i*blockBytes, blockStops)
			if faults != 0 {
				return rows
			}
		}
		from += len(piece)
	}
	return rows
}

// A quoteState is what the last byte of a block means for the next block.
type quoteState struct {
	inQuotes   uint64 // all ones or 0
	mayOpen    uint64 // 1 after a stop or a closing quote
	justClosed uint64 // 1 after a closing quote
}

// next takes the bitmaps of a block. It returns the bytes that end a field, and those
// that make a row other than plain.
func (s *quoteState) next(ends, separators, quotes uint64) (stops, faults uint64) {
	// A byte is quoted if the quotes up to and including it are odd in number.
	quoted := quotes ^ quotes<<1
	quoted ^= quoted << 2
	quoted ^= quoted << 4
	quoted ^= quoted << 8
	quoted ^= quoted << 16
	quoted ^= quoted<<32 ^ s.inQuotes
	stops = (ends | separators) &^ quoted

	// A closing quote needs a stop or a quote after it, and an opening one a stop
	// or a closing one before it. No line end may be quoted.
	closing := quotes &^ quoted
	faults = (closing<<1 | s.justClosed) &^ (stops | quotes)
	faults |= (quotes&^((closing|stops)<<1|s.mayOpen) | ends) & quoted
	s.inQuotes, s.mayOpen, s.justClosed = -(quoted >> 63), (closing|stops)>>63, closing>>63
	return stops, faults
}
