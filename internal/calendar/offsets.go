package calendar

import "time"

// Offsets tells a zone's offset from UTC, and remembers it for the stretches of time in
// which it does not change. One goroutine may use it at a time. A nil one stands for no zone.
type Offsets struct {
	zone *time.Location
	// stretches is a cache that holds any two years, so times need not come in order.
	stretches [1 << 10]stretch
}

// A stretch has 2^stretchBits seconds, which is 18 hours.
type stretch struct {
	number        int64
	offset        int32
	known, steady bool
}

const stretchBits = 16

// NewOffsets returns nil for a nil zone.
func NewOffsets(zone *time.Location) *Offsets {
	if zone == nil {
		return nil
	}
	return &Offsets{zone: zone}
}

func (o *Offsets) stretchOf(unix int64) *stretch {
	number := unix >> stretchBits
	s := &o.stretches[uint64(number)%uint64(len(o.stretches))]
	if !s.known || s.number != number {
		start := time.Unix(number<<stretchBits, 0).In(o.zone)
		_, offset := start.Zone()
		_, change := start.ZoneBounds()
		*s = stretch{number: number, offset: int32(offset), known: true, steady: change.IsZero() || change.Unix()>>stretchBits > number}
	}
	return s
}

// at returns the offset in seconds at a Unix time.
func (o *Offsets) at(unix int64) int64 {
	if s := o.stretchOf(unix); s.steady {
		return int64(s.offset)
	}
	return int64(wallIn(o.zone, unix)) - unix
}

// AreSteady returns true only if the wall clock runs evenly from one moment to another,
// which is less than 18 hours later.
func (o *Offsets) AreSteady(first, last Moment) bool {
	if o == nil || !first.HasZone {
		return true
	}
	a, b := o.stretchOf(first.Unix), o.stretchOf(last.Unix)
	return a.steady && b.steady && a.offset == b.offset
}
