// Package count runs the workers that take input through the stages of a count:
// source, selection, hashing and aggregate. The result never depends on how many
// workers there are.
package count

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"sync"

	"github.com/hlllcount/hlllcount/internal/aggregate"
	"github.com/hlllcount/hlllcount/internal/hashspec"
	"github.com/hlllcount/hlllcount/internal/input"
	"github.com/hlllcount/hlllcount/internal/parallel"
	"github.com/hlllcount/hlllcount/internal/source/syntax"
	"github.com/hlllcount/hlllcount/sketch"
)

// A Config says what to count, and how.
type Config struct {
	Input   input.Options
	Framing input.Framing
	// Order is the byte order of binary integers, if Framing has a Width.
	Order binary.ByteOrder
	// Reading is that of every file, unless there is a Detector to choose one for each.
	syntax.Reading
	Detector *syntax.Detector
	// SkipLines is how many lines to drop at the start of each file.
	SkipLines int
	// Integers says that the keys are decimal integers.
	Integers bool
	// Strict makes a fault of a record that would be skipped for being malformed or
	// having no key, and of a file that is truncated.
	Strict bool

	Sketch sketch.Options
	// KeyedHash is nil unless that has a KeyCheck.
	KeyedHash *hashspec.Spec
	// Resume holds sketches, with those options, to go on from: one for each
	// group, or else just one.
	Resume aggregate.List
	// Exact counts fingerprints in place of sketching.
	Exact     bool
	MaxGroups int
	Threads   int
}

func (c *Config) ordered() bool { return !c.Exact && c.Sketch.Ordered() }

// Grouped reports whether the count has rows with names.
func (c *Config) Grouped() bool { return c.Plan != nil && (c.Plan.By != "" || c.Plan.Each) }

// A Counter counts a list of inputs once.
type Counter struct {
	Config
	total  aggregate.Total
	groups *aggregate.Table // nil unless Grouped
	log    *chunkLog
	// reorder is nil unless the total depends on order, and has several workers.
	reorder *reorderBuffer
	// Workers share viewing during a chunk, so that View sees groups and a total
	// that agree.
	viewing sync.RWMutex

	mutex   sync.Mutex
	buffers []*groupBuffer
	jobs    []*job
	// Jobs before started have been handed out, and those before drained have
	// no chunk left.
	started, drained int
}

// New returns a Counter of the named inputs, if they all seem to be there.
func New(config Config, names []string) (*Counter, error) {
	c := &Counter{Config: config}
	for i, name := range names {
		if name == input.Stdin && slices.Contains(names[:i], name) {
			continue // it has nothing more to give, and two readers would tear its lines
		}
		if err := input.Check(name); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		c.jobs = append(c.jobs, &job{number: len(c.jobs), name: name})
	}
	c.log = newChunkLog(&c.Config, len(c.jobs))
	if err := c.makeAggregates(); err != nil {
		return nil, err
	}
	switch {
	case c.ordered() && c.Grouped():
		c.Threads = 1 // groups take their items as they come
	case c.ordered() && c.Threads > 1:
		c.reorder = newReorderBuffer(c.total.NewSink(), c.log, c.Threads)
	}
	return c, nil
}

func (c *Counter) makeAggregates() (err error) {
	var resume *sketch.Sketch
	switch {
	case c.Exact && c.Grouped():
		c.groups = aggregate.NewExactTable(c.MaxGroups)
	case c.Grouped():
		c.groups = aggregate.NewTable(c.Sketch, c.MaxGroups)
		for _, g := range c.Resume {
			c.groups.Resume(g.Name, g.Sketch)
		}
	case len(c.Resume) > 0:
		resume = c.Resume[0].Sketch
	}
	if c.Exact {
		c.total = aggregate.NewExactTotal()
		return nil
	}
	c.total, err = aggregate.NewTotal(c.Sketch, resume)
	return err
}

// Start sets the workers going. The channel yields nil when all the input is
// counted, or else the first fault. After a fault it does not wait for workers
// that a pipe holds up.
func (c *Counter) Start() <-chan error {
	for range c.Threads {
		go func() { newWorker(c).run() }() // made there, its small parts share no cache line with another's
	}
	return c.log.outcome
}

// A groupBuffer is a worker's way into the groups.
type groupBuffer struct {
	*aggregate.Buffer
	// input names the latest one to add to it. A fault that only View finds is put down to that.
	input string
}

func (c *Counter) newBuffer() *groupBuffer {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.buffers = append(c.buffers, &groupBuffer{Buffer: c.groups.NewBuffer()})
	return c.buffers[len(c.buffers)-1]
}

// nextJob returns an input that may have chunks left, or nil. Each worker gets
// a file to itself while there are enough, so that they decompress in parallel.
func (c *Counter) nextJob() *job {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for c.drained < c.started && c.jobs[c.drained].hasNoMore.Load() {
		c.jobs[c.drained] = nil // or thousands of files would each keep their header
		c.drained++
	}
	if c.started < len(c.jobs) && (!c.ordered() || c.drained == c.started) {
		c.started++
		return c.jobs[c.started-1]
	}
	if c.drained < c.started {
		return c.jobs[c.drained]
	}
	return nil
}

// framing returns how files are to be cut into chunks.
func (c *Counter) framing() input.Framing {
	framing := c.Framing
	framing.Ordered, framing.SaveMemory = c.ordered(), c.Grouped()
	if !framing.Ordered { // a long part's hashes would all wait for their turn
		framing.MapShares = c.Threads
	}
	return framing
}

// Progress returns how many bytes of records have been counted.
func (c *Counter) Progress() int64 { return c.log.bytes.Load() }

// View calls look with what has been counted so far. The groups are the live ones,
// so counting by group waits until it returns. Under --each, the total is empty.
func (c *Counter) View(look func(aggregate.Result, Report) error) error {
	if c.groups != nil {
		c.viewing.Lock()
		defer c.viewing.Unlock()
	}
	total, err := c.total.Read()
	result := aggregate.Result{Groups: aggregate.List{total}}
	if c.groups != nil && err == nil {
		result.Total = &total
		result.Groups, err = c.sortedGroups()
	}
	if err != nil {
		return err
	}
	return look(result, c.log.read())
}

// sortedGroups empties the workers' buffers into the groups, and lists those.
func (c *Counter) sortedGroups() (aggregate.Groups, error) {
	c.mutex.Lock()
	buffers := c.buffers
	c.mutex.Unlock()
	faults := make([]error, len(buffers))
	parallel.For(len(buffers), func(i int) { faults[i] = buffers[i].Flush() })
	for i, err := range faults {
		if err != nil && buffers[i].input != "" {
			return nil, fmt.Errorf("%s: %w", input.Label(buffers[i].input), err)
		}
	}
	if err := cmp.Or(faults...); err != nil {
		return nil, err
	}
	return c.groups.Sorted()
}
