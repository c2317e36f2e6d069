package count

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"

	"github.com/hlllcount/hlllcount/internal/aggregate"
	"github.com/hlllcount/hlllcount/internal/hashspec"
	"github.com/hlllcount/hlllcount/internal/input"
	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/selection"
	"github.com/hlllcount/hlllcount/internal/source"
)

// A worker takes one chunk after another through all the stages.
type worker struct {
	*Counter
	// Plain lines go to a sketch with just a scanner. Other text needs a selector.
	scanner  kernel.Scanner
	selector *selection.Selector
	hasher   hasher
	total    aggregate.Sink
	groups   *groupBuffer // nil unless the count is Grouped

	buffer []byte
	words  []uint64
	// held is the words for the total since the last commit, and ordered those that
	// wait for the end of the chunk and its turn.
	held, ordered []uint64

	job    *job
	result chunkResult // of the chunk in hand
	// A chunk may be broken off and begun again. The records that were counted
	// before that stay counted, even if the file no longer has them.
	recordsHeld, recordsCounted int64
	// The same in lines. Groups skip those up to linesToSkip, so as not to count their values twice.
	linesHeld, linesCounted, linesToSkip int32
	// adding says that the worker has a share of Counter.viewing.
	adding bool
	// fieldsSeen has the fields of --each that the chunk has had.
	fieldsSeen map[string]bool
}

func newWorker(c *Counter) *worker {
	w := &worker{
		Counter: c, hasher: hasher{cmp.Or(c.KeyedHash, hashspec.Of(c.Sketch.Hash)), c.Exact, c.Integers}, total: c.total.NewSink(),
		words: make([]uint64, kernel.MostMarks), fieldsSeen: map[string]bool{},
	}
	if c.groups != nil {
		w.groups = c.newBuffer()
	}
	return w
}

func (w *worker) run() {
	use := w.use
	for w.job = w.nextJob(); w.job != nil; w.job = w.nextJob() {
		w.job.opening.Do(func() { w.job.open(&w.Config, w.framing()) })
		for !w.log.failed.Load() && w.job.chunks.Next(&w.buffer, use) {
			w.finishChunk()
		}
		if w.job.hasNoMore.Store(true); w.log.failed.Load() {
			return
		}
	}
}

// use counts a chunk. If that is broken off, the next call is for the same one.
func (w *worker) use(chunk input.Chunk) {
	w.result, w.held, w.recordsHeld = chunkResult{Chunk: chunk, job: w.job}, w.held[:0], 0
	w.linesHeld, w.linesToSkip = 0, w.linesCounted
	clear(w.fieldsSeen)
	if w.adding {
		w.groups.Discard()
	}
	r := &w.result
	if at := w.longLine(&chunk); at >= 0 {
		chunk.Data, chunk.Err = chunk.Data[:at], input.ErrLongLine
	}
	switch {
	case w.Source == nil:
		r.summary = w.countBinary(chunk.Data)
	case w.job.records == nil: // it could not be opened
	case w.job.reading.WholeLines && !w.Integers && !w.Exact:
		r.summary = w.countLines(chunk.Data)
	default:
		if plan := w.job.reading.Plan; w.selector == nil || w.selector.Plan != plan {
			w.selector = plan.NewSelector()
		}
		w.selector.Absence = selection.Absence{}
		r.summary, r.fault = w.job.records.Read(chunk, w.countBatch)
		r.absence = w.selector.Absence
	}
	if r.fault = cmp.Or(w.commit(chunk.Last), r.fault, chunk.Err); w.job.records != nil {
		w.placeFault(r)
	}
}

// longLine returns where a line that is over the limit starts in a chunk, or -1.
func (w *worker) longLine(chunk *input.Chunk) int {
	if w.Source == nil || chunk.Context != nil { // its records are not lines
		return -1
	}
	return w.Framing.LongLine(chunk.Data)
}

func (w *worker) finishChunk() {
	w.result.summary.Records, w.recordsCounted = max(w.result.summary.Records, w.recordsCounted), 0
	w.linesCounted = 0
	if w.reorder != nil {
		w.ordered = w.reorder.add(pendingChunk{w.result, w.ordered})
		return
	}
	if w.log.add(w.result); w.adding {
		w.adding = false
		w.viewing.RUnlock()
	}
}

