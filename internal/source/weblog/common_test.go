package weblog

import (
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/source/sourcetest"
)

var (
	logs = sourcetest.NewSource(New)
	key  = sourcetest.Key

	commonLogs = sourcetest.NewSource(func(options *source.Options) (source.Source, error) { return newCommon(options, "") })
)

const (
	stamp    = `[17/May/2015:10:05:03 +0200] `
	request  = `"GET /a b?c HTTP/1.1" 200 512 "http://example.com/" "Agent \"X\" 1.0"`
	logStart = `192.0.2.1 - ann ` + stamp
	logLine  = logStart + request
)

func TestFields(t *testing.T) {
	for field, want := range map[string]string{
		"ip": "192.0.2.1", "user": "ann", "time": "2015-05-17T10:05:03+02:00", "month": "2015-05", "day": "2015-05-17", "hour": "2015-05-17T10",
		"method": "GET", "path": "/a b?c", "page": "/a b", "status": "200", "bytes": "512", "referer": "http://example.com/", "agent": `Agent \"X\" 1.0`,
	} {
		padded := strings.NewReplacer(" - ", "  -\t", "] ", "]  ", `" 200 `, "\"\t200  ").Replace(logLine)
		iso := strings.Replace(logLine, stamp, "[2015-05-17T10:05:03+02:00] ", 1)
		coloured := strings.NewReplacer("/a", "\x1b[01;31m\x1b[K/a\x1b[m", "May", "\x1b[1mMay\x1b[m", "ann", "a\x1b[1mnn").Replace(logLine)
		docker := `{"log":"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(logLine) + `\n","stream":"stdout"}`
		shipped := `May 3 web1 {"source":"std\"out",` + docker[1:]
		lines := []string{shipped, logLine, " " + padded, iso, coloured, docker, "\ufeff" + logLine}
		logs.Check(t, key(field).Gives(strings.Join(lines, "\n"), strings.Repeat(want+"|", len(lines))).Silently())
	}
	both := key("ip").By("status")
	logs.Check(t,
		both.Gives(logStart+`"-" 408 -`+"\n"+logStart+`"" 400 0 "-" "-"`, "408=192.0.2.1|400=192.0.2.1|"),
		key("path").Gives(logStart+`"-" 408 -`+"\n"+logStart+`"GET /old" 200 1`, "/old|"),
		both.Gives(logStart+`"GET / HTTP/1.1" 200 5 "-" "cut off`, "200=192.0.2.1|"),
		key("agent").Gives(logStart+`"GET / HTTP/1.1" 200 5 "-" "cut off`, "").Noting("no key"),
		key("user").Gives(`::1 - Ann Lee [01/Dec/1999:00:00:00 -0000] "GET /" 200 1`, "Ann Lee|"),
		key("user").Gives(`::1 - guest [ext] `+stamp+request, "guest [ext]|"),
		key("hour").Gives(logLine+"\n"+strings.Replace(logLine, ":10:", ":11:", 1)+"\n"+logLine, "2015-05-17T10|2015-05-17T11|2015-05-17T10|"),
		key("ip").Gives(logLine+"\n\x00\x00\x00"+logLine, "192.0.2.1|192.0.2.1|").Noting("1 lines from line 2dropped the NUL"),
		key("").Gives("any text\n\x00any text", "any text|any text|"),
		key("port").Fails(logLine, "choose from ip, host, user, time"),
	)
}

func TestTheVirtualHostAndTheForwardedAddress(t *testing.T) {
	logs.Check(t,
		key("host").Gives("example.com:443 "+logLine+"\n"+logLine+"\nwww.example.com "+logLine, "example.com|www.example.com|").Noting("no key"),
		key("host").Gives("May  3 10:00:07 web1 nginx[70]: "+logLine+"\naccess.log:"+logLine+"\nweb-1  | "+logLine, "").Noting("no key"),
		key("forwarded").Gives(logLine+` "203.0.113.7, 10.0.0.1"`+"\n"+logLine+` "-"`+"\n"+logLine+` 0.003 "2001:db8::7"`+"\n"+logLine+" 203.0.113.8\n"+logLine,
			"203.0.113.7|2001:db8::7|203.0.113.8|").Noting("2 records with no key"),
		key("page").Gives(logStart+`"GET /?a=1 HTTP/1.1" 200 1`+"\n"+logStart+`"GET /b HTTP/1.1" 200 1`, "/|/b|"),
	)
}

