package sketch

import (
	"encoding/binary"

	"github.com/hlllcount/hlllcount/internal/hashspec"
	"github.com/hlllcount/hlllcount/internal/packed"
)

const registerBits = 6

// sixBits is the store of plain HyperLogLog.
type sixBits struct {
	*histogram
	cells packed.Array
}

func newSixBits(t *histogram) store { return &sixBits{t, packed.NewArray(t.size, registerBits)} }

func (s *sixBits) raise(register int, rank uint8) {
	if old := s.cells.Get(register); rank > old {
		s.cells.Set(register, rank)
		s.move(old, rank)
	}
}

// addQuickly is the inner loop of most counts, so it works on the packed bytes directly. It
// stops at a hash of the last register, which has no byte after it.
func (s *sixBits) addQuickly(hashes []uint64) []uint64 {
	data, shift := s.cells.Bytes(), farmShift(s.size)
	for i, hash := range hashes {
		bit := hash * goldenRatio >> shift * registerBits
		at := bit / 8
		if at+2 > uint64(len(data)) {
			return hashes[i:]
		}
		pair := binary.LittleEndian.Uint16(data[at : at+2 : at+2])
		old := uint8(pair>>(bit%8)) % ranks
		if hash > rankCeiling(old) {
			continue
		}
		_, rank := hashspec.SplitNative(hash, 0)
		if rank = min(rank, s.top); rank > old {
			binary.LittleEndian.PutUint16(data[at:at+2:at+2], pair^uint16(old^rank)<<(bit%8))
			s.move(old, rank)
		}
	}
	return nil
}

func (s *sixBits) settle() {}

func (s *sixBits) open() valueReader { return s }

func (s *sixBits) read(from int, dst []uint8) { s.cells.Unpack(from, dst) }

func (s *sixBits) fill(src valueReader) { eachWindow(s.size, src, s.cells.Pack) }

func (s *sixBits) stats() Stats { return Stats{Bits: registerBits * s.size} }

func (s *sixBits) appendLayout(dst []byte) []byte { return append(dst, s.cells.Bytes()...) }

func (s *sixBits) setLayout(data []byte) error {
	if err := s.cells.Load(data); err != nil {
		return err
	}
	return s.recount(s)
}
