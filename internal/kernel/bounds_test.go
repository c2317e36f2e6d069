package kernel

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

// A placer copies slices to where they touch an unreadable page, all with their
// first element or all with their last. A nil one leaves them on the heap.
type placer struct {
	regions [][]byte
	used    int
	atEnd   bool
}

// place returns a copy of values that has no spare capacity.
func place[T any](p *placer, values []T) []T {
	if p == nil || len(values) == 0 {
		return slices.Clip(slices.Clone(values))
	}
	region := p.regions[p.used]
	p.used++
	if p.atEnd {
		region = region[len(region)-len(values)*int(unsafe.Sizeof(values[0])):]
	}
	placed := unsafe.Slice((*T)(unsafe.Pointer(&region[0])), len(values))
	copy(placed, values)
	return placed
}

func room(p *placer, hashes int) []uint64 { return place(p, make([]uint64, hashes)) }

// placeLines leaves off the last newline, so that the last line itself ends the buffer.
func placeLines(p *placer, text []byte) (buf []byte, marks []int32) {
	marks = []int32{-1}
	for i, b := range text {
		if b == '\n' {
			marks = append(marks, int32(i))
		}
	}
	return place(p, text[:len(text)-1]), place(p, marks)
}

func placeKeys(p *placer, text []byte) [][]byte {
	return place(p, bytes.Split(place(p, text[:len(text)-1]), []byte("\n")))
}

// someWords returns a word for each line of text.
func someWords(text []byte) (words []uint64) {
	for i := range bytes.Count(text, []byte("\n")) {
		words = append(words, HashInt(uint64(len(text)+i))>>(i%64))
	}
	return words
}

// A kernelCall makes a kernel's arguments from some lines, places each of them,
// and returns what the kernel gave.
type kernelCall func(p *placer, text []byte) any

func scanFor(usual int, set ...byte) kernelCall {
	return func(p *placer, text []byte) any {
		var s Scanner
		var found []int32
		s.Reset(place(p, text), set...)
		s.usual = usual
		for marks := s.Next(); marks != nil; marks = s.Next() {
			found = append(found, marks[1:]...)
		}
		return found
	}
}

func withoutPunctuation(c rune) rune {
	if c == '\n' {
		return c
	}
	return 'a' + c%26
}

