package selection

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/hlllcount/hlllcount/internal/calendar"
)

// Times of one hour are not parsed one by one, so these cluster where an hour is uneven: at changes
// of offset on the hour, on the half-hour and on odd seconds, and at the ends of a range.
func TestEachTimeIsPlacedAsPackageTimePlacesIt(t *testing.T) {
	for name, year := range map[string]int{
		"Europe/Oslo": 2026, "Australia/Lord_Howe": 2026, "America/St_Johns": 2009, "Africa/Monrovia": 1971,
		"Pacific/Apia": 2011, "America/Ciudad_Juarez": 2022, "America/New_York": 2099,
	} {
		zone, err := calendar.LoadZone(name)
		if err != nil {
			t.Fatal(err)
		}
		rng, change := rand.New(rand.NewPCG(uint64(year), 1)), time.Date(year, 1, 1, 0, 0, 0, 0, zone)
		for round := range 12 {
			if _, next := change.ZoneBounds(); round%3 == 0 && !next.IsZero() {
				change = next
			}
			// Every third round has its range where the zone is steady.
			centre := change.AddDate(0, 0, round%3/2*5)
			near := func(seconds int) time.Time {
				return centre.Add(time.Duration(rng.IntN(2*seconds)-seconds) * time.Second)
			}
			spec := Spec{Time: "a", By: "minute", Range: calendar.Range{Zone: zone}}
			since, until := time.Time{}, change.AddDate(9, 0, 0)
			if round%3 > 0 {
				since = near(3000)
				until = since.Add(time.Duration(rng.IntN(4000)) * time.Second)
				spec.Range.Since, _ = calendar.ParsePeriod(since.UTC().Format(time.RFC3339), since)
				spec.Range.Until, _ = calendar.ParsePeriod(until.UTC().Format(time.RFC3339), since)
			}
			var records, want []string
			for moment := near(1); len(records) < 2000; moment = moment.Add(time.Duration(rng.IntN(200)-90) * time.Second) {
				if rng.IntN(50) == 0 {
					moment = near(100_000 >> rng.IntN(8))
				}
				records = append(records, moment.In(time.FixedZone("", round%2*-19800)).Format(time.RFC3339))
				if !moment.Before(since) && !moment.After(until) {
					want = append(want, moment.In(zone).Format("2006-01-02T15:04"))
				}
			}
			_, rows, _ := selectFrom(t, spec, records...)
			if len(rows.Groups) != len(want) {
				t.Fatalf("%s, from %v to %v: %d times are in the range, want %d", name, since, until, len(rows.Groups), len(want))
			}
			for i, group := range rows.Groups {
				if string(group) != want[i] {
					t.Fatalf("%s: %s is in %s, want %s", name, records[rows.Lines[i]-1], group, want[i])
				}
			}
		}
	}
}
