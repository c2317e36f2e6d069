package main

// withoutAVX512 makes a command run as on most laptops.
const withoutAVX512 = "GODEBUG=cpu.avx512f=off "

const (
	visitorsByDay = "-f ip,agent --by day"
	robots        = "bot|crawl|spider|slurp|curl|wget|python|java|headless|monitor"
	assets        = `\.(css|js|png|jpg|gif|ico)$`
	humanPages    = "--where status=200 --where 'agent!~(?i)" + robots + "' --where 'page!~" + assets + "'"
)

// The same question as visitorsByDay with humanPages, put to other tools. GoAccess has its own
// list of robots, and counts more than it is asked to.
const (
	awkPipeline = `zcat site.log.gz | LC_ALL=C awk -F '"' '{ split($1, start, " "); split($2, request, "[ ?]") }` +
		` $3 ~ /^ 200 / && tolower($6) !~ /` + robots + `/ && request[2] !~ /` + assets + `/` +
		` { print substr(start[4], 2, 11), start[1], $6 }' | LC_ALL=C sort -u | cut -d ' ' -f 1 | uniq -c >/dev/null`
	goAccess = "goaccess site.log --log-format=COMBINED --ignore-crawlers --no-progress -o json" +
		" $(printf ' --ignore-panel=%s' REQUESTS REQUESTS_STATIC NOT_FOUND HOSTS OS BROWSERS VISIT_TIMES REFERRING_SITES STATUS_CODES) >/dev/null"
)

// everydayRaces lists the timed rows of what people ask most, all without AVX-512.
func everydayRaces() (all []race) {
	add := func(label, arguments string, against peer, target float64) {
		all = append(all, race{"everyday: " + label, withoutAVX512 + discarding(arguments), against, target})
	}
	ourselves := func(label, arguments string) peer {
		return namedProgram(label, "env "+withoutAVX512+discarding(arguments))
	}
	add("log lines", "access.log", program("cuniq --mode=estimate access.log"), 1)
	add("IPv4 lines, `--key-file`", "--key-file secret.key ipv4.txt", ourselves("without the key", "ipv4.txt"), 2.5)
	add("users of the visits", "-f user_id visits.csv", program("wc -l visits.csv"), 1)
	add("the same by 200 countries", usersBy+"country visits.csv", fastest("by-country", "Polars"), 0.55)
	add("the same with `--exact`", usersBy+"country --exact visits.csv", fastest("by-country --exact", "Polars"), 0.9)
	add("one nested JSON key", "-f client.ip app.jsonl", program("wc -l app.jsonl"), 0)

	lineCount, filtered := program("wc -l site.log"), visitorsByDay+" "+humanPages
	add("visitors by day", visitorsByDay+" site.log", lineCount, 3)
	add("the same, filtered", filtered+" site.log", lineCount, 4.5)
	add("the same, filtered", filtered+" site.log", namedProgram("GoAccess", goAccess), 0)
	add("the same, filtered and gzipped", filtered+" site.log.gz", namedProgram("`zcat | awk | sort -u`", awkPipeline), 0)
	add("`-f ip --by day --tz Europe/Oslo`", "-f ip --by day --tz Europe/Oslo site.log", ourselves("without `--tz`", "-f ip --by day site.log"), 1.15)
	add("`-f 1`, gzipped", "-f 1 site.log.gz", program("igzip -t site.log.gz"), 1.15)
	return all
}
