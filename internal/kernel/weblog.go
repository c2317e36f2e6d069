package kernel

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// A Line is the place of a line in a text, and a number that no kernel looks at.
type Line struct{ Start, End, Number int32 }

// A LogPart is a field of a line in the combined format of web servers:
//
//	ip - - [stamp] "method path HTTP/1.1" status bytes "referer" "agent"
//
// Its value is the place of the stop before it in a LogStops.
type LogPart int

// The parts, in order.
const (
	LogIP      LogPart = 0
	LogUser    LogPart = 2
	LogMethod  LogPart = 4
	LogPath    LogPart = 5
	LogPage    LogPart = 7 // the path without its query
	LogStatus  LogPart = 9
	LogBytes   LogPart = 10
	LogReferer LogPart = 12
	LogAgent   LogPart = 14
)

// LogStops has the positions before and after each part of a line, for Cut.
type LogStops [16]int32

// StampAfterIP is how far a line's stamp starts past the end of its address.
const StampAfterIP = len(" - - [")

// A LogShape says which lines SplitLog takes, and how far it reads them.
type LogShape struct {
	// Each byte of the stamp and its closing bracket must be from Least to Most, which are ASCII.
	Least, Most [32]byte
	// Last is the last part to find.
	Last LogPart
	// SplitsRequest is needed for the method, the path and the page.
	SplitsRequest bool
}

const (
	// MostLogLines is how many lines SplitLog takes at a time.
	MostLogLines = 64
	stampBytes   = len("17/May/2015:10:05:03 +0000]")
	// logMargin is how far the assembly may read past the end of a line.
	logMargin = 192
)

// SplitLog finds the parts of lines up to the first that is unusual: one with other blanks than
// single spaces, with a backslash or a colour code, with a user, or with an address of over 63 bytes.
// It returns how many it took, and a bit for each of those whose address is not 1 to 16 digits,
// dots and slashes. It may read all the capacity of text.
func SplitLog(stops *[MostLogLines]LogStops, text []byte, lines []Line, shape *LogShape) (taken int, otherAddress uint64) {
	lines = lines[:min(len(lines), MostLogLines)]
	safe := len(lines)
	for safe > 0 && int(lines[safe-1].End)+logMargin > cap(text) {
		safe--
	}
	if active != nil && active.splitLog != nil && safe > 0 {
		places := (*[3]int32)(unsafe.Pointer(&lines[0]))
		taken, otherAddress = active.splitLog((*[16]int32)(&stops[0]), unsafe.SliceData(text), places, safe, &shape.Least, &shape.Most, int(shape.Last), shape.SplitsRequest)
		if taken < safe {
			return taken, otherAddress & (1<<taken - 1)
		}
	}
	for ; taken < len(lines); taken++ {
		line := text[:lines[taken].End]
		isNumeric, ok := shape.splitStart(&stops[taken], line, int(lines[taken].Start))
		if !ok || shape.Last >= LogMethod && !shape.splitRest(&stops[taken], line) {
			break
		}
		if !isNumeric {
			otherAddress |= 1 << taken
		}
	}
	return taken, otherAddress
}

// DigitsAndDots returns how many bytes at the start of a line are digits, dots or
// slashes, which are neighbours in ASCII. It looks at no more than sixteen.
func DigitsAndDots(line []byte) int {
	if len(line) < 16 {
		return 0
	}
	others := func(word uint64) uint64 {
		top := Repeat(0x80)
		low := word &^ top
		return (^(low + Repeat(0x80-'.')) | (low + Repeat(0x7f-'9')) | word) & top
	}
	if first := others(binary.LittleEndian.Uint64(line)); first != 0 {
		return bits.TrailingZeros64(first) / 8
	}
	return 8 + bits.TrailingZeros64(others(binary.LittleEndian.Uint64(line[8:])))/8
}

// isVisible tells the bytes of ASCII after the space.
func isVisible(c byte) bool { return int8(c) > ' ' }

// isInWord tells the bytes that a status or a size may have.
func isInWord(c byte) bool { return isVisible(c) && c != '"' && c != '\\' }