func kernelCalls() map[string]kernelCall {
	calls := map[string]kernelCall{
		"two sparse marks":  scanFor(0, '\n', 0),
		"two dense marks":   scanFor(8, '\n', 0),
		"four sparse marks": scanFor(0, '\n', 0, ',', '"'),
		"four dense marks":  scanFor(8, '\n', 0, ',', '"'),
		"classify": func(p *placer, text []byte) any {
			bitmaps := Classify([3]Bitmap{}, place(p, text), [4]byte{'\n', 0, ',', '"'})
			return slices.Concat(bitmaps[:]...)
		},
		"rows": func(p *placer, text []byte) any {
			stops, rowEnds := place(p, make([]int32, len(text)+SplitSlack)), place(p, make([]int32, len(text)+SplitSlack))
			// The kernels may leave out the rows that end in the last bytes, so there are none.
			rows := SplitRows(stops, rowEnds, place(p, text), 0, len(text)&^(blockBytes-1), Dialect{Ends: [2]byte{'\n', '\n'}, Separator: ','})
			return slices.Clone(rowEnds[:rows])
		},
		"picked rows": func(p *placer, text []byte) any {
			table := bytes.ReplaceAll(bytes.Map(withoutPunctuation, text), []byte("\n"), []byte(",,,,,\n"))
			stops, rowEnds := place(p, make([]int32, len(table)+SplitSlack)), make([]int32, len(table)+SplitSlack)
			shape := AllStops(Dialect{Ends: [2]byte{'\n', '\n'}, Separator: ',', Quotes: true}, 6, false).Picking(func(field int) bool { return field == 2 })
			found := shape.PickRows(stops, rowEnds, place(p, table), 0, len(table)&^(blockBytes-1), len(text)%200)
			return slices.Clone(stops[:found.Rows*shape.Stride])
		},
		"prefixes": func(p *placer, text []byte) any {
			return allPrefixes(prefixesOf([]byte("a\nb\x80\xff\n")), place(p, text))
		},
		"log lines": func(p *placer, text []byte) any {
			var log []byte
			for line := range bytes.Lines(bytes.Map(withoutPunctuation, text[:min(len(text), 2000)])) {
				log = fmt.Appendf(log, "1.2.3.4 - - [%s] \"GET /%s HTTP/1.1\" 200 1 \"-\" \"%[2]s\"\n", testStamp, bytes.TrimSpace(line))
			}
			log = place(p, log[:min(len(log), 1<<16)])
			stops, others := splitLog(log, testShape(LogAgent, true))
			return []any{stops, others}
		},
		"join": func(p *placer, text []byte) any {
			text = place(p, bytes.Map(withoutPunctuation, text))
			var values [][]byte
			var ends []int32
			for line := range bytes.Lines(text) {
				line = text[len(text)-len(line)-len(ends)*3%(len(text)-len(line)+1):][:len(line)]
				values, ends = append(values, line, line[1:]), append(ends, int32(len(values)+2))
			}
			joined, _ := JoinCSV(place(p, make([]byte, len(text)))[:0], make([]int32, len(ends)), place(p, values), 0, ends)
			return string(joined)
		},
		"json": func(p *placer, text []byte) any {
			// The line is cut off anywhere, and has just the margin after it.
			model := `{"a":0,"a key that is longer than one vector":0}`
			line := strings.Replace(model, "0", `"`+string(bytes.Map(withoutPunctuation, text[:min(len(text), 200)]))+`"`, 1)
			line = line[:len(line)-len(text)%2*(len(text)%len(line))]
			withMargin := func(text string) []byte { return place(p, []byte(text+strings.Repeat("1", JSONMargin)))[:len(text)] }
			steps := place(p, []JSONStep{{Size: 5}, {Offset: 6, Size: 40}, {Offset: 47, Size: 1}})
			matched, _ := MatchJSON(steps, withMargin(model), withMargin(line), []Line{{End: int32(len(line))}}, 1)
			return matched
		},
		"inflate": func(p *placer, text []byte) any {
			s, out := Inflater{Out: 300}, place(p, make([]byte, 301+InflateSlack+len(text)%1000*8))
			ok := s.Inflate(place(p, text), out, someCodes[0], someCodes[1])
			return []any{ok, slices.Clone(out[:min(s.Out, len(out)-InflateSlack)])}
		},
		"ascii": func(p *placer, text []byte) any { return IsASCII(place(p, bytes.Map(withoutPunctuation, text))) },
		"lines": func(p *placer, text []byte) any {
			buf, marks := placeLines(p, text)
			hashes, _ := HashLines(room(p, len(marks)-1), buf, marks, math.MaxUint64, true)
			return hashes
		},
		"keys": func(p *placer, text []byte) any {
			keys := placeKeys(p, text)
			return HashKeys(room(p, len(keys))[:0], keys, math.MaxUint64)
		},
		"keyed lines": func(p *placer, text []byte) any {
			buf, marks := placeLines(p, text)
			hashes, _ := testKey.HashLines(room(p, len(marks)-1), buf, marks, math.MaxUint64, true)
			return hashes
		},
		"keyed keys": func(p *placer, text []byte) any {
			keys := placeKeys(p, text)
			return testKey.HashKeys(room(p, len(keys))[:0], keys, math.MaxUint64)
		},
		"ints": func(p *placer, text []byte) any {
			items := place(p, someWords(text))
			return HashInts(room(p, len(items)), items, math.MaxUint64)
		},
		"raise": func(p *placer, text []byte) any {
			values := place(p, text[:len(text)&^7])
			for i := range values {
				values[i] %= 128
			}
			Raise(values, place(p, bytes.Repeat([]byte{'m'}, len(values))))
			return slices.Clone(values)
		},
		"filter": func(p *placer, text []byte) any {
			hashes := place(p, someWords(text))
			return Filter(room(p, len(hashes)), hashes, uint64(len(text)%2), 0)
		},
		"sift": func(p *placer, text []byte) any {
			// With so few cells, the first and the last are both looked up.
			hashes, history := place(p, someWords(text)), []int{0, 2, 10}[len(text)%3]
			cells := Cells{place(p, bytes.Repeat([]byte{0x11}, 6+history)), 8, history}
			return Sift(room(p, len(hashes)), hashes, cells)
		},
	}
	for f := Redis; int(f) < len(vectorSet{}.foreign); f++ {
		calls[fmt.Sprint("lines of foreign hash ", f)] = func(p *placer, text []byte) any {
			buf, marks := placeLines(p, text)
			hashes, _ := f.HashLines(room(p, len(marks)-1), buf, marks, true)
			return hashes
		}
		calls[fmt.Sprint("integers of foreign hash ", f)] = func(p *placer, text []byte) any {
			items := place(p, someWords(text))
			out := room(p, len(items))
			return out[:f.HashInts(out, items)]
		}
		calls[fmt.Sprint("keys of foreign hash ", f)] = func(p *placer, text []byte) any {
			keys := placeKeys(p, text)
			out := room(p, len(keys))
			if !f.HashKeys(out, keys) {
				return nil
			}
			return out
		}
	}
	return calls
}

