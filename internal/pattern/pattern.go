// Package pattern matches regular expressions, with the results of package regexp.
//
// That package's engine is slow, so it is the last of three resorts. A text that lacks the
// literals that every match must hold is turned away first, and a Screen looks for those
// in many texts at once. A simple expression is then tried as a few sequences of steps,
// which never go back. The engine gets whatever they cannot decide. An expression that is
// only a list of words, as most filters are, needs none of that to tell whether it matches.
package pattern

import (
	"regexp"
	"regexp/syntax"
)

// A Pattern is a compiled regular expression. It is safe for concurrent use.
type Pattern struct {
	regex *regexp.Regexp
	// required has literals of which each match holds at least one, if any are known.
	required *literalSet
	// words is set if the expression stands for just a list of those.
	words *wordList
	// sequences has the ways to match in order of preference, if the expression is simple.
	sequences []sequence
	// foldsKOrS says that a literal may also match a letter outside ASCII: see hasOddKOrS.
	foldsKOrS bool
}

// Compile checks an expression.
func Compile(expression string, ignoreCase bool) (*Pattern, error) {
	regex, err := regexp.Compile(expression)
	if err == nil && ignoreCase { // only now, so that an error quotes what was typed
		regex, err = regexp.Compile("(?i)" + expression)
	}
	if err != nil {
		return nil, err
	}
	tree, err := syntax.Parse(regex.String(), syntax.Perl)
	if err != nil {
		return nil, err
	}
	return &Pattern{
		regex: regex, required: newLiteralSet(requiredLiterals(tree)), words: newWordList(wordsOf(tree)),
		sequences: wholeSequences(tree), foldsKOrS: foldsKOrS(tree),
	}, nil
}

// IsQuick reports whether Match looks only at the ends of a text.
func (p *Pattern) IsQuick() bool { return p.words != nil && p.words.anywhere == nil }

// Match reports whether a text holds a match.
func (p *Pattern) Match(text []byte) bool {
	if p.words != nil {
		return p.words.match(text) || p.foldsKOrS && hasOddKOrS(text) && p.regex.Match(text)
	}
	if _, result := p.find(text, true); result != undecided {
		return result == matched
	}
	return p.regex.Match(text)
}

// Extract returns the first group of the first match, or the match if there are no
// groups. It returns nil if there is none.
func (p *Pattern) Extract(text []byte) []byte {
	switch group, result := p.find(text, false); {
	case result == matched && group.end >= 0:
		return text[group.start:group.end]
	case result != undecided:
		return nil
	}
	at := 2 * min(p.regex.NumSubexp(), 1)
	if found := p.regex.FindSubmatchIndex(text); found != nil && found[at] >= 0 {
		return text[found[at]:found[at+1]]
	}
	return nil
}

// find looks for the first match, or for any, without the engine.
func (p *Pattern) find(text []byte, anyMatch bool) (group span, result outcome) {
	if p.foldsKOrS && hasOddKOrS(text) {
		return group, undecided
	}
	if p.sequences == nil {
		return group, p.lookForRequired(text)
	}
	if len(p.sequences) > 2 && p.lookForRequired(text) == failed {
		return group, failed
	}
	limit := len(text) + 1
	for _, steps := range p.sequences {
		switch start, its, outcome := steps.find(text, limit); {
		case outcome == undecided:
			return group, p.lookForRequired(text)
		case outcome == matched && anyMatch:
			return its, matched
		case outcome == matched: // a later sequence wins only by starting sooner
			limit, group, result = start, its, matched
		}
	}
	return group, result
}

func (p *Pattern) lookForRequired(text []byte) outcome {
	if p.required == nil || p.required.isIn(text) {
		return undecided
	}
	return failed
}

// ofAlternatives joins the lists that the alternatives of a choice give, in their order. It
// returns nil if one gives nil, or if the list grows too long.
func ofAlternatives[T any](choice *syntax.Regexp, listOf func(*syntax.Regexp) []T, longest int) (all []T) {
	for _, sub := range choice.Sub {
		its := listOf(sub)
		if all = append(all, its...); its == nil || len(all) > longest {
			return nil
		}
	}
	return all
}
