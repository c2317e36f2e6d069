package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // for machines that have no zone files

	"github.com/hlllcount/hlllcount/internal/timestamp"
)

// LoadZone returns an IANA zone, UTC or Local.
func LoadZone(name string) (*time.Location, error) {
	if zone, err := time.LoadLocation(name); err == nil && name != "" {
		return zone, nil
	}
	return nil, errors.New("give a zone such as Europe/Oslo, UTC or Local")
}

// A Moment is a time both on the wall clock and in the world.
type Moment struct {
	Wall Wall
	// Unix is the seconds from the start of 1970 in UTC, if HasZone.
	Unix    int64
	HasZone bool
}

// Place returns a stamp's moment. If zone is not nil, the wall clock is that zone's. A
// stamp that has no zone of its own is taken to be on that clock already.
func Place(s *timestamp.Stamp, zone *Offsets) Moment {
	wall := date(s.Year, s.Month, s.Day) + Wall(s.Hour*3600+s.SecondsIntoHour())
	m := Moment{wall, int64(wall) - int64(s.Offset), s.HasZone}
	if zone != nil && s.HasZone {
		m.Wall = Wall(m.Unix + zone.at(m.Unix))
	}
	return m
}

// Later returns the moment some seconds on, if the zone's offset stays the same.
func (m Moment) Later(seconds int) Moment {
	return Moment{m.Wall + Wall(seconds), m.Unix + int64(seconds), m.HasZone}
}

func wallIn(zone *time.Location, unix int64) Wall {
	_, offset := time.Unix(unix, 0).In(zone).Zone()
	return Wall(unix + int64(offset))
}

// CanBeNamed reports whether the year has four digits.
func (w Wall) CanBeNamed() bool {
	const startOfYear1, startOfYear10000 = -62135596800, 253402300800
	return w >= startOfYear1 && w < startOfYear10000
}

// A Period is the value of --since or --until.
type Period struct {
	text string
	// The period runs from start to just before end. They are Unix times if inWorld, and
	// otherwise on the wall clock.
	start, end int64
	inWorld    bool
	fromNow    bool
}

var agoUnits = map[byte]time.Duration{'s': time.Second, 'm': time.Minute, 'h': time.Hour, 'd': 24 * time.Hour, 'w': 7 * 24 * time.Hour}

// ParsePeriod reads the name of a bucket, a time of ISO 8601, or a time ago such as 7d.
func ParsePeriod(text string, now time.Time) (*Period, error) {
	if b, ok := ParseBucket(strings.Replace(text, " ", "T", 1)); ok {
		return &Period{text: text, start: int64(b.Start()), end: int64(b.End())}, nil
	}
	if s, ok := timestamp.ParseISO([]byte(text)); ok {
		m, length := Place(&s, nil), int64(1)
		if len(text) < len("2006-01-02T15:04:05") || text[len("2006-01-02T15:04")] != ':' {
			length = 60
		}
		return &Period{text: text, start: m.Unix, end: m.Unix + length, inWorld: s.HasZone}, nil
	}
	if text != "" && agoUnits[text[len(text)-1]] != 0 {
		if n, err := strconv.ParseUint(text[:len(text)-1], 10, 31); err == nil {
			then := now.Unix() - int64(n)*int64(agoUnits[text[len(text)-1]]/time.Second)
			return &Period{text: text, start: then, end: then + 1, inWorld: true, fromNow: true}, nil
		}
	}
	return nil, errors.New("give a time such as 2026-05, 2026-W19, 2026-05-03 or 2026-05-03T10:30, or a time ago such as 7d or 12h")
}

// A Range is the times from the start of one period to the end of another. Either may be nil.
type Range struct {
	Since, Until *Period
	// Zone, unless nil, is that of the wall clock. Otherwise the local one stands in
	// where a wall clock must be compared with a time in the world.
	Zone *time.Location
}

// IsSet reports whether the range leaves any time out.
func (r *Range) IsSet() bool { return r.Since != nil || r.Until != nil }

// NeedsOffset reports whether a time's offset from UTC can change what becomes of it.
func (r *Range) NeedsOffset() bool {
	return r.Zone != nil || r.Since != nil && r.Since.inWorld || r.Until != nil && r.Until.inWorld
}

// Check refuses a range that can hold no time at all.
func (r *Range) Check() error {
	if r.Since == nil || r.Until == nil {
		return nil
	}
	gap := r.Since.start - r.Until.end
	if r.Since.inWorld != r.Until.inWorld {
		gap -= int64(seconds[Day]) // a record's wall clock may be up to a day from UTC
	}
	if gap >= 0 {
		return fmt.Errorf("--since %s is later than --until %s", r.Since.text, r.Until.text)
	}
	return nil
}

// zone returns that of the wall clock. The local one is the default.
func (r *Range) zone() *time.Location { return cmp.Or(r.Zone, time.Local) }

// onWall returns a period's start or end on the wall clock.
func (r *Range) onWall(p *Period, edge int64) Wall {
	if !p.inWorld {
		return Wall(edge)
	}
	return wallIn(r.zone(), edge)
}

// around returns two times on the wall clock: all before low is before a period's start
// or end, and all from high on is not. Between them lies a stretch that the clock
// showed twice, once on each side of that edge.
func (r *Range) around(p *Period, edge int64) (low, high Wall) {
	low, high = r.onWall(p, edge), r.onWall(p, edge-1)+1
	if p.inWorld {
		lastChange, nextChange := time.Unix(edge, 0).In(r.zone()).ZoneBounds()
		if !nextChange.IsZero() && nextChange.Unix() > edge {
			low = min(low, r.onWall(p, nextChange.Unix()))
		}
		if !lastChange.IsZero() {
			high = max(high, r.onWall(p, lastChange.Unix()-1)+1)
		}
	}
	return low, high
}

// before reports whether a moment comes before a period's start or end.
func (r *Range) before(m Moment, p *Period, edge int64) bool {
	if p.inWorld && m.HasZone {
		return m.Unix < edge
	}
	return m.Wall < r.onWall(p, edge)
}

// Holds reports whether a moment is in the range.
func (r *Range) Holds(m Moment) bool {
	return (r.Since == nil || !r.before(m, r.Since, r.Since.start)) && (r.Until == nil || r.before(m, r.Until, r.Until.end))
}

// Divides reports whether the range starts or ends between two moments, or at the later one.
func (r *Range) Divides(first, last Moment) bool {
	return r.Since != nil && r.before(first, r.Since, r.Since.start) != r.before(last, r.Since, r.Since.start) ||
		r.Until != nil && r.before(first, r.Until, r.Until.end) != r.before(last, r.Until, r.Until.end)
}

// HoldsBucket reports whether a bucket is in the range. It is an error if just a part
// is, unless that is because of a time ago, which takes in the bucket that it falls in.
func (r *Range) HoldsBucket(b Bucket) (bool, error) {
	start, end := b.Start(), b.End()
	var cutBy *Period
	if p := r.Since; p != nil {
		if low, high := r.around(p, p.start); end <= low {
			return false, nil
		} else if start < high && !p.fromNow {
			cutBy = p
		}
	}
	if p := r.Until; p != nil {
		if low, high := r.around(p, p.end); start >= high {
			return false, nil
		} else if end > low && !p.fromNow {
			cutBy = p
		}
	}
	if cutBy != nil {
		return false, fmt.Errorf("%s is inside the %v %v, and a saved sketch cannot be split: give whole %[2]vs", cutBy.text, b.Unit, b)
	}
	return true, nil
}
