package input

import (
	"cmp"
	"errors"
	"io"
	"runtime"
	"sync"
)

// blocksAhead is how many blocks of one file may wait to be read. Each is decoded
// by a goroutine of its own meanwhile.
func blocksAhead() int { return min(runtime.GOMAXPROCS(0), 16) }

// A readAhead hands over, in order, what a goroutine cuts from a compressed stream.
type readAhead[T any] struct {
	queue  chan T
	closed chan struct{}
	close  func()
	err    error // why the goroutine stopped; set before queue is closed
}

// startReadAhead runs cut, which calls send for each item, and lets so many wait. An io.EOF
// from it is a clean end.
func startReadAhead[T any](waiting int, cut func(*readAhead[T]) error) *readAhead[T] {
	r := &readAhead[T]{queue: make(chan T, waiting), closed: make(chan struct{})}
	r.close = sync.OnceFunc(func() { close(r.closed) })
	go func() {
		r.err = cut(r)
		close(r.queue)
	}()
	return r
}

var errAbandoned = errors.New("the reader was closed")

func (r *readAhead[T]) send(item T) error {
	select {
	case r.queue <- item:
		return nil
	case <-r.closed:
		return errAbandoned
	}
}

func (r *readAhead[T]) receive() (T, error) {
	item, ok := <-r.queue
	if !ok {
		return item, r.err
	}
	return item, nil
}

// An aheadReader has a goroutine run a decoder, so that it never waits for the workers
// to take their turns. That starts only once the stream has proved to be long.
type aheadReader struct {
	decoder io.Reader
	// untilAhead is how many more bytes are read directly.
	untilAhead int

	texts *readAhead[[]byte]
	spare chan []byte
	// unread is the end of text.
	text, unread []byte
}

func decodeAhead(decoder io.Reader) io.ReadCloser {
	return &aheadReader{decoder: decoder, untilAhead: 1 << 20}
}

func (r *aheadReader) Read(dst []byte) (n int, err error) {
	if r.untilAhead > 0 || blocksAhead() == 1 && r.texts == nil {
		n, err = r.decoder.Read(dst)
		r.untilAhead -= min(n, r.untilAhead)
		return n, err
	}
	if r.texts == nil {
		r.start()
	}
	for len(r.unread) == 0 && err == nil {
		if r.text != nil {
			r.spare <- r.text
		}
		r.text, err = r.texts.receive()
		r.unread = r.text
	}
	n = copy(dst, r.unread)
	r.unread = r.unread[n:]
	return n, err
}

func (r *aheadReader) start() {
	const buffers, size = 8, 96 << 10
	r.spare = make(chan []byte, buffers+2)
	r.texts = startReadAhead(buffers, func(texts *readAhead[[]byte]) error {
		for {
			var text []byte
			select {
			case text = <-r.spare:
			default:
				text = make([]byte, size)
			}
			n, err := r.decoder.Read(text[:size])
			if err := cmp.Or(texts.send(text[:n]), err); err != nil {
				return err
			}
		}
	})
}

func (r *aheadReader) Close() error {
	if r.texts != nil {
		r.texts.close()
	}
	return nil
}

// A closingReader gives a reader the Close of what feeds it.
type closingReader struct {
	io.Reader
	close func()
}

func (r closingReader) Close() error {
	r.close()
	return nil
}
