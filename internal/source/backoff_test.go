package source

import (
	"slices"
	"testing"
)

func TestBackoffPausesLongerUntilTheQuickWayWorks(t *testing.T) {
	for grace, want := range map[int][]int{
		0: {0, 1, 3, 7, 15, 31, 63, 127, 255, 256, 256},
		2: {0, 0, 0, 1, 3, 7, 15, 31, 63, 127, 255, 256, 256},
	} {
		b := Backoff{Grace: grace}
		for range 2 {
			pauses := make([]int, len(want))
			for i := range pauses {
				for b.Failed(); b.SitsOut(); {
					pauses[i]++
				}
			}
			if !slices.Equal(pauses, want) {
				t.Errorf("with a grace of %d the pauses are %v, want %v", grace, pauses, want)
			}
			b.Worked()
		}
	}
}
