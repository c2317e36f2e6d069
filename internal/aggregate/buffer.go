package aggregate

import (
	"math/rand/v2"
	"slices"
)

// A Buffer holds one worker's rows on their way to a Table, sorted by partition.
//
// For each partition it has a list of runs, which are neighbouring items of one
// group. A run is a header word, the words of the name, and the items.
type Buffer struct {
	table *Table
	runs  [partitions][]uint64
	// giants are the runs whose names are too long for a header.
	giants []giantRun
	few    *fewGroups // nil unless they are in use
	words  int

	kept checkpoint

	name []uint64
	// spares are large buffers, for whichever partitions need one next.
	spares [][]uint64
}

type giantRun struct {
	name  string
	items []uint64
}

// A runHeader has the low half of the name's hash, its size, and the words of the items.
type runHeader uint64

const longestName, mostItemWords = 1<<20 - 1, 1<<12 - 2

func newRunHeader(hash uint64, nameSize, itemWords int) uint64 {
	return hash<<32 | uint64(nameSize)<<12 | uint64(itemWords)
}

func (h runHeader) hash() uint32   { return uint32(h >> 32) }
func (h runHeader) nameSize() int  { return int(uint32(h) >> 12) }
func (h runHeader) itemWords() int { return int(h & (1<<12 - 1)) }

// words returns the size of the whole run.
func (h runHeader) words() int { return 1 + wordsFor(h.nameSize()) + h.itemWords() }

// NewBuffer returns a buffer for one worker.
func (t *Table) NewBuffer() *Buffer {
	b := &Buffer{table: t}
	if !t.ordered { // a group's items may be in two places
		b.few = new(fewGroups)
	}
	return b
}

// IsFull reports whether the buffer holds enough to repay a flush. The more groups
// there are, the more rows it takes to visit each page of a partition several times.
func (b *Buffer) IsFull() bool {
	const fewestWords, mostWords = 64 << 10, 128 << 10
	return b.words >= fewestWords && int64(b.words) >= min(b.table.groups.Load(), mostWords)
}

// Add takes an item for each name. If order matters, the items of a group reach it in
// the order in which they were added.
func (b *Buffer) Add(names [][]byte, items []uint64) {
	width := b.table.itemWords
	if !comeInRuns(names) {
		taken := 0
		if b.few != nil && b.table.groups.Load() <= mostGathered {
			taken = b.few.add(names, items, width)
			b.words += taken * width
		}
		b.addSingly(names[taken:], items[taken*width:])
		return
	}
	for start, end := 0, 0; start < len(names); start = end {
		for end++; end < len(names) && sameName(names[end], names[start]); end++ {
		}
		b.AddRun(names[start], items[start*width:end*width])
	}
}

// comeInRuns judges by a few names whether most are the same as the one before, as
// the days of a log are.
func comeInRuns(names [][]byte) bool {
	same := 0
	for i := 1; i < len(names) && i <= 8; i++ {
		if sameName(names[i], names[i-1]) {
			same++
		}
	}
	return same >= 6
}

func sameName(a, b []byte) bool {
	// A source gives a name that it derives as the same slice each time.
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || string(a) == string(b))
}

// addSingly makes a run of each item.
func (b *Buffer) addSingly(names [][]byte, items []uint64) {
	width, seed := b.table.itemWords, b.table.seed
	for i, name := range names {
		item := items[i*width:][:width]
		if len(name) > 16 || cap(name) < 16 {
			b.AddRun(name, item)
			continue
		}
		first, second := shortName(name)
		hash := hashShortName(first, second, len(name), seed)
		runs := &b.runs[hash>>(64-partitionBits)]
		n := len(*runs)
		if n+5 > cap(*runs) {
			b.grow(runs, 5)
		}
		// A fifth word is written even for an item of one, which spares a branch.
		run := (*[5]uint64)((*runs)[n : n+5])
		run[0], run[1], run[2], run[3], run[4] = newRunHeader(hash, len(name), width), first, second, item[0], item[width-1]
		*runs, b.words = (*runs)[:n+3+width], b.words+3+width
	}
}

