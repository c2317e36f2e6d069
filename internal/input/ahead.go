package input

import (
	"io"
	"runtime"
)

// blocksAhead is how many blocks of one file may wait to be read. Each is decoded
// by a goroutine of its own meanwhile.
func blocksAhead() int { return min(runtime.GOMAXPROCS(0), 16) }

// A closingReader gives a reader the Close of what feeds it.
type closingReader struct {
	io.Reader
	close func()
}

func (r closingReader) Close() error {
	r.close()
	return nil
}
