package pattern

import (
	"math"
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// A sequence is one way through an expression, with no choice left but the length of its
// runs. `GET (\S+)` is a literal, the group's start, a run and the group's end.
type sequence []step

type step struct {
	kind    stepKind
	literal literal
	run     *run
}

type stepKind uint8

const (
	literalStep stepKind = iota
	runStep
	textStart
	textEnd
	groupStart // of the group that Extract returns
	groupEnd
)

type outcome uint8

const (
	failed outcome = iota
	matched
	undecided
)

// A span is where a group is. Its end is -1 if it took no part in the match.
type span struct{ start, end int }

// find returns the first match that starts before limit.
func (steps sequence) find(text []byte, limit int) (start int, group span, result outcome) {
	first := &steps[0]
	if first.kind == groupStart {
		first = &steps[1]
	}
	for start < limit {
		if first.kind == literalStep {
			skipped := first.literal.index(text[start:min(len(text), limit-1+len(first.literal.text))])
			if skipped < 0 {
				break
			}
			start += skipped
		}
		if group, result = steps.matchAt(text, start); result != failed || first.kind == textStart {
			break
		}
		_, size := utf8.DecodeRune(text[start:])
		start += max(size, 1)
	}
	return start, group, result
}

// matchAt makes each run as long as it can be, which is what package regexp prefers. If that
// fails where a shorter run might not, the outcome is undecided. So no long run is read twice.
func (steps sequence) matchAt(text []byte, at int) (group span, result outcome) {
	group.end = -1
	for i := range steps {
		ok := true
		switch s := &steps[i]; s.kind {
		case literalStep:
			ok = s.literal.starts(text[at:])
			at += len(s.literal.text)
		case runStep:
			size, count := s.run.measure(text[at:])
			if count > s.run.least {
				result = undecided
			}
			at, ok = at+size, count >= s.run.least
		case textStart:
			ok = at == 0
		case textEnd:
			ok = at == len(text)
		case groupStart:
			group.start = at
		case groupEnd:
			group.end = at
		}
		if !ok {
			return group, result
		}
	}
	return group, matched
}

// A run is a class of characters, repeated.
type run struct {
	least, most int
	// ranges has the first and last character of each range in the class.
	ranges []rune
	// ascii says which bytes are characters of the class by themselves.
	ascii [256]bool
}

// newRun returns nil unless an expression is one character.
func newRun(re *syntax.Regexp, least, most int) *run {
	r := &run{least: least, most: most}
	switch {
	case re.Op == syntax.OpCharClass:
		r.ranges = re.Rune
	case re.Op == syntax.OpAnyChar:
		r.ranges = []rune{0, unicode.MaxRune}
	case re.Op == syntax.OpAnyCharNotNL:
		r.ranges = []rune{0, '\n' - 1, '\n' + 1, unicode.MaxRune}
	case re.Op == syntax.OpLiteral && len(re.Rune) == 1 && re.Flags&syntax.FoldCase == 0:
		r.ranges = []rune{re.Rune[0], re.Rune[0]}
	default:
		return nil
	}
	for c := range rune(utf8.RuneSelf) {
		r.ascii[c] = r.has(c)
	}
	return r
}

func (r *run) has(c rune) bool {
	i, isBound := slices.BinarySearch(r.ranges, c)
	return isBound || i%2 == 1
}

// measure returns the bytes and the characters of the longest run at the start of a text.
func (r *run) measure(text []byte) (size, count int) {
	for ; size < len(text) && count < r.most; count++ {
		if r.ascii[text[size]] {
			size++
			continue
		}
		if text[size] < utf8.RuneSelf {
			break
		}
		c, n := utf8.DecodeRune(text[size:])
		if !r.has(c) {
			break
		}
		size += n
	}
	return size, count
}

// mostAlternatives limits the sequences, as each takes a pass over the text.
const mostAlternatives = 16

// wholeSequences returns the sequences of an expression, which is its own group if it has none.
func wholeSequences(re *syntax.Regexp) []sequence {
	if re.MaxCap() == 0 {
		re = &syntax.Regexp{Op: syntax.OpCapture, Cap: 1, Sub: []*syntax.Regexp{re}}
	}
	all := sequencesOf(re)
	if slices.ContainsFunc(all, func(steps sequence) bool { return len(steps) == 0 }) {
		return nil // find needs a first step
	}
	return all
}

// sequencesOf returns the ways through an expression in order of preference, or nil if it is
// not simple enough.
func sequencesOf(re *syntax.Regexp) (all []sequence) {
	switch re.Op {
	case syntax.OpEmptyMatch:
		return []sequence{{}}
	case syntax.OpBeginText:
		return []sequence{{{kind: textStart}}}
	case syntax.OpEndText:
		return []sequence{{{kind: textEnd}}}
	case syntax.OpLiteral:
		if l, ok := newLiteral(re); ok {
			return []sequence{{{kind: literalStep, literal: l}}}
		}
	case syntax.OpCapture:
		if all = sequencesOf(re.Sub[0]); re.Cap == 1 {
			return joinSequences(joinSequences([]sequence{{{kind: groupStart}}}, all), []sequence{{{kind: groupEnd}}})
		}
	case syntax.OpConcat:
		all = []sequence{{}}
		for _, sub := range re.Sub {
			all = joinSequences(all, sequencesOf(sub))
		}
	case syntax.OpAlternate:
		return ofAlternatives(re, sequencesOf, mostAlternatives)
	default:
		if r := runOf(re); r != nil {
			return []sequence{{{kind: runStep, run: r}}}
		}
	}
	return all
}

// runOf returns nil unless an expression is one character, perhaps repeated greedily.
func runOf(re *syntax.Regexp) *run {
	switch {
	case re.Flags&syntax.NonGreedy != 0:
		return nil
	case re.Op == syntax.OpQuest:
		return newRun(re.Sub[0], 0, 1)
	case re.Op == syntax.OpStar:
		return newRun(re.Sub[0], 0, math.MaxInt)
	case re.Op == syntax.OpPlus:
		return newRun(re.Sub[0], 1, math.MaxInt)
	case re.Op == syntax.OpRepeat && re.Max < 0:
		return newRun(re.Sub[0], re.Min, math.MaxInt)
	case re.Op == syntax.OpRepeat:
		return newRun(re.Sub[0], re.Min, re.Max)
	}
	return newRun(re, 1, 1)
}

// joinSequences returns each head followed by each tail, or nil if they are too many.
func joinSequences(heads, tails []sequence) (all []sequence) {
	if len(heads)*len(tails) > mostAlternatives {
		return nil
	}
	for _, head := range heads {
		for _, tail := range tails {
			all = append(all, slices.Concat(head, tail))
		}
	}
	return all
}
