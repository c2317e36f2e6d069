package main

import (
	"strings"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// races lists the timed rows that have no groups.
func races() (all []race) {
	add := func(label, flags, file, peer string, target float64) {
		all = append(all, race{label, strings.Join(strings.Fields("hlllcount "+flags+" "+file), " "), program(peer + " " + file), target})
	}
	plain := []struct {
		label, flags, file string
		avx512, otherwise  float64
	}{
		{"log lines", "", "access.log", 0.7, 1}, {"binary u64", "--input u64le", "ints.u64", 0.7, 1},
		{"8-byte lines", "", "short.txt", 0.8, 1.5}, {"IPv4 lines", "", "ipv4.txt", 0.8, 1.8},
	}
	for _, w := range plain {
		if kernel.Name() == "avx512" {
			add(w.label, w.flags, w.file, "wc -l", w.avx512)
		}
	}
	for _, w := range plain {
		add(w.label+", without AVX-512", w.flags, w.file, "wc -l", w.otherwise)
		all[len(all)-1].command = withoutAVX512 + all[len(all)-1].command
	}
	// make bench builds this with -tags purego.
	all = append(all,
		race{"log lines, in plain Go", "hlllcount-purego access.log", program("wc -l access.log"), 1.5},
		race{"8-byte lines, in plain Go", "hlllcount-purego short.txt", program("wc -l short.txt"), 2.5},
		race{"one CSV column, in plain Go", "hlllcount-purego --input csv -f user_id events.csv", program("wc -l events.csv"), 4},
		race{"visitors by day, filtered, in plain Go", "hlllcount-purego " + visitorsByDay + " " + humanPages + " site.log >/dev/null", program("wc -l site.log"), 0},
		race{"gzip, in plain Go", "hlllcount-purego -f 1 site.log.gz", program("igzip -t site.log.gz"), 0})
	add("log lines, just written in 4 KiB pieces", "", appended, "wc -l", 0)
	for _, w := range plain {
		add(w.label+", read and not mapped", w.flags, w.file, "wc -l", 1.2)
		all[len(all)-1].command = "HLLLCOUNT_NO_MMAP=1 " + all[len(all)-1].command
	}
	add("log lines, read by nine workers", "-j 9", "access.log", "wc -l", 1.2)
	// If this is not near 0.5, the two cores are threads of one, or are shared.
	add("8-byte lines, two workers", "-j 2", "short.txt", "hlllcount -j 1", 0)
	add("IPv4 lines, 50,000 distinct", "", "repeats.txt", "wc -l", 0)
	for _, w := range plain {
		all = append(all, race{w.label + ", piped", "cat " + w.file + " | hlllcount " + w.flags, program("cat " + w.file + " | wc -l"), 1.15})
	}

	for _, t := range []struct {
		name   string
		target float64
	}{
		{"hlll", 1.15}, {"hlll-star", 1.15}, {"hlllb", 1.15}, {"hllz", 1.15}, {"ull", 1.2}, {"ull16", 1.3}, {"slowerloglog", 2},
		{"hyperbitbit", 1.5}, {"hypertwobits", 1.5}, {"hyperbitt --expect 5e7", 1.5},
	} {
		add("8-byte lines, `-s "+t.name+"`", "-s "+t.name, "short.txt", "hlllcount -s hll", t.target)
	}
	add("8-byte lines, `--estimator hip`", "--estimator hip", "short.txt", "hlllcount", 1.5)
	for _, flags := range []string{"--estimator hip", "-s hyperbitbit", "-s hypertwobits"} {
		add("log lines, `"+flags+"`", flags, "access.log", "hlllcount", 1.5)
	}
	add("IPv4 lines, `--key-file`", "--key-file secret.key", "ipv4.txt", "hlllcount", 2.5)
	for _, hash := range []string{"redis", "postgres", "datasketches", "bigquery", "trino", "clickhouse"} {
		add("log lines, `--hash "+hash+"`", "--hash "+hash, "access.log", "hlllcount", 3)
		add("8-byte lines, `--hash "+hash+"`", "--hash "+hash, "short.txt", "hlllcount", 3)
	}
	for _, hash := range []string{"bigquery", "trino", "clickhouse"} {
		add("binary u64, `--hash "+hash+"`", "--input u64le --hash "+hash, "ints.u64", "hlllcount --input u64le", 3)
	}

	add("log lines, `-f 1`", "-f 1", "access.log", "wc -l", 1.2)
	add("log lines, `-f 7`", "-f 7", "access.log", "wc -l", 3)
	add("log lines, `-f ip --by day`", "--input log -f ip --by day", "access.log", "wc -l", 3)
	for _, w := range []struct {
		label, flags, file, question string
		target                       float64
	}{
		{"one CSV column", "--input csv -f user_id", "events.csv", "csv-column", 1.5},
		{"one nested JSON key", "--input jsonl -f client.ip", "app.jsonl", "json-key", 3},
	} {
		add(w.label, w.flags, w.file, "wc -l", w.target)
		for _, engine := range engines {
			all = append(all, race{w.label, "hlllcount " + w.flags + " " + w.file, fastest(w.question, engine), 0.5})
		}
	}
	for _, w := range []struct{ label, column, question string }{
		{"one Parquet column", "user_id", "parquet-plain"}, {"one Parquet column with a dictionary", "page", "parquet-dictionary"},
	} {
		command := "hlllcount --input parquet -f " + w.column + " visits.parquet"
		all = append(all, race{w.label, command, fastest(w.question, "DuckDB"), 1}, race{w.label, command, fastest(w.question, "Polars"), 0})
	}
	all = append(all,
		race{"gzip", "hlllcount access.log.gz", program("gzip -dc access.log.gz | wc -l"), 0.55},
		race{"zstd", "hlllcount access.log.zst", program("zstd -dc access.log.zst | wc -l"), 1.25},
		race{"IPv4 lines, `--exact`", "hlllcount --exact ipv4.txt", program("LC_ALL=C sort -u ipv4.txt | wc -l"), 0.1})
	for _, w := range []struct{ label, file string }{{"log lines", "access.log"}, {"IPv4 lines", "ipv4.txt"}} {
		all = append(all, race{w.label, "hlllcount " + w.file, program("LC_ALL=C sort -u " + w.file + " | wc -l"), 0})
		add(w.label, "", w.file, "cuniq --mode=estimate", 0)
		add(w.label, "", w.file, "dsrs <", 0)
	}
	return all
}
