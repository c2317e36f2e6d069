package timestamp

import "encoding/binary"

// An Hour remembers a time of ISO 8601, and tells others that differ from it only in their
// minutes and seconds. Those then need no parsing. The zero value remembers none.
type Hour struct {
	// size is 0 for none.
	size int
	// The text before the minutes, as two words that overlap.
	start [2]uint64
	// A fraction's digits, if any, end at zoneAt, and zone is all that follows.
	zoneAt int
	zone   []byte
	// end has the last eight bytes, and endMask those of them that are zone.
	end, endMask uint64
}

const minuteAt, fractionAt = len("2006-01-02T15:"), len("2006-01-02T15:04:05")

var le = binary.LittleEndian

// Forget drops the time.
func (h *Hour) Forget() { h.size = 0 }

// Remember takes a text that ParseAny has read. It forgets if that is of another form.
func (h *Hour) Remember(text []byte) {
	if len(text) < fractionAt || text[4] != '-' || text[minuteAt-1] != ':' || text[minuteAt+2] != ':' {
		h.Forget()
		return
	}
	h.size, h.zoneAt = len(text), fractionAt
	if h.zoneAt < len(text) && text[h.zoneAt] == '.' {
		for h.zoneAt++; h.zoneAt < len(text) && text[h.zoneAt]-'0' <= 9; {
			h.zoneAt++
		}
	}
	h.start = [2]uint64{le.Uint64(text), le.Uint64(text[minuteAt-8:])}
	h.zone = append(h.zone[:0], text[h.zoneAt:]...)
	h.end, h.endMask = le.Uint64(text[len(text)-8:]), ^(^uint64(0) >> (8 * len(h.zone)))
}

// FollowHour reads the chosen texts up to the first that is of another hour or a leap second, and
// returns how many those are. For each it stores start plus its seconds into the hour.
func FollowHour[Seconds ~int64](h *Hour, times []Seconds, start Seconds, texts [][]byte, chosen []int32) int {
	times, size := times[:len(chosen)], h.size
	if size < fractionAt {
		return 0
	}
	// The words that are compared cover all of a text with no fraction and a short zone.
	hasMore := size-fractionAt != len(h.zone) || len(h.zone) > 8
	for i, at := range chosen {
		text := texts[at]
		if len(text) != size {
			return i
		}
		head := (*[fractionAt]byte)(text)
		differences := (le.Uint64(head[:]) ^ h.start[0]) | (le.Uint64(head[minuteAt-8:]) ^ h.start[1]) | (le.Uint64(text[size-8:size:size])^h.end)&h.endMask

		// These five bytes are 0 for "00:00". Adding to each sets its top bit if it is too large.
		const zeros, excess, topBits = 0x30_30_3a_30_30, 0x76_7a_7f_76_7a, 0x80_80_80_80_80
		digits := le.Uint64(head[fractionAt-8:])>>24 ^ zeros
		if differences|(digits|(digits+excess))&topBits != 0 {
			return i
		}
		pairs := 10*digits + digits>>8
		times[i] = start + Seconds(60*(pairs&0xff)+pairs>>24&0xff)
		if hasMore && !h.endsAlike(text) {
			return i
		}
	}
	return len(chosen)
}

// endsAlike reports whether a text has a fraction where the remembered one has, and the same zone.
func (h *Hour) endsAlike(text []byte) bool {
	if h.zoneAt > fractionAt && (text[fractionAt] != '.' || !allDigits(text[fractionAt+1:h.zoneAt])) {
		return false
	}
	return len(h.zone) <= 8 || string(text[h.zoneAt:]) == string(h.zone)
}
