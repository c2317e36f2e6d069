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

// A referee chooses between mapping a file and reading it. Depending on the kernel, the
// hypervisor, the file system and the page cache, a mapping costs from a tenth of a copy
// to several times as much. So both are timed, along with the work on their bytes, which
// a copy leaves in the cache.
//
// It goes by turns of one mapped region, or as many chunks that are read. Most go to the
// favourite. Now and then the other way gets a trial, and is compared with the
// favourite's latest turn, which ran under the same load.
type referee struct {
	// turn is the number of chunks in one.
	turn int64

	mutex     sync.Mutex
	favourite way
	// lead adds up by how much the favourite has won its trials. It falls when that is spent.
	lead float64
	// The next trial starts after untilTrial chunks, and has inTrial left to hand out.
	untilTrial, inTrial int64
	times               [2]turnTimes
}

// turnTimes has the time of a way's latest turn, and what there is so far of the next.
type turnTimes struct {
	latest, sum time.Duration
	chunks      int64
}

func newReferee(turn int64) *referee {
	return &referee{turn: turn, lead: firstLead, untilTrial: 3 * turn} // the first turns are slow, as the sketch is empty
}

// next returns the way to go on: by mapping a whole turn, or by reading one chunk.
func (r *referee) next() way {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.untilTrial <= 0 {
		r.untilTrial, r.inTrial = longestWait*r.turn, r.turn
	}
	w, chunks := r.favourite, int64(1)
	if r.inTrial > 0 {
		w = 1 - w
	}
	if w == mapping {
		chunks = r.turn
	}
	r.inTrial -= chunks
	r.untilTrial -= chunks
	return w
}

// record takes the time of a part.
func (r *referee) record(w way, chunks int64, took time.Duration) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	t := &r.times[w]
	t.sum += took
	t.chunks += chunks
	if t.chunks < r.turn {
		return
	}
	*t = turnTimes{latest: t.sum}
	if w != r.favourite {
		r.judge(float64(t.latest) / float64(max(r.times[r.favourite].latest, 1)))
	}
}

// mappingFailed counts as a trial that reading has won.
func (r *referee) mappingFailed() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.favourite == mapping {
		r.judge(0)
	} else {
		r.judge(math.Inf(1))
	}
}

const (
	// A trial counts for the logarithm of its ratio, but at most for mostFromTrial, so that one
	// hiccup does not unseat the favourite.
	mostFromTrial, firstLead, longestLead = 0.4, 0.5, 1.0
	// The turns between trials that the favourite wins.
	shortestWait, longestWait = 24, 128
)

// judge takes a trial's time over the favourite's. The more the two differ, the longer the
// next trial waits, so that all of them take about one part in 64 of the time.
func (r *referee) judge(ratio float64) {
	r.lead = min(r.lead+min(max(math.Log(ratio), -mostFromTrial), mostFromTrial), longestLead)
	wait := min(max(64*(max(ratio, 1/ratio)-1), shortestWait), longestWait)
	if r.lead < 0 {
		r.favourite, r.lead, r.inTrial = 1-r.favourite, mostFromTrial, 0
	} else if ratio < 1 {
		wait = 2
	}
	r.untilTrial = int64(wait) * r.turn
}
