package pattern

import (
	"regexp/syntax"
	"slices"
)

// A word is a literal that may have to start or to end a text. It may be empty while it is being put together.
type word struct {
	literal
	atStart, atEnd bool
}

// A wordList matches an expression that is no more than a choice of words, such as
// `bot|crawl` or `\.(css|js)$`.
type wordList struct {
	anywhere *literalSet
	// The others go by the byte that they have at their end of the text.
	byFirst, byLast [256][]word
}

// newWordList returns nil for no words, and if one is empty.
func newWordList(words []word) *wordList {
	if len(words) == 0 || slices.ContainsFunc(words, func(w word) bool { return len(w.text) == 0 }) {
		return nil
	}
	list := new(wordList)
	var anywhere []literal
	for _, w := range words {
		for c := range 256 {
			if w.atStart && w.allows(0, byte(c)) {
				list.byFirst[c] = append(list.byFirst[c], w)
			} else if !w.atStart && w.atEnd && w.allows(len(w.text)-1, byte(c)) {
				list.byLast[c] = append(list.byLast[c], w)
			}
		}
		if !w.atStart && !w.atEnd {
			anywhere = append(anywhere, w.literal)
		}
	}
	list.anywhere = newLiteralSet(anywhere)
	return list
}

func (list *wordList) match(text []byte) bool {
	if len(text) == 0 {
		return false
	}
	for i, words := 0, list.byFirst[text[0]]; i < len(words); i++ {
		if w := &words[i]; (!w.atEnd || len(w.text) == len(text)) && w.starts(text) {
			return true
		}
	}
	for i, words := 0, list.byLast[text[len(text)-1]]; i < len(words); i++ {
		if w := &words[i]; len(w.text) <= len(text) && w.starts(text[len(text)-len(w.text):]) {
			return true
		}
	}
	return list.anywhere != nil && list.anywhere.isIn(text)
}

// wordsOf returns all that an expression can match, or nil if that is not a modest list.
func wordsOf(re *syntax.Regexp) (words []word) {
	switch re.Op {
	case syntax.OpEmptyMatch, syntax.OpBeginText, syntax.OpEndText:
		return []word{{atStart: re.Op == syntax.OpBeginText, atEnd: re.Op == syntax.OpEndText}}
	case syntax.OpLiteral:
		if l, ok := newLiteral(re); ok {
			return []word{{literal: l}}
		}
	case syntax.OpCharClass:
		return wordsOfClass(re.Rune)
	case syntax.OpCapture:
		return wordsOf(re.Sub[0])
	case syntax.OpQuest:
		if words = wordsOf(re.Sub[0]); words != nil {
			words = append(words, word{})
		}
	case syntax.OpConcat:
		words = []word{{}}
		for i := 0; i < len(re.Sub) && words != nil; i++ {
			words = joinWords(words, wordsOf(re.Sub[i]))
		}
	case syntax.OpAlternate:
		return ofAlternatives(re, wordsOf, mostLiterals)
	default:
	}
	return words
}

// wordsOfClass takes the first and last character of each range. The parser makes a
// small class of a choice such as that in `mp3|mp4`.
func wordsOfClass(ranges []rune) (words []word) {
	const most = 8
	for ; len(ranges) > 0; ranges = ranges[2:] {
		for c := ranges[0]; c <= ranges[1]; c++ {
			l, ok := newLiteral(&syntax.Regexp{Rune: []rune{c}})
			if !ok || len(words) == most {
				return nil
			}
			words = append(words, word{literal: l})
		}
	}
	return words
}

// joinWords returns each head followed by each tail. It returns nil if they are too many, or
// if an end of the text would come in the middle of one.
func joinWords(heads, tails []word) (words []word) {
	if len(heads)*len(tails) > mostLiterals {
		return nil
	}
	for _, head := range heads {
		for _, tail := range tails {
			if head.atEnd && len(tail.text) > 0 || tail.atStart && len(head.text) > 0 {
				return nil
			}
			words = append(words, word{head.followedBy(&tail.literal), head.atStart || tail.atStart, head.atEnd || tail.atEnd})
		}
	}
	return words
}
