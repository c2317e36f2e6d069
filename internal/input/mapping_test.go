package input

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"
)

// mappedSource has data after three other bytes, and maps it however slow that is.
func mappedSource(t *testing.T, framing Framing, data []byte) *ranges {
	file := must(os.Create(filepath.Join(t.TempDir(), "data")))
	t.Cleanup(func() { _ = file.Close() })
	size := must(file.Write(append([]byte("BOM"), data...)))
	opened, _ := stampOf(file)
	return &ranges{Framing: framing, file: file, mapper: &mapper{file: file, opened: opened, chooser: &chooser{sampleChunks: 8, margin: firstMargin, untilTrial: math.MaxInt64}}, start: 3, end: int64(size)}
}

func needMapping(t *testing.T) {
	if _, ok := stampOf(mappedSource(t, Framing{}, make([]byte, 100_000)).mapper.file); !ok {
		t.Skip("files are not mapped on this system, or on a file system that compresses them")
	}
}

// mappedShare runs a chooser on parts of known cost, and returns how much it has mapped.
func mappedShare(regions int64, costOfChunk func(w way, region int64) time.Duration) float64 {
	const regionChunks = 16
	r, mapped := newChooser(regionChunks), int64(0)
	for done := int64(0); done < regions*regionChunks; {
		w, chunks := r.next(), int64(1)
		if w == mapping {
			chunks = regionChunks
		}
		r.record(w, chunks, time.Duration(chunks)*costOfChunk(w, done/regionChunks))
		if done += chunks; w == mapping {
			mapped += chunks
		}
	}
	return float64(mapped) / float64(regions*regionChunks)
}

func TestTheQuickerWayGetsMostOfAFile(t *testing.T) {
	for name, c := range map[string]struct {
		mapped, read func(region int64) time.Duration
		least, most  float64
	}{
		"mapping is quicker":        {steady(100), steady(130), 0.93, 1},
		"on a far slower machine":   {steady(100_000), steady(130_000), 0.93, 1},
		"reading is a bit quicker":  {steady(110), steady(100), 0, 0.15},
		"reading is much quicker":   {steady(400), steady(100), 0, 0.02},
		"a hiccup before a trial":   {changing(100, 2, 3, 9000), steady(130), 0.93, 1},
		"the whole machine slows":   {changing(100, 50, 150, 300), changing(130, 50, 150, 390), 0.93, 1},
		"mapping turns slow midway": {changing(100, 200, 400, 400), steady(130), 0.45, 0.6},
	} {
		share := mappedShare(400, func(w way, region int64) time.Duration {
			if w == mapping {
				return c.mapped(region)
			}
			return c.read(region)
		})
		if share < c.least || share > c.most {
			t.Errorf("%s: %.2f was mapped, want %.2f to %.2f", name, share, c.least, c.most)
		}
	}
}

func steady(cost time.Duration) func(int64) time.Duration { return changing(cost, 0, 0, 0) }

// changing has another cost from one region up to another.
func changing(usual time.Duration, from, to int64, other time.Duration) func(int64) time.Duration {
	return func(region int64) time.Duration {
		if region >= from && region < to {
			return other
		}
		return usual
	}
}

func TestMappingGivesWayIfItFails(t *testing.T) {
	needMapping(t)
	for changed, want := range map[bool]int{false: 12, true: 2} {
		source := mappedSource(t, Framing{Width: 8, ChunkSize: 1000}, make([]byte, 100_000))
		if changed {
			source.mapper.opened.seconds--
		}
		parts, _ := drain(t, source)
		if long := slices.DeleteFunc(parts, func(part string) bool { return len(part) <= 1000 }); len(long) != want {
			t.Errorf("changed %v: %d parts were to be mapped, want %d", changed, len(long), want)
		}
	}
}

func TestAPartThatIsTruncatedInUseIsReadAfresh(t *testing.T) {
	needMapping(t)
	data := bytes.Repeat([]byte("a line\n"), 200_000)
	source := mappedSource(t, Framing{Ends: "\n", ChunkSize: 100_000, MaxLine: 100}, data)
	var finished []Chunk
	source.Next(new([]byte), func(chunk Chunk) {
		must(0, source.mapper.file.Truncate(3+700))
		chunk.Data = bytes.Clone(chunk.Data)
		finished = append(finished, chunk)
	})
	if len(finished) != 1 || !bytes.Equal(finished[0].Data, data[:700]) || !finished[0].Shrunk || finished[0].Err != nil {
		t.Errorf("%d chunks were finished, or not with what is left of the file", len(finished))
	}
}

func TestAFileWithHolesIsNotMapped(t *testing.T) {
	file := mappedSource(t, Framing{}, nil).mapper.file
	must(0, file.Truncate(1<<30))
	if newMapper(file, Framing{ChunkSize: DefaultChunkSize, MapShares: 1}) != nil {
		t.Error("it would be mapped")
	}
}

func TestABugInTheCallerIsNotHidden(t *testing.T) {
	source := mappedSource(t, Framing{Width: 8, ChunkSize: 1000}, make([]byte, 100_000))
	defer func() {
		if _, ok := recover().(runtime.Error); !ok {
			t.Error("the panic did not come through")
		}
	}()
	source.Next(new([]byte), func(chunk Chunk) { _ = chunk.Data[len(chunk.Data)] })
}

func faultAddress(work func() bool) (at uintptr) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if fault, ok := recover().(interface{ Addr() uintptr }); ok {
			at = fault.Addr()
		}
	}()
	work()
	return 0
}

func TestAReadOutsideTheMappingIsNotHidden(t *testing.T) {
	needMapping(t)
	file := mappedSource(t, Framing{}, make([]byte, 100)).mapper.file
	page := os.Getpagesize()
	pages := must(mapFile(file, 0, 2*page)) // the second page lies past the end of the file
	defer unmap(pages)
	readSecondPage := func() bool { return touch(pages[page:]) == 0 }
	if recoverFromChange(pages, readSecondPage) {
		t.Error("a page that is gone was read")
	}
	if told := faultAddress(readSecondPage); told != address(pages[page:]) {
		t.Skipf("this system, probably an emulator, gives %#x as the address of a fault at %#x", told, address(pages[page:]))
	}
	defer func() {
		if recover() == nil {
			t.Error("the fault did not come through")
		}
	}()
	recoverFromChange(pages[:page], readSecondPage)
}