// splitStart takes a line from a position to the end of a text.
func (s *LogShape) splitStart(stops *LogStops, text []byte, start int) (isNumeric, ok bool) {
	end := start + DigitsAndDots(text[start:])
	isNumeric = end > start && end < len(text) && text[end] == ' '
	for end < len(text) && isVisible(text[end]) {
		end++
	}
	stamp := end + StampAfterIP
	if end == start || end-start >= 64 || stamp+stampBytes > len(text) || string(text[end:stamp]) != " - - [" {
		return false, false
	}
	stops[LogIP], stops[LogIP+1] = int32(start-1), int32(end)
	stops[LogUser], stops[LogUser+1] = int32(end+2), int32(end+4)
	return isNumeric, s.allowsStamp((*[stampBytes]byte)(text[stamp:]))
}

// allowsStamp compares eight bytes of ASCII at a time. A byte keeps its top bit if
// what is taken from it is no larger.
func (s *LogShape) allowsStamp(stamp *[stampBytes]byte) bool {
	const topBits = ^uint64(lowBits)
	within := func(at int) uint64 {
		word := load64(unsafe.Pointer(stamp), at)
		return (word | topBits - load64(unsafe.Pointer(&s.Least), at)) & (load64(unsafe.Pointer(&s.Most), at) | topBits - word) &^ word
	}
	return within(0)&within(8)&within(16)&within(stampBytes-8)&topBits == topBits
}

// splitRest takes what follows the stamp.
func (s *LogShape) splitRest(stops *LogStops, text []byte) bool {
	opening := int(stops[LogIP+1]) + StampAfterIP + stampBytes + 1
	at := closingQuote(text, opening)
	if at < 0 || s.SplitsRequest && !splitRequest(stops, text[:at], opening) {
		return false
	}
	if at++; s.Last >= LogStatus {
		if at+len(" 200 ") > len(text) || text[at] != ' ' || text[at+4] != ' ' || !isInWord(text[at+1]) || !isInWord(text[at+2]) || !isInWord(text[at+3]) {
			return false
		}
		stops[LogStatus], stops[LogBytes] = int32(at), int32(at+4)
	}
	if s.Last >= LogBytes {
		start := at + len(" 200 ")
		for at = start; at < len(text) && isInWord(text[at]); {
			at++
		}
		if at == start || at-start > mostSizeDigits || at < len(text) && text[at] != ' ' {
			return false
		}
		stops[LogBytes+1] = int32(at)
	}
	for part := LogReferer; part <= s.Last; part += LogAgent - LogReferer {
		closing := closingQuote(text, at+1)
		if closing < 0 {
			return false
		}
		stops[part], stops[part+1], at = int32(at+1), int32(closing), closing+1
	}
	// Any of these could change what a quote means, or be no part of a value.
	read := text[opening:min(at, len(text))]
	return bytes.IndexByte(read, '\\') < 0 && bytes.IndexByte(read, '\x1b') < 0
}

const mostSizeDigits = 26

// closingQuote returns the position of the next quote after one that follows a space, or -1.
func closingQuote(text []byte, opening int) int {
	if opening >= len(text) || text[opening-1] != ' ' || text[opening] != '"' {
		return -1
	}
	size := bytes.IndexByte(text[opening+1:], '"')
	if size < 0 {
		return -1
	}
	return opening + 1 + size
}

// splitRequest takes a text that ends with the request.
func splitRequest(stops *LogStops, text []byte, opening int) bool {
	const longestMethod = 15
	space, pathEnd := opening+1, len(text)-len(" HTTP/1.1")
	for space < pathEnd && text[space] != ' ' {
		space++
	}
	if space >= pathEnd || space-opening > longestMethod+1 {
		return false
	}
	if protocol := text[pathEnd:]; string(protocol[:6]) != " HTTP/" || protocol[6]|3 != '3' || protocol[7] != '.' || protocol[8] == ' ' {
		return false
	}
	pageEnd := pathEnd
	if size := bytes.IndexByte(text[space:pathEnd], '?'); size >= 0 {
		pageEnd = space + size
	}
	stops[LogMethod], stops[LogPath], stops[LogPath+1] = int32(opening), int32(space), int32(pathEnd)
	stops[LogPage], stops[LogPage+1] = int32(space), int32(pageEnd)
	return true
}
