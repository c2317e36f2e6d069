package input

import (
	"math"
	"sync"
	"time"
)

// A way is one of the two to get at a file's bytes.
type way int

const (
	mapping way = iota
	reading
)

// A chooser decides between mapping a file and reading it. Depending on the kernel, the
// hypervisor, the file system and the page cache, a mapping costs from a tenth of a copy
// to several times as much. So both are timed, along with the work on their bytes, which
// a copy leaves in the cache.
//
// A sample is the time of one mapped region, or of as many chunks that are read. Most of the
// file goes the preferred way. Now and then the other gets a trial of one sample, which is
// compared with the latest of the preferred way, as that ran under the same load.
type chooser struct {
	sampleChunks int64

	mutex     sync.Mutex
	preferred way
	// margin adds up how much quicker that was in the trials. Below 0, the other way takes over.
	margin float64
	// The next trial starts after untilTrial chunks, and has inTrial left to hand out.
	untilTrial, inTrial int64
	samples             [2]samples
}

// samples has a way's latest one, and what there is so far of the next.
type samples struct {
	latest, sum time.Duration
	chunks      int64
}

const (
	// A trial adds the logarithm of its ratio to the margin, but at most mostFromTrial, so
	// that one hiccup changes nothing.
	mostFromTrial, firstMargin, widestMargin = 0.4, 0.5, 1.0
	// The samples between trials, while the preferred way is the quicker.
	shortestWait, longestWait = 24, 128
)

func newChooser(sampleChunks int64) *chooser {
	// The first samples are slow, as the sketch is empty.
	return &chooser{sampleChunks: sampleChunks, margin: firstMargin, untilTrial: 3 * sampleChunks}
}

// next returns the way to go on: by mapping a whole region, or by reading one chunk.
func (c *chooser) next() way {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.untilTrial <= 0 {
		c.untilTrial, c.inTrial = longestWait*c.sampleChunks, c.sampleChunks
	}
	w, chunks := c.preferred, int64(1)
	if c.inTrial > 0 {
		w = 1 - w
	}
	if w == mapping {
		chunks = c.sampleChunks
	}
	c.inTrial -= chunks
	c.untilTrial -= chunks
	return w
}

// record takes the time of a part.
func (c *chooser) record(w way, chunks int64, took time.Duration) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	s := &c.samples[w]
	s.sum += took
	s.chunks += chunks
	if s.chunks < c.sampleChunks {
		return
	}
	*s = samples{latest: s.sum}
	if w != c.preferred {
		c.endTrial(float64(s.latest) / float64(max(c.samples[c.preferred].latest, 1)))
	}
}

// mappingFailed counts as a trial in which reading was far quicker.
func (c *chooser) mappingFailed() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.preferred == mapping {
		c.endTrial(0)
	} else {
		c.endTrial(math.Inf(1))
	}
}

// endTrial takes its time over that of the preferred way. The more the two differ, the longer
// the next trial waits, so that all of them take about one part in 64 of the time.
func (c *chooser) endTrial(ratio float64) {
	c.margin = min(c.margin+min(max(math.Log(ratio), -mostFromTrial), mostFromTrial), widestMargin)
	wait := min(max(64*(max(ratio, 1/ratio)-1), shortestWait), longestWait)
	if c.margin < 0 {
		c.preferred, c.margin, c.inTrial = 1-c.preferred, mostFromTrial, 0
	} else if ratio < 1 {
		wait = 2
	}
	c.untilTrial = int64(wait) * c.sampleChunks
}
