package kernel

import "unsafe"

// MostJSONLines is how many lines MatchJSON takes at a time.
const MostJSONLines = 64

// A JSONStep is some text that lines of JSON have in common with a model, and the scalar after it.
type JSONStep struct {
	// The text is Size bytes, at Offset in the model.
	Offset, Size int32
	// Starts has where it starts in each line, which is where the scalar before it ends.
	Starts [MostJSONLines]int32
}

// JSONMargin is the spare capacity that MatchJSON needs after a model and a line.
const JSONMargin = 128

// CanMatchJSON reports whether MatchJSON takes any line on this CPU.
func CanMatchJSON() bool { return active != nil && active.matchJSON != nil }

// MatchJSON follows some lines through steps, of which the last has no scalar and must end
// the line. It takes a bit for each line to try, and returns one for each that matches, and
// for each of those that has a backslash in a scalar. It leaves out numbers of over 30 bytes.
//
// Package json has the plain Go that defines a match, and takes the other lines.
func MatchJSON(steps []JSONStep, model, text []byte, lines []Line, tried uint64) (matched, escaped uint64) {
	lines = lines[:min(len(lines), MostJSONLines)]
	for len(lines) > 0 && int(lines[len(lines)-1].End)+JSONMargin > cap(text) {
		lines = lines[:len(lines)-1]
	}
	tried &= 1<<len(lines) - 1
	if !CanMatchJSON() || tried == 0 || cap(model)-len(model) < JSONMargin {
		return 0, 0
	}
	for i, l := range lines {
		steps[0].Starts[i] = l.Start
	}
	firstStep, places := (*[2 + MostJSONLines]int32)(unsafe.Pointer(&steps[0])), (*[3]int32)(unsafe.Pointer(&lines[0]))
	matched, escaped = active.matchJSON(firstStep, len(steps), unsafe.SliceData(model), unsafe.SliceData(text), places, tried)
	return matched, escaped & matched
}
