package input

import (
	"errors"
	"fmt"
	"io"
)

// DefaultChunkSize fits in a core's level-2 cache beside a sketch.
const DefaultChunkSize = 256 << 10

// Framing says how a file divides into records.
type Framing struct {
	// Width is the size of a binary record. If it is 0, records are text.
	Width int
	Ends  Ends
	// MaxLine is the longest line to hold in memory.
	MaxLine int
	// Cut, unless nil, finds whole records in text whose lines mean nothing.
	Cut CutFunc
	// ShortenNULs says that a run of NULs before a line is padding, and may be cut
	// short so that it does not count against MaxLine.
	ShortenNULs bool
	// ChunkSize, unless 0, replaces DefaultChunkSize.
	ChunkSize int
	// MapShares is the number of workers that share the mmap budget. With 0, or with
	// too many, the file is read and not mapped.
	MapShares int
	// SaveMemory says that the count needs memory of its own, so that less may be mapped.
	SaveMemory bool
	// SmallChunks says that a chunk of a mapped file must be no longer than one that is read, as
	// its reader goes over it twice.
	SmallChunks bool
	// Ordered says that the count depends on every item and its place, repeats too. A
	// chunk's items then wait in memory for their turn, so it must not be long.
	Ordered bool
}

// A CutFunc returns where the whole records at the start of data end, and what
// their reader must know of the text before them. It is called in order, with
// data starting at the last end that it returned.
type CutFunc func(data []byte, atEOF bool) (end int, context any)

// A Chunk is a run of whole records. If they are lines, each has its end.
type Chunk struct {
	Data []byte
	// Size is how many bytes of the file the chunk stands for, if it has no Data.
	Size int64
	// Index counts a file's chunks from 0, and Last marks the final one.
	Index int
	Last  bool
	// Context is what Framing.Cut returned for Data.
	Context any
	// Shrunk reports that the file ended sooner than it did when it was opened.
	Shrunk bool
	// Err is a fault that comes right after Data.
	Err error

	mapped *mapper
}

// Confirm returns only if Data has not changed. Data may be the file's own pages, so
// whatever is found in it must be confirmed before it is acted on.
func (c *Chunk) Confirm() {
	if c.mapped != nil {
		c.mapped.confirm()
	}
}

// A Chunker hands out a file's chunks, to any number of goroutines at once.
type Chunker interface {
	// Next calls use with the next chunk, and returns false if there is none. The
	// chunk's Data lasts only for the call. It may lie in *buf, which grows as needed.
	//
	// If the file changes or fails under the Data, use is broken off by a panic, at
	// the latest in Confirm. It is then called afresh, with a copy of what is there now.
	Next(buf *[]byte, use func(Chunk)) bool
}

// ErrLongLine is the fault of a record longer than Framing.MaxLine.
var ErrLongLine = errors.New("the line is too long")

func errPartialInteger(total int64, width int) error {
	return fmt.Errorf("it ends in part of an integer (%d of %d bytes at offset %d): check the file and --input",
		total%int64(width), width, total-total%int64(width))
}

// Chunks returns the file's unread bytes as chunks.
func (f *File) Chunks(framing Framing) Chunker {
	if framing.ChunkSize == 0 {
		framing.ChunkSize = DefaultChunkSize
	}
	// Small files go the other way as those under /proc misstate their size.
	if f.direct && framing.Cut == nil && f.size-f.start > int64(framing.ChunkSize) {
		f.ranges.Store(&ranges{Framing: framing, file: f.file, mapper: newMapper(f.file, framing), start: f.start, end: f.size})
		// Leave a shared descriptor where reading it through would have.
		_, _ = f.file.Seek(f.size, io.SeekStart)
		return f.ranges.Load()
	}
	return &stream{Framing: framing, src: f, start: f.start, regularFile: f.regular, uncompressed: f.direct}
}

// Failing returns a Chunker whose only chunk is a fault of the whole file.
func Failing(err error) Chunker {
	return &stream{Framing: Framing{Width: 1, ChunkSize: 1}, src: &peeker{err: err}}
}

// A readError is a fault that belongs to no line.
type readError struct{ error }

func (e readError) Unwrap() error { return e.error }

func asReadError(err error) error {
	if err == nil {
		return nil
	}
	return readError{err}
}

// IsReadError reports whether a Chunk's Err came from reading or decoding the
// file, rather than from the line after its Data.
func IsReadError(err error) bool {
	_, ok := errors.AsType[readError](err)
	return ok
}
