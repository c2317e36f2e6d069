package calendar

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hlllcount/hlllcount/internal/timestamp"
)

var testNow = time.Date(2026, 5, 10, 12, 30, 0, 0, time.UTC)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func place(t *testing.T, text string, zone *time.Location) Moment {
	t.Helper()
	stamp, ok := timestamp.ParseISO([]byte(text))
	if !ok {
		t.Fatalf("cannot read %s", text)
	}
	return Place(&stamp, NewOffsets(zone))
}

// newRange leaves out what is empty.
func newRange(since, until, zone string) *Range {
	r := new(Range)
	r.Since, _ = ParsePeriod(since, testNow)
	r.Until, _ = ParsePeriod(until, testNow)
	r.Zone, _ = LoadZone(zone)
	return r
}

func TestPlaceMatchesPackageTime(t *testing.T) {
	written := time.FixedZone("", -9000)
	for _, name := range []string{"UTC", "Europe/Oslo", "America/St_Johns", "Asia/Kathmandu", "Australia/Lord_Howe", "Pacific/Chatham"} {
		zone := must(LoadZone(name))
		for at := testNow; at.Before(testNow.AddDate(1, 0, 0)); at = at.Add(29 * time.Minute) {
			m := place(t, at.In(written).Format(time.RFC3339), zone)
			if got := Minute.Of(m.Wall).String(); got != at.In(zone).Format(fullLayout) || m.Unix != at.Unix() {
				t.Fatalf("%v in %s: got %s", at, name, got)
			}
		}
	}
}