// AddRun takes items of one group. With none, it just makes the group exist.
func (b *Buffer) AddRun(name []byte, items []uint64) {
	if len(name) > longestName {
		b.giants, b.words = append(b.giants, giantRun{string(name), slices.Clone(items)}), b.words+wordsFor(len(name))
		return
	}
	b.name = appendName(b.name[:0], name)
	hash := hashName(b.name, len(name), b.table.seed)
	runs := &b.runs[hash>>(64-partitionBits)]
	if words := 1 + len(b.name) + len(items); len(*runs)+words > cap(*runs) {
		b.grow(runs, words)
	}
	for more := true; more; more = len(items) > 0 {
		n := min(len(items), mostItemWords)
		*runs = append(append(append(*runs, newRunHeader(hash, len(name), n)), b.name...), items[:n]...)
		items, b.words = items[n:], b.words+1+len(b.name)+n
	}
}

// largeRuns is more words than a partition's even share of a buffer.
const largeRuns = 4 << 10

// hasRoomForSpare reports whether the spares are few or small. Days take one each for a
// while, and making them anew would keep the garbage collector busy.
func (b *Buffer) hasRoomForSpare() bool {
	const few, mostWords = 4, 192 << 10
	words := 0
	for _, spare := range b.spares {
		words += cap(spare)
	}
	return len(b.spares) < few || words < mostWords
}

// grow makes room for some more words in a partition's runs.
func (b *Buffer) grow(runs *[]uint64, words int) {
	if last := len(b.spares) - 1; last >= 0 && cap(*runs) <= largeRuns {
		*runs, b.spares = append(b.spares[last], *runs...), b.spares[:last]
	}
	*runs = slices.Grow(*runs, words)
}

// Flush empties the buffer into the table. It fails if there are then too many groups.
func (b *Buffer) Flush() error {
	for part, runs := range &b.runs {
		// Rows that are sorted by group must not leave a large buffer in every partition.
		if len(runs) == 0 && cap(runs) > largeRuns {
			b.runs[part] = nil
		}
	}
	// The first round passes over the partitions that other workers hold.
	first := rand.IntN(partitions)
	for _, wait := range []bool{false, true} {
		if b.few != nil {
			b.few.flush(b.table, first*mostGathered/partitions, wait)
		}
		for i := range partitions {
			part := (first + i) % partitions
			p := &b.table.partitions[part]
			if len(b.runs[part]) == 0 || !lock(&p.Mutex, wait) {
				continue
			}
			p.addRuns(b.runs[part])
			p.Unlock()
			if b.runs[part] = b.runs[part][:0]; cap(b.runs[part]) > largeRuns && b.hasRoomForSpare() {
				b.runs[part], b.spares = nil, append(b.spares, b.runs[part])
			}
		}
	}
	for _, giant := range b.giants {
		name, p, hash := b.table.locate(giant.name, nil)
		p.Lock()
		p.add(p.find(hash, name, len(giant.name)), giant.items)
		p.countGroups()
		p.Unlock()
	}
	b.giants, b.words, b.kept = nil, 0, checkpoint{}
	return b.table.checkSize()
}

// A checkpoint is how much a buffer held at some time.
type checkpoint struct {
	runs          [partitions]int
	giants, words int
}

// Keep protects what the buffer holds from Discard.
func (b *Buffer) Keep() {
	for part, runs := range &b.runs {
		b.kept.runs[part] = len(runs)
	}
	for i := 0; b.few != nil && i < len(b.few.groups); i++ {
		b.few.groups[i].kept = len(b.few.groups[i].items)
	}
	b.kept.giants, b.kept.words = len(b.giants), b.words
}

// Discard drops what was added since the last Keep or Flush.
func (b *Buffer) Discard() {
	for part, runs := range &b.runs {
		b.runs[part] = runs[:b.kept.runs[part]]
	}
	for i := 0; b.few != nil && i < len(b.few.groups); i++ {
		g := &b.few.groups[i]
		g.items = g.items[:g.kept]
	}
	b.giants, b.words = b.giants[:b.kept.giants], b.kept.words
}
