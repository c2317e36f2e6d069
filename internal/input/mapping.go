package input

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// A mapper lends out parts of a file straight from the page cache, for as long
// as the file stays as it is.
type mapper struct {
	file   *os.File
	opened stamp
	*chooser
}

// A stamp changes when a file is written to or truncated, before its bytes do.
type stamp struct{ size, seconds, nanoseconds int64 }

const (
	// Mapped pages count as a process's memory, so there is a budget of chunks.
	// Regions of very few chunks do not repay the unmapping.
	chunksMapped                 = 32
	fewestInRegion, mostInRegion = 4, 16
)

// regionChunks returns how many chunks to map at a time, or 0 if the file is to be read.
func (f *Framing) regionChunks() int {
	budget := chunksMapped
	if f.SaveMemory {
		budget /= 2
	}
	switch {
	case f.MapShares == 0 || budget/f.MapShares < fewestInRegion || f.SmallChunks && f.SaveMemory:
		return 0
	case f.SmallChunks: // the workers share two regions, and their readers need memory too
		return budget / 4
	}
	return min(budget/f.MapShares, mostInRegion)
}

// newMapper returns nil if the file is not to be mapped.
func newMapper(file *os.File, framing Framing) *mapper {
	opened, ok := stampOf(file)
	if !ok || framing.regionChunks() == 0 || os.Getenv("HLLLCOUNT_NO_MMAP") != "" {
		return nil
	}
	return &mapper{file: file, opened: opened, chooser: newChooser(int64(framing.regionChunks()))}
}

// fileChanged is the panic with which confirm breaks off the use of a part.
type fileChanged struct{}

func (m *mapper) isUnchanged() bool {
	now, ok := stampOf(m.file)
	return ok && now == m.opened
}

func (m *mapper) confirm() {
	if !m.isUnchanged() {
		panic(fileChanged{})
	}
}

// A region is a stretch of the file that is mapped once, for one part or for several.
type region struct {
	from, to int64
	mapOnce  sync.Once
	pages    []byte // nil if that failed, or the file had changed
	// partsLeft have not been lent and given back.
	partsLeft atomic.Int64
}

// lend calls use with a region's bytes from one offset in the file to another, and reports
// whether that went through. It does not if use declines them, or if the file has
// changed or fails.
func (m *mapper) lend(r *region, from, to int64, use func(data []byte) bool) bool {
	base := r.from - r.from%int64(os.Getpagesize())
	r.mapOnce.Do(func() {
		if m.isUnchanged() {
			r.pages, _ = mapFile(m.file, base, int(r.to-base))
		}
	})
	if r.pages == nil {
		return false
	}
	defer func() {
		if r.partsLeft.Add(-1) == 0 {
			unmap(r.pages)
		}
	}()
	return recoverFromChange(r.pages, func() bool {
		data := r.pages[from-base : to-base]
		touch(data)
		return use(data)
	})
}

// touch takes the page faults up front, so that prefetching works.
// MAP_POPULATE would hold a lock that the other workers need.
//
//go:noinline
func touch(pages []byte) (sum byte) {
	const faultAround = 64 << 10
	for i := 0; i < len(pages); i += faultAround {
		sum += pages[i]
	}
	return sum
}

// recoverFromChange returns false if work is broken off: by confirm, by one of the
// pages being gone, or by an index that changing bytes put out of range. A bad index
// that is a bug panics again on the copy that is read next. A read outside the pages
// might not, so that panic goes on.
func recoverFromChange(pages []byte, work func() bool) bool {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case interface{ Addr() uintptr }:
			if cause.Addr()-address(pages) >= uintptr(len(pages)) {
				panic(cause)
			}
		case nil, fileChanged, runtime.Error:
		default:
			panic(cause)
		}
	}()
	return work()
}
