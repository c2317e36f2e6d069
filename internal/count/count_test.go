package count

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hlllcount/hlllcount/format"
	"github.com/hlllcount/hlllcount/hashing"
	"github.com/hlllcount/hlllcount/internal/aggregate"
	"github.com/hlllcount/hlllcount/internal/input"
	"github.com/hlllcount/hlllcount/internal/selection"
	"github.com/hlllcount/hlllcount/internal/simulate"
	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/source/syntax"
	"github.com/hlllcount/hlllcount/sketch"
)

type call struct{ syntax, key, by string }

func textConfig(c call) Config {
	form := simulate.Must(syntax.Named(cmp.Or(c.syntax, "lines")))
	asked := syntax.Call{Spec: selection.Spec{Key: c.key, By: c.by}, Options: source.Options{Ends: "\n\r"}, Given: func(string) bool { return false }}
	return Config{
		Framing: input.Framing{Ends: "\n\r", MaxLine: 1 << 20}, MaxGroups: 1000,
		Sketch:  simulate.Must(sketch.New(sketch.Options{})).Options(),
		Reading: simulate.Must(asked.Reading(form)),
	}
}

// A Result is what a view shows.
type Result struct {
	Total  aggregate.Group
	Groups []aggregate.Group
	Report Report
}

func view(counter *Counter, look func(Result) error) error {
	return counter.View(func(r aggregate.Result, report Report) error {
		if r.Total == nil {
			return look(Result{r.Groups.At(0), nil, report})
		}
		return look(Result{*r.Total, slices.Collect(aggregate.All(r.Groups)), report})
	})
}

// eachSplit counts the same files with several numbers of workers and sizes of chunk.
func eachSplit(t *testing.T, config Config, files []string, check func(Result, error)) {
	folder := t.TempDir()
	var names []string
	for i, text := range files {
		names = append(names, filepath.Join(folder, strconv.Itoa(i)))
		simulate.Must(0, os.WriteFile(names[i], []byte(text), 0o600))
	}
	for _, split := range [][2]int{{1, 0}, {2, 20_000}, {7, 333}} {
		config.Threads, config.Framing.ChunkSize = split[0], split[1]
		counter := simulate.Must(New(config, names))
		if err := <-counter.Start(); err != nil {
			check(Result{}, err)
			continue
		}
		simulate.Must(0, view(counter, func(r Result) error { check(r, nil); return nil }))
	}
}

func saved(s *sketch.Sketch) []byte {
	var file bytes.Buffer
	simulate.Must(0, format.Write(&file, format.Native, format.Record{Sketch: s}))
	return file.Bytes()
}

func TestAnySplitGivesTheSketchOfOneLoop(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var lines []string
	for i := range 30_000 {
		lines = append(lines, strings.Repeat("x", i/5000*rng.IntN(12))+strconv.Itoa(rng.IntN(1e5)))
	}
	files := []string{strings.Join(lines[:9], "\n"), "", strings.Join(lines[9:20_000], "\r\n"), strings.Join(lines[20_000:], "\n\n")}
	all := []sketch.Options{{HIP: true}, {Type: sketch.HLLZ, HIP: true}, {Hash: hashing.Redis}, {Hash: hashing.Postgres}, {Hash: hashing.DataSketches}}
	for _, kind := range sketch.Types() {
		if all = append(all, sketch.Options{Type: kind}); kind == sketch.HyperBitT {
			all[len(all)-1].Expect = 30_000
		}
	}
	for _, o := range all {
		o.Registers, o.Items = 128, sketch.Text
		want := simulate.Must(sketch.New(o))
		for _, line := range lines {
			want.AddString(line)
		}
		for _, spec := range []call{{}, {key: "1"}} {
			config := textConfig(spec)
			config.Sketch = want.Options()
			eachSplit(t, config, files, func(r Result, err error) {
				if err != nil || !bytes.Equal(saved(r.Total.Sketch), saved(want)) || r.Report.Records != 39_999 || r.Report.Skipped() != 9999 {
					t.Errorf("%+v with %+v: %+v, %v, or another sketch", o, spec, r.Report, err)
				}
			})
		}
	}
}

func TestIntegersHashAlikeInEveryForm(t *testing.T) {
	items, text := make([]uint64, 5000), ""
	for i := range items {
		items[i] = uint64(i) * 858_993
		text += fmt.Sprintln(items[i])
	}
	narrow := make([]uint32, len(items))
	for i, item := range items {
		narrow[i] = uint32(item)
	}
	for _, hash := range simulate.Hashes() {
		want := simulate.Must(sketch.New(sketch.Options{Hash: hash, Registers: 256}))
		want.AddUint64s(items)
		check := func(r Result, err error) {
			if err != nil || !bytes.Equal(saved(r.Total.Sketch), saved(want)) {
				t.Errorf("%v: %v, or another sketch", hash, err)
			}
		}
		config := textConfig(call{})
		config.Sketch, config.Integers = want.Options(), true
		eachSplit(t, config, []string{text}, check)
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			for width, values := range map[int]any{8: items, 4: narrow} {
				config := Config{Input: input.Options{Integers: true}, Framing: input.Framing{Width: width}, Order: order, Sketch: want.Options()}
				eachSplit(t, config, []string{string(simulate.Must(binary.Append(nil, order, values)))}, check)
			}
		}
	}
}

func TestGroupsAndExactCountsMatchMaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	sets, text := map[string]map[string]bool{"": {}}, []byte("group,note,item\n")
	for i := range 60_000 {
		group, item := strconv.Itoa(i/7000+rng.IntN(40)>>rng.IntN(30)), strconv.Itoa(rng.IntN(50_000))
		if sets[group] == nil {
			sets[group] = map[string]bool{}
		}
		sets[group][item], sets[""][item] = true, true
		text = fmt.Appendf(text, "%s,%s,%s\n", group, []string{"", "\"two\nlines\""}[i%500/499], item)
	}
	config := textConfig(call{syntax: "csv", key: "item", by: "group"})
	config.Sketch = sketch.Options{Registers: 512, Items: sketch.Text}
	for _, config.Exact = range []bool{false, true} {
		eachSplit(t, config, []string{string(text)}, func(r Result, err error) {
			if err != nil || len(r.Groups) != len(sets)-1 {
				t.Fatalf("%d groups, %v", len(r.Groups), err)
			}
			for _, group := range append(slices.Clone(r.Groups), r.Total) {
				want := simulate.Must(sketch.New(config.Sketch))
				for item := range sets[group.Name] {
					want.AddString(item)
				}
				if config.Exact && group.Count != int64(len(sets[group.Name])) || !config.Exact && !bytes.Equal(saved(group.AsSketch()), saved(want)) {
					t.Errorf("group %q of %d items: %d, or another sketch", group.Name, len(sets[group.Name]), group.Count)
				}
			}
		})
	}
}

func TestTheFirstFaultAndItsLineDoNotDependOnTheSplit(t *testing.T) {
	good := strings.Repeat("1 2\r\n\n", 3000)
	for want, change := range map[string]func(*Config){
		`line 6002: "x" is not a 64-bit`:   func(c *Config) { c.Integers = true },
		"line 6001: the record has no key": func(c *Config) { c.Strict = true },
		"line 6003: the record is longer":  func(c *Config) { c.Framing.MaxLine = 500 },
	} {
		config := textConfig(call{key: "2"})
		change(&config)
		faults := "alone\n1 x\n" + strings.Repeat("1 2", 300) + "\n"
		eachSplit(t, config, []string{good + faults + good + faults}, func(_ Result, err error) {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		})
	}
}

// A meddler calls a function before its sink first takes items.
type meddler struct {
	aggregate.Sink
	meddle func()
}

func (m meddler) Add(words []uint64) {
	m.meddle()
	m.Sink.Add(words)
}

func TestAFileThatChangesUnderAWorkerGivesOnlyItsOwnItems(t *testing.T) {
	const line, other = `{"group": "g", "item": "a"}` + "\n", `{"item":"bc","group":"hijk"}` + "\n"
	text := strings.Repeat(line, 200_000)
	changes := map[string]func(*os.File) error{
		"truncated": func(f *os.File) error { return f.Truncate(int64(len(text) / 10)) },
		"grown":     func(f *os.File) error { _, err := f.WriteAt([]byte(line), int64(len(text))); return err },
		"overwritten": func(f *os.File) error {
			_, err := f.WriteAt([]byte(strings.Repeat(other, len(text)/len(other)+1)), 0)
			return err
		},
	}
	for how, change := range changes {
		for _, spec := range []call{{}, {key: "1-", by: "1"}, {syntax: "jsonl", key: "item", by: "group"}} {
			file := simulate.Must(os.Create(filepath.Join(t.TempDir(), "log")))
			simulate.Must(file.WriteString(text))
			simulate.Must(0, os.Chtimes(file.Name(), time.Time{}, time.Unix(1, 0)))
			config := textConfig(spec)
			config.Threads = 1
			counter := simulate.Must(New(config, []string{file.Name()}))
			w := newWorker(counter)
			w.total = meddler{w.total, sync.OnceFunc(func() { simulate.Must(0, errors.Join(change(file), file.Close())) })}
			w.run()
			simulate.Must(0, <-counter.log.outcome)
			simulate.Must(0, view(counter, func(r Result) error {
				hashes, _ := r.Total.Sketch.Hashes()
				want := map[string][3]int{"truncated": {1, 20_000, 1}, "grown": {1, 200_000, 0}, "overwritten": {2, len(text)/len(other) + 1, 1}}[how]
				if got := [3]int{len(hashes), int(r.Report.Records), len(r.Report.Notes())}; got != want {
					t.Errorf("%s, with %+v: items, records and notes are %v, want %v", how, spec, got, want)
				}
				return nil
			}))
		}
	}
}

