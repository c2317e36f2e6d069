package parallel

import (
	"errors"
	"sync"
)

// An Ahead hands over, in order, what a goroutine makes ahead of its use.
type Ahead[T any] struct {
	// Close makes Send fail from then on, and closes Closed.
	Close  func()
	Closed chan struct{}

	queue chan T
	err   error // why the goroutine stopped; set before queue is closed
}

// StartAhead runs produce, which calls Send for each item, and lets so many wait.
func StartAhead[T any](waiting int, produce func(*Ahead[T]) error) *Ahead[T] {
	a := &Ahead[T]{queue: make(chan T, waiting), Closed: make(chan struct{})}
	a.Close = sync.OnceFunc(func() { close(a.Closed) })
	go func() {
		a.err = produce(a)
		close(a.queue)
	}()
	return a
}

var errAbandoned = errors.New("the reader was closed")

// Send waits until there is room for an item.
func (a *Ahead[T]) Send(item T) error {
	select {
	case a.queue <- item:
		return nil
	case <-a.Closed:
		return errAbandoned
	}
}

// Receive returns the next item, or after the last one the error with which the goroutine ended.
func (a *Ahead[T]) Receive() (T, error) {
	item, ok := <-a.queue
	if !ok {
		return item, a.err
	}
	return item, nil
}