// countBatch takes a source's records through the other stages.
func (w *worker) countBatch(batch *source.Batch) error {
	w.recordsHeld = batch.Summary.Records
	if n := len(batch.Lines); n > 0 {
		w.linesHeld = batch.Lines[n-1]
	}
	if w.groups != nil && !w.adding {
		w.viewing.RLock() // until the chunk is finished
		w.adding, w.groups.input = true, w.job.name
	}
	if w.Plan.Each {
		if err := w.selector.SelectEach(batch, w.countField); err != nil {
			return err
		}
		return w.hold(nil)
	}
	rows, ceiling := w.selector.Select(batch), uint64(math.MaxUint64)
	if w.groups == nil {
		ceiling = w.total.Ceiling()
	} else if w.linesToSkip > 0 {
		rows.DropThrough(w.linesToSkip)
	}
	words, err := w.hasher.appendKeys(w.words[:0], rows, ceiling)
	if err != nil {
		return err
	}
	if w.groups != nil {
		w.groups.Add(rows.Groups, words)
	}
	return w.hold(words)
}

// countField counts the values of one field under --each.
func (w *worker) countField(field *selection.FieldRows) error {
	if !w.fieldsSeen[field.Name] {
		w.fieldsSeen[field.Name], w.result.fields = true, append(w.result.fields, field.Name)
	}
	if w.linesToSkip > 0 {
		field.DropThrough(w.linesToSkip)
	}
	words, err := w.hasher.appendKeys(w.words[:0], &field.Rows, math.MaxUint64)
	if err != nil {
		return err
	}
	if w.Plan.By == "" {
		w.groups.AddRun([]byte(field.Name), words)
	} else {
		w.groups.Add(field.Groups, words)
	}
	for _, name := range field.EmptyGroups {
		w.groups.AddRun(name, nil)
	}
	return nil
}

// hold keeps words for the total, until there are enough to repay a commit.
func (w *worker) hold(words []uint64) error {
	const enough = 8 << 10
	if w.held = append(w.held, words...); len(w.held) < enough && (w.groups == nil || !w.groups.IsFull()) {
		return nil
	}
	return w.commit(false)
}

// commit counts what is held, unless the chunk has changed under it. It can fail
// only if there are groups. last says that the file has no more.
func (w *worker) commit(last bool) error {
	w.result.Confirm()
	words := w.held
	w.held = words[:0]
	w.recordsCounted, w.linesCounted = max(w.recordsCounted, w.recordsHeld), max(w.linesCounted, w.linesHeld)
	if w.reorder != nil {
		w.ordered = append(w.ordered, words...)
		return nil
	}
	if w.total.Add(words); w.groups == nil {
		return nil
	}
	if !w.adding { // the chunk had no records
		w.viewing.RLock()
		defer w.viewing.RUnlock()
	}
	// The collector gets its turn, or it would wait 10 ms for one, and slow every store of a pointer meanwhile.
	runtime.Gosched()
	if w.groups.Keep(); !last && !w.groups.IsFull() {
		return nil
	}
	if err := w.groups.Flush(); err != nil {
		return source.LineError{Err: err} // which line it was depends on which worker came first
	}
	return nil
}

// placeFault finds the line of a chunk's fault. Of the faults that it may have under
// --strict, the earliest is the one to report.
func (w *worker) placeFault(r *chunkResult) {
	if f, ok := errors.AsType[source.LineError](r.fault); ok {
		r.faultLine = f.Line
	} else if r.fault != nil && !input.IsReadError(r.fault) {
		r.faultLine = r.summary.Lines + 1
	}
	for _, i := range r.summary.Incidents {
		if w.Strict && i.Fault != "" && (r.faultLine == 0 || i.Line < r.faultLine) {
			r.fault, r.faultLine = fmt.Errorf("%s: without --strict it is skipped", strings.TrimSuffix(i.Fault+": "+i.Example, ": ")), i.Line
		}
	}
	if errors.Is(r.fault, input.ErrLongLine) {
		r.fault = fmt.Errorf("the record is longer than %d bytes: raise --max-line, or check --input and -z", w.Framing.MaxLine)
	}
}
