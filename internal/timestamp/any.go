package timestamp

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"time"
)

// A Parser reads a time.
type Parser func(text []byte) (s Stamp, ok bool)

// ParseAny tells a time's form by its content: ISO 8601, Apache's with or without its
// brackets, or a Unix time. It guesses at nothing that could be read in two ways,
// such as 03/05/2026.
func ParseAny(text []byte) (s Stamp, ok bool) {
	if len(text) >= len("2006-01-02") && text[4] == '-' {
		if s, ok = ParseISO(text); ok {
			return s, true
		}
	}
	text = bytes.Trim(text, ` []"`)
	for _, parse := range [...]Parser{parseBasicISO, parseUnix, ParseApache, ParseISO, parseWithZoneName} {
		if s, ok = parse(text); ok {
			break
		}
	}
	return s, ok
}

// zoneName is what Go, as in "+0200 CEST m=+0.5", and Java, as in "+02:00[Europe/Oslo]",
// write after an offset. ParseAny has trimmed the last bracket.
var zoneName = regexp.MustCompile(`^(?: (?:[A-Z][A-Za-z]{2,4}|[+-]\d\d(?:\d\d)?)(?: m=[+-][\d.]+)?|\[[\w/+-]+)$`)

// parseWithZoneName reads ISO 8601 with a zone's name after the offset, which says all that is needed.
func parseWithZoneName(text []byte) (s Stamp, ok bool) {
	for end := len("2006-01-02T15:04Z"); end < min(len(text), 64); end++ {
		if text[end] != ' ' && text[end] != '[' {
			continue
		}
		if s, ok = ParseISO(text[:end]); ok && s.HasZone {
			return s, zoneName.Match(text[end:])
		}
	}
	return s, false
}

// parseBasicISO reads ISO 8601 without its punctuation: 20260503, 20260503100000 or
// 20260503T100000Z.
func parseBasicISO(text []byte) (s Stamp, ok bool) {
	const date = len("20060102")
	if len(text) < date || len(text) > date && text[date] != 'T' && len(text) != len("20060102150405") {
		return s, false
	}
	c := cursor{text: text}
	s.Year, s.Month, s.Day = c.number(4), c.number(2), c.number(2)
	if s.HasTime = len(c.text) > 0; s.HasTime {
		c.accept('T')
		s.Hour, s.Minute = c.number(2), c.number(2)
		c.seconds(&s)
	}
	if len(c.text) > 0 {
		c.zone(&s)
	}
	return s, c.finish(&s) && isLikelyYear(s.Year)
}

func isLikelyYear(year int) bool { return year >= 1900 && year < 2200 }

// parseUnix reads seconds from 1970, or by their size milli-, micro- or nanoseconds.
// The time must be 0, or lie between 3 and 316 years from 1970. Any other number is
// more likely something else, such as a spreadsheet's count of days.
func parseUnix(text []byte) (s Stamp, ok bool) {
	const fewestSeconds, tooManySeconds = 1e8, 1e10
	n, ok := wholeNumber(text)
	if !ok || looksLikeDateAndMinute(text) {
		return s, false
	}
	for max(n, -n) >= 1000*fewestSeconds {
		if n < 0 {
			n -= 999 // division must round down
		}
		n /= 1000
	}
	if size := max(n, -n); size >= tooManySeconds || size < fewestSeconds && len(bytes.Trim(text, "0.")) > 0 {
		return s, false
	}
	return fromTime(time.Unix(n, 0).UTC(), true), true
}

// wholeNumber returns a decimal number, rounded down.
func wholeNumber(text []byte) (n int64, ok bool) {
	unsigned, negative := bytes.CutPrefix(text, []byte("-"))
	digits := 0
	for ; digits < len(unsigned) && unsigned[digits]-'0' <= 9; digits++ {
		n = 10*n + int64(unsigned[digits]-'0')
	}
	rest := unsigned[digits:]
	if digits > 0 && (digits < 19 || digits == 19 && unsigned[0] < '9') && (len(rest) == 0 || rest[0] == '.' && allDigits(rest[1:])) {
		if negative {
			n = -n - int64(min(len(bytes.Trim(rest, ".0")), 1))
		}
		return n, true
	}
	if len(bytes.Trim(text, "0123456789+-.eE")) > 0 {
		return 0, false
	}
	number, err := strconv.ParseFloat(string(text), 64)
	return int64(math.Floor(number)), err == nil && math.Abs(number) < 9e18
}

func allDigits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return true
}

// looksLikeDateAndMinute tells 202605031000, which as milliseconds would lie in 1976.
func looksLikeDateAndMinute(text []byte) bool {
	const size = len("200601021504")
	if len(text) < size || len(text) > size && text[size] != '.' {
		return false
	}
	c := cursor{text: text}
	year, month := c.number(4), c.number(2)
	return !c.failed && isLikelyYear(year) && month >= 1 && month <= 12
}

func fromTime(t time.Time, hasZone bool) Stamp {
	s := Stamp{HasTime: true, HasZone: hasZone}
	var month time.Month
	s.Year, month, s.Day = t.Date()
	s.Hour, s.Minute, s.Second = t.Clock()
	s.Month = int(month)
	_, s.Offset = t.Zone()
	return s
}
