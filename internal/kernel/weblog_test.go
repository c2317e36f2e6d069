package kernel

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const testStamp = "17/May/2015:10:05:03 +0000"

func testShape(last LogPart, splitsRequest bool) *LogShape {
	shape := &LogShape{Last: last, SplitsRequest: splitsRequest}
	copy(shape.Least[:], "17/May/2015:10:00:00 +0000]")
	copy(shape.Most[:], "17/May/2015:10:59:59 +0000]")
	return shape
}

// splitLog returns the stops of each line, or nil for an unusual one, and whether its address is not numeric.
func splitLog(text []byte, shape *LogShape) (all []*LogStops, others []bool) {
	var lines []Line
	for start := 0; start < len(text); {
		line, _, _ := bytes.Cut(text[start:], []byte("\n"))
		lines = append(lines, Line{Start: int32(start), End: int32(start + len(line))})
		start += len(line) + 1
	}
	for len(lines) > 0 {
		stops := new([MostLogLines]LogStops)
		taken, other := SplitLog(stops, text, lines, shape)
		for i := range taken {
			all, others = append(all, &stops[i]), append(others, other>>i&1 != 0)
		}
		if taken < min(len(lines), MostLogLines) {
			all, others, taken = append(all, nil), append(others, false), taken+1
		}
		lines = lines[taken:]
	}
	return all, others
}

var logParts = []LogPart{LogIP, LogUser, LogMethod, LogPath, LogPage, LogStatus, LogBytes, LogReferer, LogAgent}

// usualLine is SplitLog as a regular expression, with a group for each part.
func usualLine(last LogPart, splitsRequest bool) *regexp.Regexp {
	const word, quoted = `[!#-\[\]-\x7f]`, `[^"\\\x1b]`
	request := `()()()` + quoted + `*`
	if splitsRequest {
		request = `([^ "\\\x1b]{0,15}) (([^?"\\\x1b]*)(?:\?` + quoted + `*)?) HTTP/[0-3]\.[^ "\\\x1b]`
	}
	expression := `^([!-\x7f]{1,63}) - (-) \[17/May/2015:10:[0-5]\d:[0-5]\d \+0000\]`
	for i, more := range []string{` "` + request + `"`, ` (` + word + `{3}) `, `(` + word + `{1,26})`, ` "(` + quoted + `*)"`, ` "(` + quoted + `*)"`} {
		if last >= []LogPart{LogMethod, LogStatus, LogBytes, LogReferer, LogAgent}[i] {
			expression += more
		}
	}
	if last == LogBytes {
		expression += `(?: |$)`
	}
	return regexp.MustCompile(expression)
}

var numericAddress = regexp.MustCompile(`^[./0-9]{1,16} `)

func checkSplitLog(t *testing.T, text []byte, last LogPart, splitsRequest bool) (usual int) {
	t.Helper()
	all, others := splitLog(text, testShape(last, splitsRequest))
	form, start := usualLine(last, splitsRequest), 0
	for i, stops := range all {
		line, _, _ := bytes.Cut(text[start:], []byte("\n"))
		// In the copy each byte is one character, which is what the expression counts.
		oneByOne := slices.Clone(line)
		for at, c := range line {
			oneByOne[at] = min(c, 0x80)
		}
		want := form.FindSubmatchIndex(oneByOne)
		if (want != nil) != (stops != nil) || want != nil && others[i] == numericAddress.Match(line) {
			t.Fatalf("%q up to %d: got %v and %v, want %v", line, last, stops, others[i], want)
		}
		for group, part := range logParts {
			if want == nil || part > last || !splitsRequest && part >= LogMethod && part <= LogPage {
				continue
			}
			if int(stops[part])+1 != start+want[2*group+2] || int(stops[part+1]) != start+want[2*group+3] {
				t.Fatalf("%q at %d: part %d is wrong in %v", line, start, part, stops)
			}
			usual++
		}
		start += len(line) + 1
	}
	return usual
}

func TestSplitLogFindsThePartsOfUsualLines(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, memory, parts := rand.New(rand.NewPCG(14, 14)), guarded(t, 1<<17), 0
		one := func(choices ...string) string { return choices[rng.IntN(len(choices))>>rng.IntN(2)] }
		some := func(most int) string { return strings.Repeat("a", rng.IntN(most)) }
		for round := range 200 {
			var text []byte
			for range rng.IntN(100) {
				line := []byte(one("192.0.2.1", "2001:db8::7", strings.Repeat("1", 14+rng.IntN(5)), some(70)) + " - - [" + testStamp + `] "` +
					one("GET", "POST", some(20)) + " /" + some(300) + one("", "?", "?a b?") + one(" HTTP/1.1", " HTTP/2.0", "") + `" 200 ` +
					one("512", "-", some(30)) + one(` "`+some(300)+`" "`+some(300)+`"`, ` "-" "é" "more"`, "", " "))
				if at := rng.IntN(len(line)); round%4 > 0 && rng.IntN(3) == 0 {
					line = slices.Replace(line, at, at+rng.IntN(2), []byte(one("", " ", `"`, `\`, "\t", "\x1b", "6", "\xc3", "\n"))...)
				}
				text = append(append(text, line...), '\n')
			}
			buf := memory[len(memory)-len(text):]
			copy(buf, text)
			parts += checkSplitLog(t, buf, logParts[round%len(logParts)], round%2 == 0)
		}
		if parts < 10_000 {
			t.Errorf("only %d parts were found", parts)
		}
	})
}

func FuzzSplitLog(f *testing.F) {
	f.Add(`192.0.2.1 - - [`+testStamp+`] "GET /a?b HTTP/1.1" 200 512 "-" "Agent 1.0"`+"\n", uint8(8), true, uint8(255))
	memory := guarded(f, 1<<12)
	f.Fuzz(func(t *testing.T, text string, last uint8, splitsRequest bool, spare uint8) {
		text = text[:min(len(text), len(memory)-256)]
		buf := memory[len(memory)-len(text)-int(spare):][:len(text)]
		copy(buf, text)
		eachKernel(t, func(t *testing.T) { checkSplitLog(t, buf, logParts[int(last)%len(logParts)], splitsRequest) })
	})
}