// watchKernels makes the active set a copy whose kernels each take their name out
// of the returned set when they are called.
func watchKernels() (uncalled map[string]bool) {
	uncalled = map[string]bool{}
	if active == nil {
		return uncalled
	}
	var watch func(name string, field reflect.Value)
	watch = func(name string, field reflect.Value) {
		if field.Kind() == reflect.Array {
			for i := range field.Len() {
				watch(fmt.Sprintf("%s[%d]", name, i), field.Index(i))
			}
		} else if field.Kind() == reflect.Func && !field.IsNil() {
			kernel := reflect.ValueOf(field.Interface())
			uncalled[name] = true
			field.Set(reflect.MakeFunc(field.Type(), func(arguments []reflect.Value) []reflect.Value {
				delete(uncalled, name)
				return kernel.Call(arguments)
			}))
		}
	}
	active = new(*active)
	for about, field := range reflect.ValueOf(active).Elem().Fields() {
		// An unexported field can be set only through its address.
		watch(about.Name, reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem())
	}
	return uncalled
}

// edgeTexts has every length of line that a hash treats apart, and every number of
// lines that leaves some of a vector or a group unused.
func edgeTexts() (texts [][]byte) {
	rng := rand.New(rand.NewPCG(9, 9))
	for length := range 200 {
		texts = append(texts, randomLines(rng, 32+length%2, length))
	}
	for length := range 18 {
		texts = append(texts, randomLines(rng, 6*group, length))
	}
	for count := 1; count <= 2*group+1; count++ {
		texts = append(texts, randomLines(rng, count, 0, 1, 7, 8, 15, 16, 17, 33, 64), randomLines(rng, 3*group+count, 4, 9, 16))
	}
	return texts
}

// A mapped file may end where its last page does, so one byte too many is a fault.
func TestNoKernelTouchesMemoryOutsideItsArguments(t *testing.T) {
	texts := edgeTexts()
	eachKernel(t, func(t *testing.T) {
		uncalled := watchKernels()
		regions := [][]byte{guarded(t, 1<<17), guarded(t, 1<<17), guarded(t, 1<<17)}
		for name, call := range kernelCalls() {
			for _, text := range texts {
				want := call(nil, text)
				for _, atEnd := range []bool{false, true} {
					got, fault := catchFault(func() any { return call(&placer{regions: regions, atEnd: atEnd}, text) })
					if fault != nil || !reflect.DeepEqual(got, want) {
						t.Fatalf("%s, %d bytes, at the end %v: the fault is %v, or the result differs", name, len(text), atEnd, fault)
					}
				}
			}
		}
		if len(uncalled) > 0 {
			t.Errorf("kernelCalls does not reach %v", slices.Sorted(maps.Keys(uncalled)))
		}
	})
}

func catchFault(run func() any) (result, fault any) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { fault = recover() }()
	return run(), nil
}
