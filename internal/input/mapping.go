package input

import (
	"os"
	"runtime"
	"runtime/debug"
)

// A mapper lends out parts of a file straight from the page cache, for as long
// as the file stays as it is.
type mapper struct {
	file   *os.File
	opened stamp
	*referee
}

// A stamp changes when a file is written to or truncated, before its bytes do.
type stamp struct{ size, seconds, nanoseconds int64 }

const (
	// Mapped pages count as a process's memory, so there is a budget of chunks.
	// Parts of very few chunks do not repay the unmapping.
	chunksMapped             = 32
	fewestInPart, mostInPart = 4, 16
)

// newMapper returns nil if the file is not to be mapped.
func newMapper(file *os.File, framing Framing) *mapper {
	opened, ok := stampOf(file)
	if !ok || framing.MapShares == 0 || chunksMapped/framing.MapShares < fewestInPart || os.Getenv("HLLLCOUNT_NO_MMAP") != "" {
		return nil
	}
	return &mapper{file: file, opened: opened, referee: newReferee(int64(min(chunksMapped/framing.MapShares, mostInPart)))}
}

// fileChanged is the panic with which confirm breaks off the use of a part.
type fileChanged struct{}

func (m *mapper) confirm() {
	if now, ok := stampOf(m.file); !ok || now != m.opened {
		panic(fileChanged{})
	}
}

// lend calls use with the file's bytes from one offset to another, and reports
// whether that went through. It does not if use declines them, or if the file has
// changed or fails.
func (m *mapper) lend(from, to int64, use func(data []byte) bool) bool {
	skip := from % int64(os.Getpagesize())
	pages, err := mapFile(m.file, from-skip, int(to-from+skip))
	if err != nil {
		return false
	}
	defer unmap(pages)
	return recoverFromChange(pages, func() bool {
		m.confirm()
		touch(pages)
		return use(pages[skip:])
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
