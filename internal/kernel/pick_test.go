package kernel

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// checkPickRows holds PickRows to what plainRows finds, and returns the number of rows.
// wanted has a bit for each field, and repeats.
func checkPickRows(t *testing.T, buf []byte, fields int, wanted uint16, crlf, quotes bool, rowSize int) int {
	t.Helper()
	isWanted := func(field int) bool { return wanted>>(field%16)&1 != 0 }
	all := AllStops(Dialect{Ends: [2]byte{'\n', '\r'}, Separator: ',', Quotes: quotes}, fields, crlf)
	shape := all.Picking(isWanted)
	stops, rowEnds := make([]int32, len(buf)+SplitSlack), make([]int32, len(buf)+SplitSlack)
	found := shape.PickRows(stops, rowEnds, buf, 0, len(buf), rowSize)

	fitting := func(text []byte) (stops []int32, rows int) {
		stops, _ = plainRows(text, 0, quotes)
		for i, stop := range stops {
			if (text[stop] != ',') != (i%all.Stride >= fields-1) {
				return stops, i / all.Stride
			}
		}
		return stops, len(stops) / all.Stride
	}
	want, most := fitting(buf)
	if _, least := fitting(buf[:max(0, len(buf)-blockBytes+1)]); found.Rows < least || found.Rows > most {
		t.Fatalf("%q of %d fields: %d rows, want %d to %d", buf, fields, found.Rows, least, most)
	}
	if found.Rows == 0 {
		return 0
	}

	// With the position before the first row in front, each field lies between two stops.
	got, want, values := append([]int32{-1}, stops...), append([]int32{-1}, want...), make([][]byte, found.Rows)
	for field := range fields {
		if !isWanted(field) {
			continue
		}
		Cut(values, 1, buf, got[shape.Slot(field):], shape.Stride)
		for row, value := range values {
			if pair := want[row*all.Stride+field:]; &value[:1][0] != &buf[pair[0]+1] || len(value) != int(pair[1]-pair[0]-1) {
				t.Fatalf("%q of %d fields: field %d of row %d is %q", buf, fields, field, row, value)
			}
		}
	}
	end := want[found.Rows*all.Stride]
	if got[found.Rows*shape.Stride] != end || found.Unquoted && quotes && bytes.Contains(buf[:end], []byte(`"`)) || found.ASCII && slices.Max(buf[:end+1]) > 0x7f {
		t.Fatalf("%q of %d fields: %+v is untrue, or the rows end elsewhere", buf, fields, found)
	}
	if !bytes.Contains(buf, []byte(`"`)) && slices.Max(buf) <= 0x7f && (!found.Unquoted || !found.ASCII) {
		t.Fatalf("%q: %+v does not see how simple it is", buf, found)
	}
	return found.Rows
}

func TestPickRowsFindsTheRowsOfAShape(t *testing.T) {
	cells := []string{"", "a", "bcd", strings.Repeat("long", 20), "é", `""`, `"a,b"`, `"x""y"`, `"` + strings.Repeat("a,", 40) + `"`}
	faults := []string{`5"`, `"a"b`, "\"a\nb\"", `"`, ",", "\n", "\r"}
	eachKernel(t, func(t *testing.T) {
		rng, memory, rowsFound := rand.New(rand.NewPCG(12, 12)), guarded(t, 1<<17), 0
		for round := range 1500 {
			fields, crlf, variety := 1+rng.IntN(150)>>rng.IntN(6), rng.IntN(2) == 0, 1+rng.IntN(len(cells))
			var text []byte
			for cell := range rng.IntN(400) {
				text = append(text, cells[rng.IntN(variety)]...)
				if rng.IntN(400) == 0 {
					text = append(text, faults[rng.IntN(len(faults))]...)
				}
				switch {
				case cell%fields < fields-1:
					text = append(text, ',')
				case crlf:
					text = append(text, "\r\n"...)
				default:
					text = append(text, '\n')
				}
			}
			buf := memory[round%2*(len(memory)-len(text)):][:len(text)]
			copy(buf, text)
			rowsFound += checkPickRows(t, buf, fields, 1<<rng.IntN(16)|1<<rng.IntN(32), crlf, round%5 > 0, rng.IntN(200))
		}
		if rowsFound < 10_000 {
			t.Errorf("only %d rows had their shape", rowsFound)
		}
	})
}

func FuzzPickRows(f *testing.F) {
	f.Add([]byte(strings.Repeat("a,\"b,\"\"\",c,d,e,f\n", 20)), uint8(5), uint16(2), uint8(2))
	f.Add([]byte(strings.Repeat("é,,,,,,,,x\r\n", 20)), uint8(8), uint16(256), uint8(255))
	memory := guarded(f, 1<<12)
	f.Fuzz(func(t *testing.T, text []byte, fields uint8, wanted uint16, flags uint8) {
		buf := memory[max(len(memory)-len(text), 0):]
		copy(buf, text)
		eachKernel(t, func(t *testing.T) {
			checkPickRows(t, buf, 1+int(fields), wanted, flags&1 != 0, flags&2 != 0, int(flags))
			if want := !slices.ContainsFunc(buf, func(c byte) bool { return c > 0x7f }); IsASCII(buf) != want {
				t.Fatalf("%q: IsASCII is not %v", buf, want)
			}
		})
	})
}

func TestIsASCIISeesEveryByte(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		for size := range 200 {
			text := bytes.Repeat([]byte{0x7f}, size)
			for at := range text {
				text[at] = 0x80
				if IsASCII(text) || !IsASCII(text[:at]) {
					t.Fatalf("byte %d of %d is misjudged", at, size)
				}
				text[at] = 0x7f
			}
		}
	})
}

// BenchmarkPickRows also times a set without PDEP, as Zen 2 and arm64 have.
func BenchmarkPickRows(b *testing.B) {
	text := bytes.Repeat([]byte("2026-05-01T00:00:00Z,u123456,DK,/products/12345,s123456,200,Chrome/126.0\n"), 200)
	shape := AllStops(Dialect{Ends: [2]byte{'\n', '\r'}, Separator: ',', Quotes: true}, 7, false).Picking(func(field int) bool { return field < 2 })
	stops, rowEnds := make([]int32, len(text)+SplitSlack), make([]int32, len(text)+SplitSlack)
	pick := func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			shape.PickRows(stops, rowEnds, text, 0, len(text), 73)
		}
	}
	eachKernel(b, func(b *testing.B) {
		b.Run("best", pick)
		if active != nil && active.pickStops != nil {
			active = new(*active)
			active.pickStops = nil
			b.Run("without PDEP", pick)
		}
	})
}
