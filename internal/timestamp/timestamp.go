// Package timestamp reads the dates and times that logs and tables hold.
package timestamp

import (
	"slices"
)

// A Stamp is a date and a time as they were written.
type Stamp struct {
	Year, Month, Day, Hour, Minute, Second int
	// Fraction is the digits after the seconds' point.
	Fraction []byte
	// Offset is the zone, in seconds east of UTC, if HasZone.
	Offset  int
	HasZone bool
	// ZoneIsUnknown says that it has a zone, but by a name that gives no offset.
	ZoneIsUnknown bool
	// HasTime is false for a date alone.
	HasTime bool
}

// SecondsIntoHour counts a leap second as the last of its minute.
func (s *Stamp) SecondsIntoHour() int { return s.Minute*60 + min(s.Second, 59) }

// A cursor takes the parts of a stamp off a text. After a fault it takes nothing.
type cursor struct {
	text   []byte
	failed bool
}

// number takes exactly so many digits.
func (c *cursor) number(digits int) (n int) {
	if c.failed = c.failed || len(c.text) < digits; c.failed {
		return 0
	}
	for _, digit := range c.text[:digits] {
		n, c.failed = 10*n+int(digit-'0'), c.failed || digit-'0' > 9
	}
	c.text = c.text[digits:]
	return n
}

// accept takes one byte, if it is b.
func (c *cursor) accept(b byte) bool {
	if c.failed || len(c.text) == 0 || c.text[0] != b {
		return false
	}
	c.text = c.text[1:]
	return true
}

func (c *cursor) expect(b byte) { c.failed = !c.accept(b) }

var monthNames = []string{"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"}

// ParseApache reads a time such as 17/May/2015:10:05:03 +0200. The seconds may have
// a fraction, the zone may be absent, and a space may stand before the hour.
func ParseApache(text []byte) (s Stamp, ok bool) {
	c := cursor{text: text}
	s.Day = c.number(2)
	if c.expect('/'); c.failed || len(c.text) < 3 {
		return s, false
	}
	s.Month, c.text = slices.Index(monthNames, string(c.text[:3]))+1, c.text[3:]
	c.expect('/')
	if s.Year = c.number(4); !c.accept(' ') {
		c.expect(':')
	}
	c.timeOfDay(&s)
	return s, c.finish(&s)
}

// ParseISO reads a time of ISO 8601 or RFC 3339, such as 2015-05-17T10:05:03+02:00.
// A space may stand for the T. The zone, the seconds or all of the time may be absent.
func ParseISO(text []byte) (s Stamp, ok bool) {
	c := cursor{text: text}
	s.Year = c.number(4)
	c.expect('-')
	s.Month = c.number(2)
	c.expect('-')
	if s.Day = c.number(2); c.accept('T') || c.accept(' ') || c.accept('t') {
		c.timeOfDay(&s)
	}
	return s, c.finish(&s)
}

func (c *cursor) timeOfDay(s *Stamp) {
	s.HasTime, s.Hour = true, c.number(2)
	c.expect(':')
	if s.Minute = c.number(2); c.accept(':') {
		c.seconds(s)
	}
	if len(c.text) > 0 {
		c.zone(s)
	}
}

// seconds takes them with any fraction.
func (c *cursor) seconds(s *Stamp) {
	if s.Second = c.number(2); c.accept('.') || c.accept(',') {
		n := 0
		for n < len(c.text) && c.text[n]-'0' <= 9 {
			n++
		}
		s.Fraction, c.text, c.failed = c.text[:n], c.text[n:], n == 0
	}
}

func (c *cursor) zone(s *Stamp) {
	s.HasZone = true
	c.accept(' ')
	if c.accept('Z') || c.accept('z') {
		return
	}
	if string(c.text) == "UTC" || string(c.text) == "GMT" {
		c.text = nil
		return
	}
	sign := 1
	if !c.accept('+') {
		c.expect('-')
		sign = -1
	}
	hours, minutes := c.number(2), 0
	if c.accept(':') || len(c.text) > 0 {
		minutes = c.number(2)
	}
	s.Offset, c.failed = sign*(hours*3600+minutes*60), c.failed || hours > 23 || minutes > 59
}

// finish reports whether all the text was taken, and makes a time that can be.
func (c *cursor) finish(s *Stamp) bool {
	const leapSecond = 60
	return !c.failed && len(c.text) == 0 && s.Month >= 1 && s.Month <= 12 && s.Day >= 1 && s.Day <= daysIn(s.Year, s.Month) &&
		s.Hour < 24 && s.Minute < 60 && s.Second <= leapSecond
}

func daysIn(year, month int) int {
	if month == 2 && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return [...]int{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1]
}

// AppendISO appends the stamp in the form 2015-05-17T10:05:03+02:00, with its
// fraction if it has one, and without a zone if it has none.
func (s *Stamp) AppendISO(dst []byte) []byte {
	dst = appendPair(dst, 0, s.Year/100)
	for i, n := range [...]int{s.Year % 100, s.Month, s.Day, s.Hour, s.Minute, s.Second} {
		dst = appendPair(dst, "\x00--T::"[i], n)
	}
	if len(s.Fraction) > 0 {
		dst = append(append(dst, '.'), s.Fraction...)
	}
	if s.HasZone {
		dst = appendOffset(dst, s.Offset)
	}
	return dst
}

func appendOffset(dst []byte, seconds int) []byte {
	sign := byte('+')
	if seconds < 0 {
		sign, seconds = '-', -seconds
	}
	return appendPair(appendPair(dst, sign, seconds/3600), ':', seconds/60%60)
}

// appendPair appends a byte, unless it is 0, and a number of two digits.
func appendPair(dst []byte, before byte, n int) []byte {
	if before != 0 {
		dst = append(dst, before)
	}
	return append(dst, '0'+byte(n/10), '0'+byte(n%10))
}