func TestAFileThatGrowsUnderAWorkerHasEachValueCountedOnce(t *testing.T) {
	const rows = 1_600_000
	for _, spec := range []call{{key: "2", by: "1"}, {syntax: "csv", key: "item", by: "group"}, {syntax: "csv", key: "item"}} {
		row, header := "g 1\n", ""
		if spec.syntax == "csv" {
			// Some chunks end within quotes, so they need their handover again.
			row, header = "g,1,\"a\nb\"\n", "group,item,note\n"
		}
		for _, threads := range []int{1, 3} {
			file := simulate.Must(os.Create(filepath.Join(t.TempDir(), "log")))
			simulate.Must(file.WriteString(header + strings.Repeat(row, rows)))
			simulate.Must(0, os.Chtimes(file.Name(), time.Time{}, time.Unix(1, 0)))
			config := textConfig(spec)
			config.Threads = threads
			counter := simulate.Must(New(config, []string{file.Name()}))
			grow := sync.OnceFunc(func() { simulate.Must(file.WriteString(row)) })
			for range threads {
				w := newWorker(counter)
				w.total = meddler{w.total, grow}
				go w.run()
			}
			simulate.Must(0, errors.Join(<-counter.log.outcome, file.Close()))
			simulate.Must(0, view(counter, func(r Result) error {
				if spec.by != "" && (len(r.Groups) != 1 || r.Groups[0].Values != rows) || len(r.Report.Notes()) > 0 || r.Report.Records != rows {
					t.Errorf("%+v on %d threads: %+v in %d records, want %d", spec, threads, r.Groups, r.Report.Records, rows)
				}
				return nil
			}))
		}
	}
}

func TestRecordsCountedBeforeATruncationStayInTheReport(t *testing.T) {
	for _, strict := range []bool{false, true} {
		file := simulate.Must(os.Create(filepath.Join(t.TempDir(), "log")))
		simulate.Must(file.WriteString(strings.Repeat("a line\n", 1_000_000)))
		config := textConfig(call{})
		config.Threads, config.Strict = 1, strict
		counter := simulate.Must(New(config, []string{file.Name()}))
		w := newWorker(counter)
		w.total = meddler{w.total, sync.OnceFunc(func() { simulate.Must(0, errors.Join(file.Truncate(0), file.Close())) })}
		w.run()
		if err := <-counter.log.outcome; strict != (err != nil && strings.Contains(err.Error(), "truncated")) {
			t.Errorf("with strict %v: %v", strict, err)
		}
		if report := counter.log.read(); !strict && (!report.Truncated || report.Records == 0) {
			t.Errorf("the report is %+v", report)
		}
	}
}

func TestAFileThatHasBeenReadIsLetGo(t *testing.T) {
	name := filepath.Join(t.TempDir(), "table")
	simulate.Must(0, os.WriteFile(name, []byte("a,b\n1,2\n"), 0o600))
	config := textConfig(call{syntax: "csv", key: "a"})
	config.Threads = 1
	counter := simulate.Must(New(config, []string{name, name, name}))
	newWorker(counter).run()
	if held := slices.DeleteFunc(counter.jobs, func(j *job) bool { return j == nil }); len(held) > 0 {
		t.Errorf("%d files are still held", len(held))
	}
}

func FuzzParseInteger(f *testing.F) {
	for _, text := range []string{"", "-", "+0", "-0", "007", "1_0", " 1", "18446744073709551615", "18446744073709551616", "-9223372036854775808", "-9223372036854775809"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := strconv.ParseUint(strings.TrimPrefix(text, "+"), 10, 64)
		if strings.HasPrefix(text, "-") {
			var signed int64
			signed, err = strconv.ParseInt(text, 10, 64)
			want = uint64(signed)
		}
		if got, _, ok := parseInteger([]byte(text)); ok != (err == nil) || ok && got != want {
			t.Errorf("%q: got %d and %v, want %d and %v", text, got, ok, want, err)
		}
	})
}

// The worker that has a file's last chunk may not be the one that holds the groups.
func TestTooManyGroupsInABufferNameTheInput(t *testing.T) {
	config := textConfig(call{key: "1", by: "1"})
	config.MaxGroups = 2
	name := filepath.Join(t.TempDir(), "rows")
	simulate.Must(0, os.WriteFile(name, []byte("a\nb\nc\n"), 0o600))
	counter := simulate.Must(New(config, []string{name}))
	newWorker(counter) // one that gets no chunk
	w := newWorker(counter)
	w.job = counter.nextJob()
	w.job.open(&w.Config, w.framing())
	w.job.chunks.Next(&w.buffer, func(chunk input.Chunk) {
		chunk.Last = false
		w.use(chunk)
	})
	w.finishChunk()

	err := view(counter, func(Result) error { return nil })
	if want := name + ": there are more than 2 groups"; err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}
