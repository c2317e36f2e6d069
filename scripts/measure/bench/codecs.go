package main

import (
	"io"
	"os"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/hlllcount/hlllcount/internal/gunzip"
	"github.com/hlllcount/hlllcount/internal/simulate"
)

// startOfLog compresses only 40 MB of the log, as xz and bzip2 are slow to write.
func startOfLog(compressor string) func(name string) {
	return func(name string) {
		prepare("access.log")
		shell("head -c 40000000 access.log | " + compressor + " >" + name)
	}
}

// codecRaces lists the timed rows of formats whose blocks are decoded in parallel.
func codecRaces() []race {
	return []race{
		{"BGZF", "hlllcount site.log.bgz", program("bgzip -@2 -dc site.log.bgz | wc -l"), 0},
		{"zstd in frames of 2 MB", "hlllcount frames.log.zst", program("zstd -dc frames.log.zst | wc -l"), 0},
		{"xz in several blocks", "hlllcount start.log.xz", program("xz -T2 -dc start.log.xz | wc -l"), 1.3},
		{"bzip2", "hlllcount start.log.bz2", program("bzip2 -dc start.log.bz2 | wc -l"), 0.6},
	}
}

// inflaterRace shows what internal/gunzip gains over the fastest Go library.
func inflaterRace() {
	const label, name = "gzip, the decoder alone", "start.log.gz"
	if !wanted(label) {
		return
	}
	inflating := func(open func(io.Reader) io.Reader) func() time.Duration {
		return timed(func() {
			file := simulate.Must(os.Open(name))
			simulate.Must(io.Copy(io.Discard, open(file)))
			check(file.Close())
		})
	}
	attempt(label, func() {
		load(name)
		report(label, "klauspost/compress", 0,
			inflating(func(src io.Reader) io.Reader { return gunzip.NewReader(src) }),
			inflating(func(src io.Reader) io.Reader { return simulate.Must(gzip.NewReader(src)) }))
	})
}

// These join the table here, as they call prepare, which reads it.
func init() {
	workloads["start.log.xz"] = startOfLog("xz -1 -T2 --block-size=4MiB")
	workloads["start.log.bz2"] = startOfLog("bzip2")
	workloads["start.log.gz"] = startOfLog("gzip")
}
