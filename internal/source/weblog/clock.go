package weblog

import (
	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/timestamp"
)

const (
	stampSize = len("17/May/2015:10:05:03 +0000")
	hourSize  = len("17/May/2015:10")
	zoneStart = len("17/May/2015:10:05:03")

	isoSize     = len("2015-05-17T10:05:03+00:00")
	isoHourSize = len("2015-05-17T10")
)

// A clock sets the fields of a line's time, in the form 2015-05-17T10:05:03+00:00 and
// the zone that it was logged in. Neighbouring lines mostly share their hour and
// zone, and then only the rest needs a look.
type clock struct {
	wantsTime bool
	// hour and zone are those of the last usual stamp, if known.
	known bool
	hour  [hourSize]byte
	zone  [stampSize - zoneStart]byte
	// iso has the two in the field's form, around room for the minutes and seconds.
	iso [isoSize]byte
}

// readUsual reads a stamp of Apache's usual form, and reports whether it is sound.
func (c *clock) readUsual(f *[fieldCount][]byte, t *[stampSize]byte, scratch *source.Arena) bool {
	if t[14] != ':' || t[17] != ':' || !belowSixty(t[15:]) || !belowSixty(t[18:]) && string(t[18:20]) != "60" {
		return false
	}
	hour, zone := (*[hourSize]byte)(t[:]), (*[stampSize - zoneStart]byte)(t[zoneStart:])
	if !c.known || *hour != c.hour || *zone != c.zone {
		stamp, ok := timestamp.ParseApache(t[:])
		if !ok || t[11] != ':' || zone[0] != ' ' || zone[1] != '+' && zone[1] != '-' {
			return false
		}
		c.setHour(f, &stamp)
		c.known, c.hour, c.zone = true, *hour, *zone
		copy(c.iso[:], f[fieldHour])
		copy(c.iso[isoSize-len("+00:00"):], []byte{zone[1], zone[2], zone[3], ':', zone[4], zone[5]})
	}
	if c.wantsTime {
		f[fieldTime] = scratch.Take(isoSize)
		c.writeISO((*[isoSize]byte)(f[fieldTime]), t)
	}
	return true
}

// writeISO takes a stamp of the known hour.
func (c *clock) writeISO(iso *[isoSize]byte, stamp *[stampSize]byte) {
	*iso = c.iso
	*(*[zoneStart - hourSize]byte)(iso[isoHourSize:]) = [zoneStart - hourSize]byte(stamp[hourSize:])
}

// setBounds has a shape allow just the stamps of the known hour.
func (c *clock) setBounds(shape *kernel.LogShape) {
	set := func(bound *[32]byte, minuteAndSecond string) {
		*(*[hourSize]byte)(bound[:]) = c.hour
		copy(bound[hourSize:zoneStart], minuteAndSecond)
		*(*[stampSize - zoneStart]byte)(bound[zoneStart:]) = c.zone
		bound[stampSize] = ']'
	}
	set(&shape.Least, ":00:00")
	set(&shape.Most, ":59:59")
}

func belowSixty(text []byte) bool { return text[0]-'0' <= 5 && text[1]-'0' <= 9 }

// readOther reads a stamp of any other form, and reports whether it is sound.
func (c *clock) readOther(f *[fieldCount][]byte, text []byte, scratch *source.Arena) bool {
	stamp, ok := timestamp.ParseISO(text)
	if !ok {
		stamp, ok = timestamp.ParseApache(text)
	}
	if !ok || !stamp.HasTime {
		return false
	}
	c.known = false
	if c.setHour(f, &stamp); c.wantsTime {
		f[fieldTime] = scratch.Keep(stamp.AppendISO(scratch.Bytes))
	}
	return true
}

func (c *clock) setHour(f *[fieldCount][]byte, stamp *timestamp.Stamp) {
	var room [64]byte
	setHour(f, stamp.AppendISO(room[:0]))
}

// setHour gives the fields memory of their own, as they last from batch to batch.
func setHour(f *[fieldCount][]byte, iso []byte) {
	if hour := iso[:isoHourSize]; string(hour) != string(f[fieldHour]) {
		own := append([]byte(nil), hour...)
		f[fieldMonth], f[fieldDay], f[fieldHour] = own[:len("2015-05")], own[:len("2015-05-17")], own
	}
}
