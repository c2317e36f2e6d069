package aggregate

import (
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/hlllcount/hlllcount/sketch"
)

// A Total counts the items of all the workers together.
type Total interface {
	// NewSink returns a way in for one worker.
	NewSink() Sink
	// Read returns the count so far. It may be called while the workers go on.
	Read() (Group, error)
}

// A Sink takes one worker's items as words: a hash each for a sketch, and two words
// each for an exact count.
type Sink interface {
	// Ceiling is the largest hash that is worth adding.
	Ceiling() uint64
	Add(words []uint64)
}

// A sketchTotal counts into sketches of the quickest type, and turns them into the
// wanted one when it is read. Each worker has its own, unless order matters.
type sketchTotal struct {
	origin *Origin
	mutex  sync.Mutex
	sinks  []*sketchSink
}

// NewTotal returns a total with options that are complete. Unless resume is nil, it
// goes on from that sketch, which has the same options.
//
// If the options depend on order, all the sinks are one, and the workers must take
// care to add to it in order.
func NewTotal(options sketch.Options, resume *sketch.Sketch) (Total, error) {
	first := newSketch(quickOptions(options))
	if resume != nil {
		var err error
		if first, err = resume.Convert(quickOptions(options)); err != nil {
			return nil, err
		}
	}
	return &sketchTotal{origin: countOrigin(options), sinks: []*sketchSink{newSketchSink(first)}}, nil
}

func countOrigin(options sketch.Options) *Origin {
	return &Origin{Settings: Settings{Options: options}, File: "the input"}
}

func (t *sketchTotal) NewSink() Sink {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if !t.origin.Options.Ordered() {
		t.sinks = append(t.sinks, newSketchSink(newSketch(quickOptions(t.origin.Options))))
	}
	return t.sinks[len(t.sinks)-1]
}

func (t *sketchTotal) Read() (Group, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	var union *sketch.Sketch
	for _, sink := range t.sinks {
		var err error
		sink.mutex.Lock()
		if union == nil {
			union = sink.sketch.Clone()
		} else {
			err = union.Merge(sink.sketch)
		}
		sink.mutex.Unlock()
		if err != nil {
			return Group{}, err
		}
	}
	result, err := union.Convert(t.origin.Options)
	return Group{Origin: t.origin, Sketch: result, Values: Unknown}, err
}

type sketchSink struct {
	mutex  sync.Mutex
	sketch *sketch.Sketch
	// ceiling only falls, so a reader that sees an old one merely keeps too many hashes.
	ceiling atomic.Uint64
	_       cpu.CacheLinePad
}

func newSketchSink(s *sketch.Sketch) *sketchSink {
	sink := &sketchSink{sketch: s}
	sink.ceiling.Store(s.Ceiling())
	return sink
}

func (s *sketchSink) Ceiling() uint64 { return s.ceiling.Load() }

func (s *sketchSink) Add(hashes []uint64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.sketch.AddHashes(hashes)
	s.ceiling.Store(s.sketch.Ceiling())
}
