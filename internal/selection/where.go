package selection

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/cases"

	"github.com/hlllcount/hlllcount/internal/pattern"
)

// A condition is one --where.
type condition struct {
	text, field string
	column      int
	// holds takes a value that is present. Unless negated, an absent one fails.
	holds   func(value []byte) bool
	negated bool
	// equals is set if holds compares with that.
	equals *string
	// regex is set if holds is its Match.
	regex *pattern.Pattern
	// folds says that holds takes a value whose case has been folded.
	folds           bool
	comparesNumbers bool
	cost            cost
}

// A cost ranks a condition by the time that it takes for a value.
type cost int

const (
	cheapest cost = iota
	cheap
	// costly ones are worth remembering.
	costly
)

// conditionForm takes the first operator, so a value may hold others. == and =~ are
// what people's fingers type.
var conditionForm = regexp.MustCompile(`(?s)^(.*?)(!=|!~|<=|>=|==|=~|=|~|<|>)(.*)$`)

func parseCondition(text string, ignoreCase, trim bool) (c condition, err error) {
	parts := conditionForm.FindStringSubmatch(text)
	if parts == nil || strings.TrimSpace(parts[1]) == "" {
		return c, errors.New("write FIELD OP VALUE, where OP is one of = != ~ !~ < <= > >=, and put it in quotes for the shell")
	}
	operator, value := parts[2], parts[3]
	if strings.HasSuffix(parts[1], " ") { // as in "status = 200"
		value = strings.TrimLeft(value, " ")
	}
	c = condition{text: text, field: strings.TrimSpace(parts[1]), negated: operator[0] == '!'}
	switch operator {
	case "=", "==", "!=":
		if operator == "=" && isSwappedComparison(value) {
			return c, fmt.Errorf("write %c= to compare numbers, or == to compare with the text %q", value[0], value)
		}
		if trim {
			value = strings.TrimSpace(value)
		}
		if c.folds = ignoreCase; c.folds {
			value = cases.Fold().String(value)
		}
		c.holds = func(other []byte) bool { return string(other) == value }
		c.equals = &value
	case "~", "=~", "!~":
		p, err := pattern.Compile(value, ignoreCase)
		if err != nil {
			return c, err
		}
		c.holds, c.regex, c.cost = p.Match, p, costly
		if p.IsQuick() {
			c.cost = cheap
		}
	default:
		limit, ok := parseDecimal([]byte(value))
		if !ok {
			return c, fmt.Errorf("%s compares numbers, and %q is none: for times use --since and --until", operator, value)
		}
		c.comparesNumbers, c.cost = true, cheap
		wanted, orEqual := strings.IndexByte("<.>", operator[0])-1, len(operator) > 1
		c.holds = func(other []byte) bool {
			number, ok := parseDecimal(other)
			order := number.compare(&limit)
			return ok && (order == wanted || order == 0 && orEqual)
		}
	}
	return c, nil
}

// isSwappedComparison tells what follows the = of "age=>18", which would drop every record.
func isSwappedComparison(value string) bool {
	if !strings.HasPrefix(value, "<") && !strings.HasPrefix(value, ">") {
		return false
	}
	return isNumber([]byte(value[1:]))
}

func isNumber(text []byte) bool {
	_, ok := parseDecimal(text)
	return ok
}