func TestTheClientBehindAnyPrefix(t *testing.T) {
	prefixes := []string{
		"", "www.example.com:443 ", "10.0.0.1:80 ", "May  3 10:00:07 web1 nginx[70]: ", "<134>1 2026-05-03T10:00:07Z 10.0.0.1 nginx 7 - - ",
		"\x1b[36mweb-1  | \x1b[0m", "2026-05-03T10:00:07.1Z stdout F ", "[pod/web-1/nginx] ", "[2026-05-03T10:00:07Z] ", "a b c [2026-05-03T10:00:07Z] ",
		"access.log.1:", "/var/log/access.log:12:", "7:", "7-", "access.log-7-", "\x1b[35m\x1b[Kaccess.log\x1b[m\x1b[K\x1b[36m\x1b[K:\x1b[m\x1b[K",
	}
	for written, want := range map[string]string{
		"192.0.2.1": "192.0.2.1", "192.0.2.1:40000": "192.0.2.1", "192.0.2.1, 10.1.1.1, 10.2.2.2": "192.0.2.1", "192.0.2.1:5,10.1.1.1": "192.0.2.1",
		`"192.0.2.1, 10.1.1.1"`: "192.0.2.1", "2001:db8::7": "2001:db8::7", "[2001:db8::7]:443": "2001:db8::7", "2001:db8::7:40000": "2001:db8::7",
		"2001:db8:0:1:2:3:4:5": "2001:db8:0:1:2:3:4:5", "2001:db8::7, 10.1.1.1": "2001:db8::7",
	} {
		for _, prefix := range prefixes {
			logs.Check(t, key("ip,user").Gives(prefix+written+" - - "+stamp+request, want+",-|").Silently())
		}
	}
	// What is no address, or needs no cleaning, counts as it is written.
	for _, client := range []string{"-", "unix:", "host.example.com", "::1", "::ffff:192.0.2.1", "fe80::1%eth0", "64:ff9b::c000:201", "a+b/c==", "12345"} {
		logs.Check(t, key("ip").Gives(client+" - - "+stamp+request+"\n"+client+" ident Ann "+stamp, client+"|"+client+"|"))
	}
	logs.Check(t,
		key("ip").Gives("example.com:80 host.example.com:5 - - "+stamp, "host.example.com|"),
		key("ip").Gives("12:::1 - - "+stamp+"\n12:fd00::1 - - "+stamp+"\nhost-1.example - - "+stamp, "::1|fd00::1|host-1.example|"),
		key("ip").Gives("192.0.2.1 10.0.0.1 - - "+stamp+"\n192.0.2.2, 192.0.2.9 192.0.2.8 - - "+stamp+"\n192.0.2.7 192.0.2.3 - - "+stamp,
			"192.0.2.1|192.0.2.2|192.0.2.3|").Noting("3 lines with two addresses"),
		key("ip").Gives("example.com 192.0.2.1 - "+stamp, "192.0.2.1|"),
		key("ip").Gives("192.0.2.1 example.com - - "+stamp, "").Noting("not log lines"),
	)
}

func TestAnImpossibleTimeIsNoLogLine(t *testing.T) {
	for _, change := range [][2]string{
		{"17/May", "99/May"}, {"17/May", "00/May"}, {"17/May", "29/Feb"}, {"17/May", "31/Apr"}, {"May", "Mai"},
		{":10:", ":24:"}, {":05:", ":60:"}, {":03 ", ":61 "}, {"+0200", "+9900"}, {"+0200", "+0260"}, {stamp, "[2015-13-01T10:00:00Z] "},
	} {
		text := logLine + "\n" + strings.Replace(logLine, change[0], change[1], 1)
		logs.Check(t, key("ip").Gives(text, "192.0.2.1|").Noting("1 lines that are not log lines from line 2"))
	}
	logs.Check(t, key("time").Gives("a - - [29/Feb/2024:23:59:60 +0000]\n"+`a - - [03/May/2026 10:00:07] "`+"\n"+`a - - [2026-05-03 10:00:07.25Z] "`,
		"2024-02-29T23:59:60+00:00|2026-05-03T10:00:07|2026-05-03T10:00:07.25+00:00|"))
}

var soundLog = regexp.MustCompile(`^([\w.-]+) - ([^ \[]+) \[(\d\d/[A-Z][a-z][a-z]/\d{4}:\d\d:\d\d:\d\d [-+]\d{4})\] "(\w+) ([^ "\\]+) HTTP/[\d.]+" (\d+) (\d+|-) "([^"\\]+)" "([^"\\]+)"$`)

