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

// Seconds returns how far into the hour a time is, or -1 if it is of another or a leap second.
func (h *Hour) Seconds(text []byte) int {
	if len(text) != h.size || len(text) < fractionAt {
		return -1
	}
	differences := (le.Uint64(text) ^ h.start[0]) | (le.Uint64(text[minuteAt-8:]) ^ h.start[1]) | (le.Uint64(text[len(text)-8:])^h.end)&h.endMask

	// These five bytes are 0 for "00:00". Adding to each sets its top bit if it is too large.
	const zeros, excess, topBits = 0x30_30_3a_30_30, 0x76_7a_7f_76_7a, 0x80_80_80_80_80
	digits := le.Uint64(text[fractionAt-8:])>>24 ^ zeros
	if differences|(digits|(digits+excess))&topBits != 0 || h.size-fractionAt != len(h.zone) && !h.hasFraction(text) ||
		len(h.zone) > 8 && string(text[h.zoneAt:]) != string(h.zone) {
		return -1
	}
	pairs := 10*digits + digits>>8
	return int(60*(pairs&0xff) + pairs>>24&0xff)
}

func (h *Hour) hasFraction(text []byte) bool {
	return text[fractionAt] == '.' && allDigits(text[fractionAt+1:h.zoneAt])
}
