// Command bench makes the workloads and prints hlllcount's speed and memory, as
// ratios to peers in the same run. Run it with "make bench".
//
// It lives in a module of its own so that the peers stay out of hlllcount's.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"runtime"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

var (
	rounds = flag.Int("rounds", 15, "most timed runs of each command")
	only   = flag.String("only", "", "run just the rows that match this regular expression")
)

func main() {
	log.SetFlags(0)
	dir := flag.String("dir", "build/bench", "where the workloads are kept")
	flag.Parse()
	check(os.MkdirAll(*dir, 0o777))
	check(os.Chdir(*dir))
	fmt.Printf("%s, %d cores, %s kernels, %s\n", cpuName(), runtime.NumCPU(), kernel.Name(), runtime.Version())

	heading("work", "time", "peer", "peer's time", "ratio", "target")
	for _, r := range slices.Concat(everydayRaces(), races(), webLogRaces(), logFormatRaces(), patternRaces(), groupRaces(), codecRaces()) {
		if wanted(r.label) {
			attempt(r.label, r.run)
		}
	}
	inflaterRace()
	libraryRaces()
	heading("measure", "value", "target")
	footprints()
	groupFootprints()
	if failedRows > 0 {
		log.Fatal("bench: failed rows: ", failedRows)
	}
}

// cpuName is the model that Linux reports, or else the architecture.
func cpuName() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); match != nil {
		return string(match[1])
	}
	return runtime.GOARCH
}

func wanted(label string) bool { return regexp.MustCompile(*only).MatchString(label) }

func check(err error) {
	if err != nil {
		log.Fatal("bench: ", err)
	}
}