func TestPlace(t *testing.T) {
	for _, c := range []struct{ text, zone, want string }{
		{"2026-05-03T23:30:00-08:00", "", "2026-05-03T23:30"},
		{"2026-05-03T23:30:00", "Asia/Tokyo", "2026-05-03T23:30"},
		{"2016-12-31T23:59:60Z", "UTC", "2016-12-31T23:59"},
		{"2026-03-29T01:00:00Z", "Europe/Oslo", "2026-03-29T03:00"},
		{"2026-10-25T00:30:00Z", "Europe/Oslo", "2026-10-25T02:30"},
		{"2026-10-25T01:30:00Z", "Europe/Oslo", "2026-10-25T02:30"},
	} {
		if got := Minute.Of(place(t, c.text, newRange("", "", c.zone).Zone).Wall).String(); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestLoadZoneRefusesWhatIsNone(t *testing.T) {
	for _, name := range []string{"", "Oslo", "Europe", "+02:00"} {
		if zone, err := LoadZone(name); err == nil {
			t.Errorf("%q gave %v", name, zone)
		}
	}
}

// Package time prefers the machine's zone files, so loading a zone would not show this.
func TestTheCommandEmbedsTheZones(t *testing.T) {
	packages := must(exec.CommandContext(t.Context(), "go", "list", "-deps", "github.com/hlllcount/hlllcount").Output())
	if !slices.Contains(strings.Fields(string(packages)), "time/tzdata") {
		t.Error("the command does not import time/tzdata")
	}
}

func TestARangeHoldsWholePeriods(t *testing.T) {
	for _, c := range []struct{ since, until, zone, first, last string }{
		{"2026", "2026", "", "2026-01-01T00:00:00+05:00", "2026-12-31T23:59:59-08:00"},
		{"2024-02", "2024-02", "", "2024-02-01T00:00:00Z", "2024-02-29T23:59:59Z"},
		{"2026-W01", "2026-W53", "", "2025-12-29T00:00:00Z", "2027-01-03T23:59:59Z"},
		{"2026-05-03 10", "2026-05-03T10:30", "", "2026-05-03T10:00:00Z", "2026-05-03T10:30:59Z"},
		{"2026-05-03T10:00:05", "2026-05-03 10:00:05.999", "", "2026-05-03T10:00:05Z", "2026-05-03T10:00:05Z"},
		{"2026-05-03T10:00+02:00", "2026-05-03T10:00+02:00", "", "2026-05-03T08:00:00Z", "2026-05-03T08:00:59Z"},
		{"2026-03-29", "2026-03-29", "Europe/Oslo", "2026-03-28T23:00:00Z", "2026-03-29T21:59:59Z"},
		{"2026-10-25T02", "2026-10-25T02", "Europe/Oslo", "2026-10-25T00:00:00Z", "2026-10-25T01:59:59Z"},
		{"2026-10-25T02:30+02:00", "2026-10-25T02:10+01:00", "Europe/Oslo", "2026-10-25T00:30:00Z", "2026-10-25T01:10:59Z"},
		{"2026-05-03T23:00-08:00", "2026-05-03", "", "2026-05-03T23:00:00-08:00", "2026-05-03T23:59:59-08:00"},
		{"7d", "12h", "", "2026-05-03T14:30:00+02:00", "2026-05-10T00:30:00Z"},
		{"1w", "90m", "Asia/Kathmandu", "2026-05-03T12:30:00Z", "2026-05-10T11:00:00Z"},
	} {
		r := newRange(c.since, c.until, c.zone)
		if err := r.Check(); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
		holds := func(text string, shift time.Duration) bool {
			return r.Holds(place(t, must(time.Parse(time.RFC3339, text)).Add(shift).Format(time.RFC3339), r.Zone))
		}
		if holds(c.first, -time.Second) || !holds(c.first, 0) || !holds(c.last, 0) || holds(c.last, time.Second) {
			t.Errorf("%+v has other ends", c)
		}
	}
}

func TestATimeWithoutAZoneIsOnTheRangesClock(t *testing.T) {
	r := newRange("1h", "", "Asia/Kolkata")
	if r.Holds(place(t, "2026-05-10T16:59:59", r.Zone)) || !r.Holds(place(t, "2026-05-10T17:00:00", r.Zone)) {
		t.Error("an hour ago is not 17:00")
	}
}

func TestBadPeriodsAndRanges(t *testing.T) {
	for _, text := range []string{"", "7", "d", "-7d", "1.5h", "7y", "today", "03/05/2026", "2026-02-30", "2025-W53", "99999999999d"} {
		if p, err := ParsePeriod(text, testNow); err == nil {
			t.Errorf("%q gave %+v", text, p)
		}
	}
	for since, until := range map[string]string{"2026-05-04": "2026-05-03", "1d": "2d", "1h": "2026-04"} {
		if newRange(since, until, "").Check() == nil {
			t.Errorf("from %s to %s was accepted", since, until)
		}
	}
}

func TestHoldsBucket(t *testing.T) {
	for _, c := range []struct {
		since, until, bucket string
		holds, cut           bool
	}{
		{"2026-05", "2026-05", "2026-05-31", true, false},
		{"2026-05", "2026-05", "2026-06-01", false, false},
		{"2026-05", "2026-05", "2026-04-30", false, false},
		{"2026-05", "", "2026-W18", false, true},
		{"", "2026-05-30", "2026-05", false, true},
		{"7d", "", "2026-05-03", true, false},
		{"7d", "", "2026-05-02", false, false},
		{"", "7d", "2026-05-03", true, false},
		{"", "7d", "2026-05-04", false, false},
	} {
		b, _ := ParseBucket(c.bucket)
		if holds, err := newRange(c.since, c.until, "UTC").HoldsBucket(b); holds != c.holds || (err != nil) != c.cut {
			t.Errorf("%+v: got %v, %v", c, holds, err)
		}
	}
}

// A saved bucket is in the range if all its records are, and is refused if only some are.
func TestHoldsBucketAgreesWithHoldsWhenClocksChange(t *testing.T) {
	for change, zone := range map[string]string{
		"2026-03-29T01:00:00Z": "Europe/Oslo", "2026-10-25T01:00:00Z": "Europe/Oslo", "2026-04-04T15:00:00Z": "Australia/Lord_Howe",
		"2040-12-31T12:00:00Z": "Europe/Oslo", // ZoneBounds can end before such a leap year's last day
	} {
		at := must(time.Parse(time.RFC3339, change))
		minute := func(n int) string { return at.Add(time.Duration(n)*time.Minute).Format(fullLayout) + "Z" }
		for edge := -120; edge <= 120; edge += 15 {
			for _, r := range []*Range{newRange(minute(edge), "", zone), newRange("", minute(edge-1), zone)} {
				in, out := map[Bucket]bool{}, map[Bucket]bool{}
				for n := -240; n < 240; n++ {
					m := place(t, minute(n), r.Zone)
					for _, b := range []Bucket{Minute.Of(m.Wall), Hour.Of(m.Wall)} {
						in[b], out[b] = in[b] || r.Holds(m), out[b] || !r.Holds(m)
					}
				}
				for b := range in {
					holds, err := r.HoldsBucket(b)
					if holds != (in[b] && !out[b]) || (err != nil) != (in[b] && out[b]) {
						t.Fatalf("%v in %s, from %v to %v: got %v, %v", b, zone, r.Since, r.Until, holds, err)
					}
				}
			}
		}
	}
}

// FuzzParsePeriod holds that a period is not empty, and starts when package time says.
func FuzzParsePeriod(f *testing.F) {
	for _, text := range []string{"2026-W19", "2026-05-03 10", "2026-05-03T10:00:00.5+05:45", "2147483647w", "90m"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := ParsePeriod(text, testNow)
		if err != nil {
			return
		}
		if r := (Range{Since: p, Until: p}); r.Check() != nil {
			t.Fatalf("%q is empty", text)
		}
		if want, err := time.Parse(time.RFC3339, text); err == nil && (p.start != want.Unix() || p.end != p.start+1) {
			t.Fatalf("%q: got %+v", text, p)
		}
		if ago, err := time.ParseDuration(text); err == nil && p.start != testNow.Add(-ago).Unix() {
			t.Fatalf("%q: got %+v", text, p)
		}
	})
}
