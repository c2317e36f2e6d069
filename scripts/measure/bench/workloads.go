package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/hlllcount/hlllcount/format"
	"github.com/hlllcount/hlllcount/internal/simulate"
	"github.com/hlllcount/hlllcount/sketch"
)

var workloads = map[string]func(name string){
	"access.log": records(2_400_000, logLine),
	"site.log":   records(siteLines, new(siteLog).line),
	"ints.u64": records(55_000_000, func(dst []byte, rng *rand.Rand, _ int) []byte {
		return binary.LittleEndian.AppendUint64(dst, rng.Uint64())
	}),
	"short.txt":        records(50_000_000, shortLine),
	"ipv4.txt":         records(30_000_000, addressesAmong(1<<32)),
	"repeats.txt":      records(30_000_000, addressesAmong(50_000)),
	"events.csv":       records(5_000_000, csvRow),
	"app.jsonl":        records(2_000_000, jsonLine),
	"app.logfmt":       records(2_000_000, logfmtLine),
	"visits.csv":       visits{visitRows, visitSessions, randomPage}.write,
	"tenth.csv":        visits{visitRows / 10, visitSessions / 10, randomPage}.write,
	"pages-plain.csv":  visits{variantRows, visitSessions, randomPage}.write,
	"pages-skewed.csv": visits{variantRows, visitSessions, skewedPage}.write,
	"pages-long.csv":   visits{variantRows, visitSessions, longPage}.write,
	"pages-sorted.csv": visits{variantRows, visitSessions, sortedPage}.write,
	"groups.txt": records(3_000_000, func(dst []byte, _ *rand.Rand, i int) []byte {
		return fmt.Appendf(dst, "group%d item%d\n", i%1_000_000, i)
	}),
	"access.log.gz":     func(name string) { shell("gzip -c access.log >" + name) },
	"access.log.zst":    func(name string) { shell("zstd -qc access.log >" + name) },
	"site.log.gz":       func(name string) { shell("gzip -c site.log >" + name) },
	"site.log.bgz":      func(name string) { shell("bgzip -c site.log >" + name) },
	"frames.log.zst":    func(name string) { shell("split -b 2M --filter 'zstd -qc' site.log >" + name) },
	"sessions.hlll":     func(name string) { shell(discarding(usersBy + "session visits.csv -o " + name)) },
	"visits.parquet":    parquetOfVisits(122_880),
	"one-group.parquet": parquetOfVisits(visitRows),
	"secret.key":        func(name string) { shell("head -c 32 /dev/urandom >" + name) },
	"decade.hlll":       savedDecade,
	"days":              savedSketches,
}

// madeFrom names the workload that another is made from.
var madeFrom = map[string]string{
	"access.log.gz": "access.log", "access.log.zst": "access.log", "sessions.hlll": "visits.csv",
	"site.log.gz": "site.log", "site.log.bgz": "site.log", "frames.log.zst": "site.log",
	"visits.parquet": "visits.csv", "one-group.parquet": "visits.csv",
}

// parquetOfVisits has DuckDB write the table, with so many rows in each row group.
func parquetOfVisits(groupRows int) func(name string) {
	return func(name string) {
		shell(fmt.Sprintf(`python -c "import duckdb; duckdb.read_csv('visits.csv').write_parquet('%s', row_group_size=%d)"`, name, groupRows))
	}
}

// prepare makes the workloads that a command names, unless they are there.
func prepare(command string) {
	for word := range strings.FieldsSeq(command) {
		name, _, _ := strings.Cut(word, "/")
		if _, err := os.Stat(name); err != nil && workloads[name] != nil {
			prepare(madeFrom[name])
			log.Print("making ", name)
			workloads[name](name + ".part")
			check(os.Rename(name+".part", name))
		}
	}
}

// load gets the files of a command ready for timing.
func load(command string) {
	prepare(command)
	for word := range strings.FieldsSeq(command) {
		recache(word)
	}
}

// recache puts a file in the page cache afresh. The size of the pages that it lies
// in depends on how it got there, and decides what mapping it costs.
func recache(name string) {
	if name == appended {
		prepare("access.log")
		shell("rm -f " + name + "; dd if=access.log of=" + name + " bs=4k conv=fsync status=none")
	} else if workloads[name] != nil {
		shell("dd if=" + name + " iflag=nocache count=0 status=none; wc -l " + name)
	}
}

// appended is the log as a server leaves it, written a little at a time.
const appended = "appended.log"

// savedDecade has ten years of days, each with 50,000 visitors out of five million.
func savedDecade(name string) {
	const days = 3653
	files := make([][]byte, days)
	simulate.Parallel(days, func(i int, rng *rand.Rand) {
		s := simulate.Must(sketch.New(sketch.Options{}))
		for range 50_000 {
			s.AddUint64(rng.Uint64N(5_000_000))
		}
		day := time.Date(2016, time.January, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		var file bytes.Buffer
		check(format.Write(&file, format.Native, format.Record{Name: day, Named: true, Sketch: s}))
		files[i] = file.Bytes()
	})
	check(os.WriteFile(name, slices.Concat(files...), 0o666))
}

const savedCount = 10_000

// savedSketches are of 200,000 items each, with none in common.
func savedSketches(folder string) {
	check(os.MkdirAll(folder, 0o777))
	simulate.Parallel(savedCount, func(i int, rng *rand.Rand) {
		s := simulate.Must(sketch.New(sketch.Options{Type: sketch.HLL, Items: sketch.Text}))
		simulate.Random(s, rng, 0, 0, 200_000)
		check(os.WriteFile(fmt.Sprint(folder, "/", i), saved(simulate.Must(s.Convert(sketch.Options{})), format.Native), 0o666))
	})
}
