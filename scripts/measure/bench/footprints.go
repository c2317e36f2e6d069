package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/hlllcount/hlllcount/format"
	"github.com/hlllcount/hlllcount/internal/simulate"
	"github.com/hlllcount/hlllcount/sketch"
)

// show prints a row for one figure. limit, unless 0, is the most that it may be.
func show(label, unit string, limit float64, measure func() float64) {
	if wanted(label) {
		attempt(label, func() {
			value := measure()
			row(label, strings.TrimSpace(figure(value)+" "+unit), verdict(value, limit))
		})
	}
}

// figure gives three digits, or more where an exponent would be needed.
func figure(value float64) string {
	if value >= 100 {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.3g", value)
}

// footprints prints the figures that have no peer.
func footprints() {
	show("start-up", "ms", 5, func() float64 {
		return 1e3 * typical(200, func() { failIf("hlllcount", exec.Command("hlllcount").Run()) })
	})
	for _, w := range []struct{ label, flags, file string }{
		{"log lines", "", "access.log"}, {"8-byte lines", "", "short.txt"}, {"one CSV column", "--input csv -f user_id", "events.csv"},
		{"one JSON key", "--input jsonl -f client.ip", "app.jsonl"}, {"gzip", "", "access.log.gz"}, {"BGZF", "", "site.log.bgz"},
	} {
		showPeaks(w.label, w.flags, w.file, 20)
	}
	showPeaks("visitors by day, filtered", visitorsByDay+" "+humanPages, "site.log", 30)
	showPeaks("one Parquet column", "--input parquet -f user_id", "visits.parquet", 64)
	showPeaks("one Parquet column in one row group", "--input parquet -f user_id", "one-group.parquet", 64)
	showPeaks("seven Parquet columns", "--input parquet --each", "visits.parquet", 64)
	show("peak memory, merging 1,000 sketches", "MB", 20, func() float64 { return peakBytes("merge days/*0") / 1e6 })
	show("peak memory, merging 10,000 sketches", "MB", 20, func() float64 { return peakBytes("merge days/*") / 1e6 })
	show("peak memory, a million groups of three", "MB", 300, func() float64 { return peakBytes("-f 2 --by 1 groups.txt") / 1e6 })
	show("peak memory, `--exact`, for each distinct item", "bytes", 48, func() float64 {
		return peakBytes("--exact ipv4.txt") / simulate.Must(strconv.ParseFloat(shell("hlllcount -q --exact ipv4.txt"), 64))
	})
	show("merging 10,000 saved sketches, each", "µs", 100, func() float64 {
		prepare("days")
		return 1e6 * typical(5, func() { shell("hlllcount merge days/*") }) / savedCount
	})

	for _, t := range []sketch.Type{sketch.HLL, sketch.HLLL} {
		show("library allocations for each million items, `"+t.String()+"`", "", 0, func() float64 {
			return testing.AllocsPerRun(1, func() { filled(t, libraryItems) }) / libraryItems * 1e6
		})
	}
	show("heap of a filled `hlll`, over the paper's formula", "×", 1.1, heapOverFormula)
	show("file of a filled `hlll`, over that of `hll`", "×", 0.63, func() float64 {
		return float64(len(saved(filled(sketch.HLLL, libraryItems), format.Native))) / float64(len(saved(filled(sketch.HLL, libraryItems), format.Native)))
	})
	for _, t := range []sketch.Type{sketch.HLLL, sketch.ULL, sketch.ULL16} {
		s, limit := filled(t, 1<<22), 0.5
		if t == sketch.ULL16 {
			limit = 1 // it has two bytes for each register
		}
		show("writing a compact `"+t.String()+"`", "ms", limit, func() float64 { return 1e3 * typical(200, func() { saved(s, format.Compact) }) })
		show("reading a compact `"+t.String()+"`", "ms", limit, func() float64 {
			file := saved(s, format.Compact)
			return 1e3 * typical(200, func() { simulate.Must(format.NewReader(bytes.NewReader(file)).Next()) })
		})
	}
}

// showPeaks prints the peak memory for a file given once and ten times. They have
// one limit, as memory must not grow with the rows.
func showPeaks(label, flags, file string, limitMB float64) {
	show("peak memory, "+label, "MB", limitMB, func() float64 { return peakBytes(flags+" "+file) / 1e6 })
	show("peak memory, "+label+", ten times over", "MB", limitMB, func() float64 {
		return peakBytes(flags+strings.Repeat(" "+file, 10)) / 1e6
	})
}

func saved(s *sketch.Sketch, f format.Format) []byte {
	var file bytes.Buffer
	check(format.Write(&file, f, format.Record{Sketch: s}))
	return file.Bytes()
}

func heapOverFormula() float64 {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second one empties the pools
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	sketches, formula, before := make([]*sketch.Sketch, 100), 0.0, heap()
	for i := range sketches {
		// Counts spread over a doubling meet the overflow map at all its sizes.
		sketches[i] = filled(sketch.HLLL, uint64(1<<20+i<<20/len(sketches)))
		formula += float64(sketches[i].Stats().Bits) / 8
	}
	defer runtime.KeepAlive(sketches)
	return (heap() - before) / formula
}
