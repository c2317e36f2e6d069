package kernel

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomCodes returns a table of lengths and one of distances. They need not be complete codes, as the
// loop only looks symbols up. Package gunzip tests real ones, against the standard library.
func randomCodes(rng *rand.Rand, oddOneIn, farthest int) (tables [2]*CodeTable) {
	for i := range tables {
		tables[i] = new(CodeTable)
		for slot := range tables[i] {
			isFirst, code := slot < 1<<FirstCodeBits, Code(0)
			switch extra := rng.IntN(6); {
			case rng.IntN(oddOneIn) == 0:
				code = CodeSpecial | CodeEnd*Code(rng.IntN(2))
			case isFirst && rng.IntN(8) == 0:
				tables[i][slot] = NewCode(CodeSpecial|CodeLink, 1<<FirstCodeBits+rng.IntN(100)<<SecondCodeBits, 0)
				continue
			case i == 1:
				extra = rng.IntN(14)
				for 1<<extra > farthest {
					extra--
				}
				code = NewCode(0, 1+rng.IntN(farthest)>>rng.IntN(12), extra)
			case rng.IntN(2) == 0:
				code = NewCode(CodeLiteral, rng.IntN(256), 0)
			default:
				code = NewCode(0, 3+rng.IntN(257-1<<extra)>>rng.IntN(4), extra)
			}
			if isFirst {
				tables[i][slot] = code.WithLength(1 + rng.IntN(FirstCodeBits))
			} else {
				tables[i][slot] = code.WithLength(FirstCodeBits + 1 + rng.IntN(SecondCodeBits))
			}
		}
	}
	return tables
}

var someCodes = randomCodes(rand.New(rand.NewPCG(17, 17)), 1000, 128)

// checkInflate replays what Inflate has done, a bit and a byte at a time. It returns the size of the output.
func checkInflate(t *testing.T, in, out []byte, codes [2]*CodeTable, history int) int {
	t.Helper()
	want := slices.Clone(out[:history])
	s := Inflater{Out: history, Oldest: history / 8}
	ok := s.Inflate(in, out, codes[0], codes[1])

	used := 0
	bitsAt := func() (bits uint64) {
		for i := 0; i < 32 && used+i < 8*len(in); i++ {
			bits |= uint64(in[(used+i)/8]>>((used+i)%8)&1) << i
		}
		return bits
	}
	take := func(table *CodeTable) (Code, int) {
		bits := bitsAt()
		code := table.Find(bits)
		used += int(code.Bits())
		return code, code.Value(bits)
	}
	for len(want) < s.Out || !ok {
		code, value := take(codes[0])
		if code&CodeLiteral != 0 {
			want = append(want, byte(value))
			continue
		}
		distanceCode, distance := take(codes[1])
		if wrong := distanceCode&CodeSpecial != 0 || len(want)-distance < s.Oldest; code&CodeSpecial != 0 || wrong && ok {
			t.Fatalf("it went past a wrong symbol at bit %d", used)
		} else if wrong {
			break
		}
		for range value {
			want = append(want, want[len(want)-distance])
		}
	}
	if !bytes.Equal(out[:s.Out], want) || ok && (8*s.In-int(s.Count) != used || s.Bits&0xff != bitsAt()&0xff&(1<<s.Count-1)) {
		t.Fatalf("%+v, %v: want %d bytes from %d bits, or they differ", s, ok, len(want), used)
	}
	if ok && s.In+8 <= len(in) && s.Out+InflateSlack < len(out) && codes[0].Find(bitsAt())&CodeSpecial == 0 {
		t.Fatalf("%+v stopped for no reason", s)
	}
	return s.Out - history
}

func TestInflateDecodesWhatItsTablesSay(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rng, input, output, size := rand.New(rand.NewPCG(18, 18)), guarded(t, 1<<12), guarded(t, 1<<17), 0
		copy(output, randomLines(rng, 1, len(output)))
		for range 300 {
			in, history := input[rng.IntN(len(input)):], rng.IntN(1<<15)
			copy(in, randomLines(rng, 1, len(in)))
			out := output[len(output)-history-rng.IntN(1<<16)>>rng.IntN(8):]
			size += checkInflate(t, in, out, randomCodes(rng, 1+rng.IntN(5000), 1<<rng.IntN(15)), history)
		}
		if size < 1<<20 {
			t.Errorf("only %d bytes were decoded", size)
		}
	})
}

func FuzzInflate(f *testing.F) {
	f.Add(randomLines(rand.New(rand.NewPCG(1, 1)), 1, 200), uint8(0), uint16(9000), uint16(400))
	var codes [16][2]*CodeTable
	for i := range codes {
		codes[i] = randomCodes(rand.New(rand.NewPCG(uint64(i), 0)), 300, 1<<min(i, 14))
	}
	input, output := guarded(f, 1<<12), guarded(f, 1<<17)
	f.Fuzz(func(t *testing.T, text []byte, table uint8, room, history uint16) {
		in := input[max(len(input)-len(text), 0):]
		copy(in, text)
		eachKernel(t, func(t *testing.T) {
			checkInflate(t, in, output[len(output)-int(history)-int(room):], codes[table%16], int(history))
		})
	})
}
