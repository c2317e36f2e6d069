package pattern

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	atoms = strings.Fields(`a b k s K ab ask bat é É ſ \x{212a} \x{fffd} \x{d800} € @ \x20 . (?s:.) \S \d \w [ab] [^a] [Kk] [Aa] \pL ^ $ \b (?m:^) (?:)`)
	// Most atoms are not repeated, or few expressions would have a literal.
	repeats = []string{"", "", "", "", "", "", "", "", "+", "*", "?", "{2}", "{0,2}", "{2,}", "+?", "{0}"}
	pieces  = []string{"a", "a", "b", "A", "k", "K", "s", "S", "ab", "ask", "BAT", " ", "1", "@", "`", "\n", "é", "É", "€", "ſ", "\u212a", "\ufffd", "\xff", "\xe2\x82"}
)

func pick(rng *rand.Rand, from []string) string { return from[rng.IntN(len(from))] }

func randomExpression(rng *rand.Rand, depth int) (expression string) {
	for range 1 + rng.IntN(3) {
		if depth > 0 && rng.IntN(3) == 0 {
			expression += pick(rng, []string{"(", "(", "(?:", "(?i:"}) + randomExpression(rng, depth-1) + ")"
		} else {
			expression += pick(rng, atoms)
		}
		expression += pick(rng, repeats)
	}
	if rng.IntN(4) == 0 {
		expression += "|" + randomExpression(rng, depth-1)
	}
	return expression
}

// randomWords makes a list of up to some dozens, as in a filter of robots or of file types.
func randomWords(rng *rand.Rand) string {
	words := make([]string, 1+rng.IntN(40)>>rng.IntN(4))
	for i := range words {
		for range 1 + rng.IntN(5) {
			words[i] += pick(rng, strings.Fields(`a b k s A ab ask bat é € @ 1 b? [ab] (?i:k) (a|s@)`))
		}
		words[i] = pick(rng, []string{"", "", "", "^"}) + words[i] + pick(rng, []string{"", "", "", "$"})
	}
	return pick(rng, []string{"", "(?i)", "^", "@"}) + "(" + strings.Join(words, "|") + ")" + pick(rng, []string{"", "", "$"})
}

func TestFiltersAreListsOfWords(t *testing.T) {
	for expression, quick := range map[string]bool{
		`(?i)bot|crawl|spider|slurp|curl|wget`: false, `\.(css|js|jpe?g|woff2?)$`: true, `^(GET|HEAD)$`: true, `^/api/|\.json$`: true, `^/a|/b`: false,
	} {
		if p, err := Compile(expression, false); err != nil || p.words == nil || p.IsQuick() != quick {
			t.Errorf("%q is no list of words, or IsQuick is not %v (%v)", expression, quick, err)
		}
	}
}

// FuzzGenerated holds the shortcuts to package regexp on expressions from a grammar, which
// take them far more often than mutated strings do.
func FuzzGenerated(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 0))
		for range 200 {
			expression := pick(rng, []string{"", "", "(?i)"}) + randomExpression(rng, 2)
			var text []byte
			alphabet := pieces[:1+rng.IntN(len(pieces))]
			for range 120 {
				text = append(text, pick(rng, alphabet)...)
			}
			checkParts(t, rng, expression, text, 28)
			checkParts(t, rng, randomWords(rng), text, 100)
		}
	})
}

// checkParts cuts a text anywhere, even inside a character, and matches each part.
func checkParts(t *testing.T, rng *rand.Rand, expression string, text []byte, longest int) {
	p, err := Compile(expression, false)
	if err != nil {
		t.Fatal(err)
	}
	regex, screen := regexp.MustCompile(expression), p.Screen(text)
	for at := 0; at < len(text); at = max(0, at+rng.IntN(16)-3) {
		part := text[at:min(len(text), at+rng.IntN(longest))]
		if rng.IntN(8) == 0 {
			part = slices.Clone(part)
		}
		var want []byte
		groups := regex.FindSubmatch(part)
		if groups != nil {
			want = groups[min(1, len(groups)-1)]
		}
		if got := screen.MayMatch(part) && p.Match(part); got != (groups != nil) {
			t.Fatalf("%q matches %q: got %v", expression, part, got)
		}
		if got := p.Extract(part); !bytes.Equal(got, want) || (got == nil) != (want == nil) {
			t.Fatalf("%q in %q: got %#v, want %#v", expression, part, got, want)
		}
	}
}

func TestCommonShapesNeedNoEngine(t *testing.T) {
	line := []byte(`10.0.0.1 "GET /a.png HTTP/1.1" ExampleBot`)
	for _, expression := range []string{`bot`, `(?i)bot|crawl|spider`, `^10\.`, `Bot$`, `GET (\S+)`, `Invalid user (\S+)`, `"(?:GET|POST) ([^ ?]+)`, `\d+`, `\buser=(a+b)*`} {
		p, err := Compile(expression, false)
		if err != nil {
			t.Fatal(err)
		}
		if _, result := p.find(line, false); result == undecided {
			t.Errorf("%q is left to the engine", expression)
		}
	}
}
