package main

// patternRaces lists the timed rows of -i and of regular expressions.
func patternRaces() (all []race) {
	for _, w := range []struct {
		label, flags string
		target       float64
	}{
		{"log lines, `-i`", "-i", 1.5},
		{"`--regex 'Invalid user (\\S+)'`, which never matches", `--regex 'Invalid user (\S+)'`, 1.5},
		{"`--regex 'GET (\\S+)'`", `--regex 'GET (\S+)'`, 4},
		{"`--where` with three words in any case", `-f 1 --where '0!~(?i)bot|crawl|spider'`, 0},
	} {
		all = append(all, race{w.label, "hlllcount " + w.flags + " access.log", program("wc -l access.log"), w.target})
	}
	// No line comes twice, so nothing is gained by remembering.
	return append(all, race{"`--where` with an expression, on values that never repeat",
		`hlllcount -f 1 --where '0~(GET|POST) /\S+\.png' access.log`, program("wc -l access.log"), 0})
}
