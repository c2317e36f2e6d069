package input

import (
	"errors"
	"io"
	"sync"
	"time"
)

// ranges is the Chunker for a plain file, whose parts the workers map or read at
// the same time.
//
// Each line goes to the part in which it starts. Lines that start after the file
// was opened are left out.
type ranges struct {
	Framing
	file       io.ReaderAt
	mapper     *mapper // nil if the file can only be read
	start, end int64

	mutex   sync.Mutex
	claimed int64 // bytes, from start
	parts   int
	// region is the latest to be mapped, of which chunksLeft have not been claimed.
	region     *region
	chunksLeft int64
}

// overhang is read past a part's end in the hope of finishing its last line.
const overhang = 1 << 10

// mappedOverhang is the same for a mapping, where it costs less.
func (r *ranges) mappedOverhang() int64 { return int64(r.ChunkSize/16 + 1) }

// A part is a stretch of the file that becomes one chunk.
type part struct {
	index    int
	from, to int64
	chunks   int64
	// region is nil for a part that is to be read.
	region *region
}

// claim takes the next part. The last ones are always read, which tells whether
// the file has shrunk.
func (r *ranges) claim() (p part, ok bool) {
	size := int64(r.ChunkSize)
	if r.Width > 0 {
		size = max(size/int64(r.Width), 1) * int64(r.Width)
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	p = part{index: r.parts, from: r.start + r.claimed, chunks: 1}
	if r.chunksLeft == 0 && r.mapper != nil {
		r.mayOpenRegion(p.from, size)
	}
	if r.chunksLeft > 0 {
		p.region = r.region
		if !r.SmallChunks {
			p.chunks = r.chunksLeft
		}
		r.chunksLeft -= p.chunks
	}
	p.to = min(p.from+p.chunks*size, r.end)
	r.parts, r.claimed = r.parts+1, p.to-r.start
	return p, p.from < r.end
}

// mayOpenRegion has the next region mapped, if the file has that much left and the chooser says so.
func (r *ranges) mayOpenRegion(from, chunkSize int64) {
	to := from + r.mapper.sampleChunks*chunkSize + r.mappedOverhang()
	if to > r.end || r.mapper.next() != mapping {
		return
	}
	r.region, r.chunksLeft = &region{from: max(from-1, 0), to: to}, r.mapper.sampleChunks
	if r.SmallChunks {
		r.region.partsLeft.Store(r.chunksLeft)
	} else {
		r.region.partsLeft.Store(1)
	}
}

func (r *ranges) Next(buf *[]byte, use func(Chunk)) bool {
	p, ok := r.claim()
	if !ok {
		return false
	}
	if r.Width == 0 {
		p.from = max(p.from-1, r.start) // the byte before the part tells whether a line starts with it
	}
	switch start := time.Now(); {
	case r.mapper == nil:
		r.read(p, buf, use)
	case p.region == nil:
		r.read(p, buf, use)
		r.mapper.record(reading, p.chunks, time.Since(start))
	case r.lend(p, use):
		r.mapper.record(mapping, p.chunks, time.Since(start))
	default:
		r.mapper.mappingFailed()
		r.read(p, buf, use)
	}
	return true
}

func (r *ranges) read(p part, buf *[]byte, use func(Chunk)) {
	chunk := Chunk{Index: p.index, Last: p.to == r.end}
	if r.Width > 0 {
		r.readIntegers(&chunk, buf, p.from, p.to)
	} else {
		r.readLines(&chunk, buf, p.from, p.to)
	}
	use(chunk)
}

// lend passes use the part in place, if its last line ends soon enough.
func (r *ranges) lend(p part, use func(Chunk)) bool {
	return r.mapper.lend(p.region, p.from, p.to+r.mappedOverhang(), func(data []byte) bool {
		begin, end := 0, int(p.to-p.from)
		if r.Width == 0 {
			rest := r.Ends.First(data[end-1:])
			if begin = r.firstLine(data[:end], p.index); begin < 0 || rest < 0 {
				return false
			}
			end += rest
		}
		use(Chunk{Data: data[begin:end:end], Index: p.index, mapped: r.mapper})
		return true
	})
}

// firstLine returns where the first line of a part starts, or -1 if the part
// lies within a line that an earlier one has.
func (r *ranges) firstLine(data []byte, index int) int {
	if index == 0 {
		return 0
	}
	end := r.Ends.First(data[:len(data)-1])
	if end < 0 {
		return -1
	}
	return r.Ends.After(data, end)
}

// readMore appends up to n of the bytes that follow data, which starts at from.
func (r *ranges) readMore(data []byte, from int64, n int) (longer []byte, atEOF bool, err error) {
	got, err := r.file.ReadAt(data[len(data):len(data)+n], from+int64(len(data)))
	if errors.Is(err, io.EOF) {
		return data[:len(data)+got], true, nil
	}
	return data[:len(data)+got], false, asReadError(Cause(err))
}

func (r *ranges) readIntegers(chunk *Chunk, buf *[]byte, from, to int64) {
	data, _, err := r.readMore(alignedBuffer(buf, int(to-from), from), from, int(to-from))
	chunk.Data, chunk.Shrunk, chunk.Err = data[:len(data)-len(data)%r.Width], len(data) < int(to-from), err
	if err == nil && len(data)%r.Width != 0 {
		chunk.Err = errPartialInteger(from+int64(len(data))-r.start, r.Width)
	}
}

func (r *ranges) readLines(chunk *Chunk, buf *[]byte, from, to int64) {
	own := int(to - from)
	data, atEOF, err := r.readMore(alignedBuffer(buf, max(own, r.ChunkSize+1)+overhang+1, from), from, own+overhang)
	if err != nil {
		chunk.Err = err
		return
	}
	if len(data) < own {
		chunk.Shrunk, own = true, len(data)
	}
	if own == 0 {
		return
	}

	begin := r.firstLine(data[:own], chunk.Index)
	if begin < 0 {
		return
	}
	for searched := own - 1; ; {
		if at := r.Ends.First(data[searched:]); at >= 0 {
			chunk.Data = data[begin : searched+at+1]
			return
		}
		lineStart := max(begin, r.Ends.Last(data[:min(own, len(data))])+1)
		if atEOF && from+int64(len(data)) < r.end {
			chunk.Data, chunk.Shrunk = data[begin:lineStart], true // the last line is torn
			return
		} else if atEOF {
			chunk.Data = r.endLine(data[begin:])
			return
		}
		var removed int
		data, removed = r.shortenNULs(data, lineStart)
		from += int64(removed)
		room := r.MaxLine + 1 - (len(data) - lineStart)
		if room <= 0 {
			chunk.Data, chunk.Err = data[begin:lineStart], ErrLongLine
			return
		}
		searched, room = len(data), min(room, max(len(data), r.ChunkSize))
		if data, atEOF, chunk.Err = r.readMore(grow(buf, data, room), from, room); chunk.Err != nil {
			return
		}
	}
}
