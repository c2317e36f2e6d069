package kernel

import (
	"bytes"
	"encoding/csv"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// checkJoin takes lists that end with a bar, of values that end with a semicolon. The
// values lie in text, and the room for the rows ends at an unreadable page.
func checkJoin(t *testing.T, text, room []byte) (rows int) {
	t.Helper()
	var values [][]byte
	var ends []int32
	for start, at := 0, 0; at < len(text); at++ {
		switch text[at] {
		case ';':
			values, start = append(values, text[start:at]), at+1
		case '|':
			ends, start = append(ends, int32(len(values))), at+1
		}
	}
	for list, first := 0, int32(0); list < len(ends); list, first = list+1, ends[list] {
		stops := make([]int32, len(ends))
		dst, taken := JoinCSV(append(room[:0], "before"...), stops, values, first, ends[list:])
		want := "before"
		for i := 0; list < len(ends); i, list, first = i+1, list+1, ends[list] {
			members := values[first:ends[list]]
			if len(members) < 2 || len(members[0]) == 0 || bytes.Contains(slices.Concat(members...), []byte(`"`)) {
				taken -= i
				break
			}
			want += csvRow(members) + ","
			if rows++; i >= taken || int(stops[i]) != len(want)-1 {
				t.Fatalf("%q: row %d of %d ends at %d, want %d", text, i, taken, stops[i], len(want)-1)
			}
		}
		if string(dst) != want || list < len(ends) && taken != 0 {
			t.Fatalf("%q: got %q, want %q", text, dst, want)
		}
		if list == len(ends) {
			break
		}
	}
	return rows
}

// csvRow has the standard library write a row. That also quotes for blanks and line breaks,
// so those go through it in disguise.
func csvRow(values [][]byte) string {
	var fields []string
	for _, value := range values {
		fields = append(fields, strings.Map(func(c rune) rune {
			if c == ',' {
				return c
			}
			return c + 0x100
		}, string(widen(value))))
	}
	var row strings.Builder
	_ = csv.NewWriter(&row).WriteAll([][]string{fields})
	var narrow []byte
	for _, c := range strings.TrimSuffix(row.String(), "\n") {
		narrow = append(narrow, byte(c))
	}
	return string(narrow)
}

func widen(text []byte) (runes []rune) {
	for _, c := range text {
		runes = append(runes, rune(c))
	}
	return runes
}

func TestJoinCSVWritesWhatTheStandardLibraryDoes(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, memory, room, rows := rand.New(rand.NewPCG(15, 15)), guarded(t, 1<<16), guarded(t, 1<<16), 0
		for range 300 {
			var text []byte
			for range rng.IntN(60) {
				value := bytes.Repeat([]byte("a"), rng.IntN(600)>>rng.IntN(6))
				if special := rng.IntN(24); len(value) > 0 && special < 9 {
					value[max(0, len(value)-1-rng.IntN(2)*rng.IntN(len(value)))] = `,,,,,,,,"`[special]
				}
				text = append(append(text, value...), []string{";", ";,|", ";", `;"|`, ";", ";||"}[rng.IntN(6)]...)
			}
			buf := memory[len(memory)-len(text):]
			copy(buf, text)
			rows += checkJoin(t, buf, room[len(room)-rng.IntN(len(room))>>rng.IntN(8):])
		}
		if rows < 1000 {
			t.Errorf("only %d rows were joined", rows)
		}
	})
}

func FuzzJoinCSV(f *testing.F) {
	f.Add([]byte("192.0.2.1;Mozilla/5.0 (X11) AppleWebKit/537.36 (KHTML, like Gecko);|a;\";|;b;|a;;c;|"+strings.Repeat(" ", 150)), uint16(4000))
	f.Add([]byte("0|0;"), uint16(4000))
	memory, room := guarded(f, 1<<12), guarded(f, 1<<12)
	f.Fuzz(func(t *testing.T, text []byte, spare uint16) {
		buf := memory[max(len(memory)-len(text), 0):]
		copy(buf, text)
		eachKernel(t, func(t *testing.T) { checkJoin(t, buf, room[len(room)-int(spare)%len(room):]) })
	})
}
