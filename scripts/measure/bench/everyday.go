package main

// withoutAVX512 makes a command run as on most laptops.
const withoutAVX512 = "GODEBUG=cpu.avx512f=off "

const (
	visitorsByDay = "-f ip,agent --by day"
	robots        = "bot|crawl|spider|slurp|curl|wget|python|java|headless|monitor"
	assets        = `\.(css|js|png|jpg|gif|ico)$`
	humanPages    = "--where status=200 --where 'agent!~(?i)" + robots + "' --where 'page!~" + assets + "'"
)

// The same question as visitorsByDay with humanPages, put to other tools.
const (
	awkPipeline = `zcat site.log.gz | LC_ALL=C awk -F '"' '{ split($1, start, " "); split($2, request, "[ ?]") }` +
		` $3 ~ /^ 200 / && tolower($6) !~ /` + robots + `/ && request[2] !~ /` + assets + `/` +
		` { print substr(start[4], 2, 11), start[1], $6 }' | LC_ALL=C sort -u | cut -d ' ' -f 1 | uniq -c >/dev/null`
	goAccess = "goaccess site.log --log-format=COMBINED --ignore-crawlers --no-progress -o json" +
		" --ignore-panel={REQUESTS,REQUESTS_STATIC,NOT_FOUND,HOSTS,OS,BROWSERS,VISIT_TIMES,REFERRING_SITES,STATUS_CODES} >/dev/null"
)

// everydayRaces lists the timed rows of what people ask of a site's log.
func everydayRaces() (all []race) {
	add := func(label, arguments string, against peer, target float64) {
		all = append(all, race{label, discarding(arguments) + " 2>&1", against, target})
	}
	lineCount, filtered := program("wc -l site.log"), visitorsByDay+" "+humanPages
	add("visitors by day", visitorsByDay+" site.log", lineCount, 3)
	add("the same without robots, errors and assets", filtered+" site.log", lineCount, 4.5)
	add("the same without robots, errors and assets", filtered+" site.log", namedProgram("GoAccess", goAccess), 0)
	add("the same, gzipped", filtered+" site.log.gz", namedProgram("`zcat | awk | sort -u`", awkPipeline), 0)
	add("`-f ip --by day --tz Europe/Oslo`", "-f ip --by day --tz Europe/Oslo site.log",
		namedProgram("without `--tz`", discarding("-f ip --by day site.log")), 1.15)
	add("`-f 1`, gzipped", "-f 1 site.log.gz", program("igzip -t site.log.gz"), 1.15)
	return all
}
