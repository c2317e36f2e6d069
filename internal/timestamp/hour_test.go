package timestamp

import "testing"

func checkHour(t *testing.T, text, read string) (seconds int) {
	want, ok := ParseAny([]byte(read))
	if !ok {
		return -1
	}
	var hour Hour
	hour.Remember([]byte(read))
	const start = 7200
	var times [2]int64
	if FollowHour(&hour, times[:], start, [][]byte{nil, []byte(text)}, []int32{1, 1}) < 2 {
		return -1
	}
	seconds = int(times[1] - start)
	got, ok := ParseAny([]byte(text))
	want.Minute, want.Second, want.Fraction = seconds/60, seconds%60, got.Fraction
	if !ok || string(got.AppendISO(nil)) != string(want.AppendISO(nil)) || got.ZoneIsUnknown != want.ZoneIsUnknown {
		t.Errorf("%q is not %d seconds into the hour of %q", text, seconds, read)
	}
	return seconds
}

func FuzzHour(f *testing.F) {
	for _, text := range []string{"2026-05-03T10:07:59.25Z", "2026-05-03T10:07:61.25Z", "2026-05-03T11:07:00.25Z", "2026-05-03T10:07:00.2xZ"} {
		f.Add(text, "2026-05-03T10:07:00.50Z")
	}
	f.Add("2026-05-03 10:07:01+0300", "2026-05-03 10:07:00+0200")
	f.Fuzz(func(t *testing.T, text, read string) { checkHour(t, text, read) })
}

func TestAnHourKnowsTheUsualFormsAndNoticesAnyChangedByte(t *testing.T) {
	for _, read := range []string{
		"2026-05-03T10:07:09", "2026-05-03 10:07:09.25Z", "2026-05-03T10:07:09+02:00", "2026-05-03T10:07:09,5-0130",
		"2026-05-03 10:07:09.123456789 +0200 CEST m=+0.5",
	} {
		if got := checkHour(t, read[:14]+"59:58"+read[19:], read); got != 3598 {
			t.Errorf("the hour of %q gives %d seconds for 59:58", read, got)
		}
		for at := range len(read) {
			for c := range 256 {
				checkHour(t, read[:at]+string([]byte{byte(c)})+read[at+1:], read)
			}
		}
	}
}
