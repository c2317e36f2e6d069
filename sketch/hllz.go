package sketch

import (
	"fmt"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/hlllcount/hlllcount/internal/packed"
)

// zipped is the store that keeps a byte for each register in a Zstandard frame.
// Recompressing at each change would be thousands of times slower than plain
// HyperLogLog, so updates wait in a buffer of one bit for each register.
type zipped struct {
	*histogram
	frame   []byte   // nil while every register is zero
	pending []uint32 // register<<8 | rank, in order of arrival
}

func newZipped(t *histogram) store { return &zipped{histogram: t} }

// The codecs are large, so all sketches share them. Neither constructor can
// fail with these options.
var (
	zstdEncoder = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderCRC(false),
			zstd.WithAllLitEntropyCompression(true), zstd.WithSingleSegment(true), zstd.WithLowerEncoderMem(true))
		return encoder
	})
	zstdDecoder = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxMemory(2*maxRegisters))
		return decoder
	})
	zipScratch = sync.Pool{New: func() any { return new([2][]byte) }}
)

func (z *zipped) addQuickly(hashes []uint64) []uint64 { return hashes }

func (z *zipped) raise(register int, rank uint8) {
	if z.pending == nil {
		z.pending = make([]uint32, 0, max(z.size/32, 16))
	}
	if z.pending = append(z.pending, uint32(register)<<8|uint32(rank)); len(z.pending) == cap(z.pending) {
		z.settle()
	}
}

func (z *zipped) settle() {
	if len(z.pending) == 0 {
		return
	}
	scratch := zipScratch.Get().(*[2][]byte)
	defer zipScratch.Put(scratch)
	if cap(scratch[0]) < z.size {
		scratch[0] = make([]byte, z.size)
	}
	values, changed := z.unzip(scratch[0][:z.size]), false
	for _, update := range z.pending {
		if old, rank := values[update>>8], uint8(update); rank > old {
			values[update>>8], changed = rank, true
			z.move(old, rank)
		}
	}
	z.pending = z.pending[:0]
	if changed {
		scratch[1] = zstdEncoder().EncodeAll(values, scratch[1][:0])
		z.frame = append(z.frame[:0], scratch[1]...)
	}
}

func (z *zipped) unzip(dst []uint8) []uint8 {
	if z.frame == nil {
		clear(dst)
		return dst
	}
	values, err := zstdDecoder().DecodeAll(z.frame, dst[:0])
	if err != nil {
		panic(fmt.Sprintf("sketch: a frame that was written here does not decode: %v", err))
	}
	return values
}

func (z *zipped) open() valueReader {
	z.settle()
	return byteValues(z.unzip(make([]uint8, z.size)))
}

func (z *zipped) fill(src valueReader) {
	z.frame = append([]byte(nil), zstdEncoder().EncodeAll(readAll(z.size, src), nil)...)
}

func (z *zipped) settledFrame() []byte {
	if z.settle(); z.frame == nil {
		z.fill(z.open())
	}
	return z.frame
}

func (z *zipped) stats() Stats { return Stats{Bits: 8 * len(z.settledFrame())} }

func (z *zipped) appendLayout(dst []byte) []byte { return append(dst, z.settledFrame()...) }

func (z *zipped) setLayout(data []byte) error {
	values, err := zstdDecoder().DecodeAll(data, make([]uint8, 0, z.size))
	if err != nil {
		return fmt.Errorf("the registers do not decompress: %w", err)
	}
	if len(values) != z.size {
		return packed.ErrLength
	}
	z.frame = append([]byte(nil), data...)
	return z.recount(byteValues(values))
}
