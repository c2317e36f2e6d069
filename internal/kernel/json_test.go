package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

var (
	jsonScalar = regexp.MustCompile(`(?s)^(?:"(?:[^"\\]|\\.)*"|true|false|null)`)
	// All that may belong to a number must be a sound one.
	numberLike  = regexp.MustCompile(`^-?\d+(?:\.\d*)?(?:[eE][-+]?\d*)?`)
	soundNumber = regexp.MustCompile(`^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$`)
)

// followModel returns where each text of a model starts in a line, or nil if that does not match.
func followModel(texts []string, line string) (starts []int, escaped bool) {
	at := 0
	for i, text := range texts {
		if !strings.HasPrefix(line[at:], text) {
			return nil, false
		}
		starts, at = append(starts, at), at+len(text)
		if i == len(texts)-1 {
			break
		}
		scalar := jsonScalar.FindString(line[at:])
		if number := numberLike.FindString(line[at:]); len(number) <= 30 && soundNumber.MatchString(number) {
			scalar = number
		}
		if scalar == "" {
			return nil, false
		}
		at, escaped = at+len(scalar), escaped || strings.Contains(scalar, `\`)
	}
	if at < len(line) {
		return nil, false
	}
	return starts, escaped
}

// checkMatchJSON takes a model that has a ? for each scalar, and returns how many lines match it.
func checkMatchJSON(t *testing.T, memory []byte, model, text string, tried uint64) int {
	t.Helper()
	texts := strings.Split(model, "?")
	steps := make([]JSONStep, len(texts))
	for i, offset := 0, 0; i < len(texts); i, offset = i+1, offset+len(texts[i])+1 {
		steps[i].Offset, steps[i].Size = int32(offset), int32(len(texts[i]))
	}
	var lines []Line
	for start, end := 0, 0; start <= len(text) && len(lines) < MostJSONLines; start = end + 1 {
		end = start + strings.IndexByte(text[start:]+"\n", '\n')
		lines = append(lines, Line{Start: int32(start), End: int32(end)})
	}
	placed := memory[len(memory)-len(text)-JSONMargin:]
	copy(placed, text+strings.Repeat("\n\"", JSONMargin))
	matched, escaped := MatchJSON(steps, append(make([]byte, 0, len(model)+JSONMargin), model...), placed[:len(text)], lines, tried)

	for i, l := range lines {
		starts, hasEscape := followModel(texts, text[l.Start:l.End])
		matches := starts != nil && tried>>i&1 != 0 && CanMatchJSON()
		if matched>>i&1 != 0 != matches || escaped>>i&1 != 0 != (matches && hasEscape) {
			t.Fatalf("%q as %q: matched %d and escaped %d, want %v and %v", text[l.Start:l.End], model, matched>>i&1, escaped>>i&1, matches, hasEscape)
		}
		for step := 0; matches && step < len(steps); step++ {
			if got := int(steps[step].Starts[i] - l.Start); got != starts[step] {
				t.Fatalf("%q as %q: step %d starts at %d, want %d", text[l.Start:l.End], model, step, got, starts[step])
			}
		}
	}
	return bits.OnesCount64(matched)
}

func TestMatchJSONFollowsAModel(t *testing.T) {
	scalars := []string{`"a"`, "0", "-12.50", `""`, "true", "null", "false", `"\"\\"`, "0.5", "1234567", "-0", "1e5", "2.5E-07", "3e+1"}
	faults := []string{"", `"`, `\`, "0", "-", ".", "e", "E5", " ", ",", "x", "\n", strings.Repeat("9", 25)}
	eachKernel(t, func(t *testing.T) {
		rng, memory, matches := rand.New(rand.NewPCG(16, 16)), guarded(t, 1<<17), 0
		for range 400 {
			model, text := "{", ""
			for range rng.IntN(5) {
				model += `"` + strings.Repeat("k", rng.IntN(100)>>rng.IntN(4)) + `":?,`
			}
			for range rng.IntN(70) {
				line := model + "}"
				for strings.Contains(line, "?") {
					value := scalars[rng.IntN(len(scalars))]
					if value[0] == '"' {
						value = `"` + strings.Repeat("v", rng.IntN(200)>>rng.IntN(4)) + value[1:]
					}
					line = strings.Replace(line, "?", value, 1)
				}
				if at := len(line) - rng.IntN(len(line))>>rng.IntN(4); rng.IntN(2) == 0 {
					line = line[:at-1] + faults[rng.IntN(len(faults))] + line[at-rng.IntN(2):]
				}
				text += line + "\n"
			}
			matches += checkMatchJSON(t, memory, model+"}", text, rng.Uint64()|rng.Uint64()|rng.Uint64())
		}
		if CanMatchJSON() && matches < 4000 {
			t.Errorf("only %d lines matched", matches)
		}
	})
}

func FuzzMatchJSON(f *testing.F) {
	f.Add(`{"a":?,"b":[?,?]}`, `{"a":"x\"y","b":[-0.25,null]}`+"\n"+`{"a":1e-3,"b":[true,""]}`)
	f.Add(`[?,?]`, `[10,false]`)
	memory := guarded(f, 1<<12)
	f.Fuzz(func(t *testing.T, model, text string) {
		text = text[:min(len(text), len(memory)-JSONMargin)]
		eachKernel(t, func(t *testing.T) { checkMatchJSON(t, memory, model, text, math.MaxUint64) })
	})
}