// FuzzLog compares sound lines with a regular expression and package time, and
// holds that one line has no effect on the next.
func FuzzLog(f *testing.F) {
	f.Add(logLine + "\n" + `a - - [01/Jan/2000:23:59:59 -0130] "PUT /x HTTP/2.0" 201 - "-" "b c"`)
	f.Fuzz(func(t *testing.T, text string) {
		for _, field := range fieldNames {
			call := key(field).With(source.Options{Ends: "\n"})
			var alone []string
			for line := range strings.SplitSeq(text, "\n") {
				got := commonLogs.Read(call, line, sourcetest.Whole).Keys
				if want := soundField(line, field); want != "" && !slices.Equal(got, []string{want}) {
					t.Fatalf("%s of %q: got %q, want %q", field, line, got, want)
				}
				alone = append(alone, got...)
			}
			if together := commonLogs.Read(call, text, sourcetest.Whole).Keys; !slices.Equal(together, alone) {
				t.Fatalf("%s of %q: %q together, but %q one by one", field, text, together, alone)
			}
		}
	})
}

// checkQuickWay holds that usualLines reads a log as the general way does.
func checkQuickWay(t *testing.T, text string, fields, by uint16) {
	list := func(set uint16) string {
		var names []string
		for i, name := range fieldNames {
			if set>>i&1 != 0 {
				names = append(names, name)
			}
		}
		return strings.Join(names, ",")
	}
	general := sourcetest.NewSource(func(options *source.Options) (source.Source, error) {
		// The quick way gives no host, so one more column that has it turns that off.
		withHost := *options
		withHost.Fields = append(slices.Clone(options.Fields), "host")
		return newCommon(&withHost, "")
	})
	// With no other field wanted, no line is looked at.
	if call := key(list(fields)).By(list(by)); fields|by != 0 {
		if got, want := commonLogs.Read(call, text, sourcetest.Whole), general.Read(call, text, sourcetest.Whole); !reflect.DeepEqual(got, want) {
			t.Fatalf("%+v of %q:\n got %#v\nwant %#v", call, text, got, want)
		}
	}
}

const usualLine = `192.0.2.1 - - ` + stamp + `"GET /a?b HTTP/1.1" 200 512 "-" "Agent (a, b) 1.0"` + "\n"

func FuzzQuickWay(f *testing.F) {
	f.Add(usualLine, uint16(1<<fieldIP|1<<fieldAgent), uint16(1<<fieldDay))
	f.Add(strings.Replace(usualLine, "192.0.2.1", "2001:db8::7", 1), uint16(1<<fieldPage|1<<fieldTime), uint16(1<<fieldBytes))
	f.Fuzz(func(t *testing.T, text string, fields, by uint16) {
		checkQuickWay(t, usualLine+text+strings.Repeat(usualLine, 3), fields&0x7fff, by&0x7fff)
	})
}

func TestTheQuickWayReadsAsTheGeneralOneDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	changes := []string{"", " ", "\t", `"`, `\`, `\"`, "\x1b[m", "\x00", "1", "6", ":80", "a", "?", "é", "\r\n", "\n", "\ufeff"}
	addresses := []string{"192.0.2.1", "192.0.2.1", "2001:db8::7", "2001:db8::7:40000", "host.example.com", "a.log:192.0.2.1", "a.log-7-192.0.2.1"}
	for range 600 {
		var text strings.Builder
		for oneIn, lines := 1+rng.IntN(20), rng.IntN(150); lines > 0; lines-- {
			line := usualLine
			if at := rng.IntN(len(line)); rng.IntN(oneIn) == 0 {
				line = line[:at] + changes[rng.IntN(len(changes))] + line[at+rng.IntN(2):]
			} else if rng.IntN(oneIn) == 0 {
				line = strings.Replace(line, addresses[0], addresses[rng.IntN(len(addresses))], 1)
			}
			text.WriteString(line)
		}
		some := func() uint16 { return (1<<rng.IntN(20) | 1<<rng.IntN(30)) & 0x7fff }
		checkQuickWay(t, text.String(), some(), some())
	}
}

func soundField(line, field string) string {
	m := soundLog.FindStringSubmatch(line)
	if m == nil || strings.ContainsAny(line, "\x1b\t") || m[3][22:24] > "23" || m[3][24] > '5' {
		return ""
	}
	stamp, err := time.Parse("02/Jan/2006:15:04:05 -0700", m[3])
	if err != nil || stamp.Format("02/Jan/2006:15:04:05 -0700") != m[3] {
		return ""
	}
	iso := stamp.Format("2006-01-02T15:04:05-07:00")
	page, _, _ := strings.Cut(m[5], "?")
	return map[string]string{
		"ip": m[1], "user": m[2], "time": iso, "month": iso[:7], "day": iso[:10], "hour": iso[:13],
		"method": m[4], "path": m[5], "page": page, "status": m[6], "bytes": m[7], "referer": m[8], "agent": m[9],
	}[field]
}
