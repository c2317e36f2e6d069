// Package selection is the second stage of a count. It drops the records that a filter
// leaves out, and from the columns of the rest it makes the key to count and the group
// to count it in. It knows nothing of syntax.
//
// A Spec says what the call wants, and Compile checks it and gives a Plan. The plan
// tells the source which fields to yield. Each worker has a Selector, which turns
// each batch into Rows. With "-f user,device -i --time ts --by day", the values Ann,
// Phone and 2026-05-03T10:00:00Z become the key "ann,phone" in the group "2026-05-03".
package selection

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hlllcount/hlllcount/internal/calendar"
	"github.com/hlllcount/hlllcount/internal/pattern"
	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/timestamp"
)

// A Spec says what to count, in the words of the command line.
type Spec struct {
	// Key and By list the fields of the key and of the group. Without Key it is the
	// whole record, and without By there are no groups.
	Key, By string
	// Each counts the fields of Key apart, or all of them if it is empty.
	Each       bool
	Regex      string
	IgnoreCase bool
	Trim       bool
	Where      []string
	// Time lists the fields of a record's time, which ParseTime reads unless it is nil.
	Time      string
	ParseTime timestamp.Parser
	Range     calendar.Range

	// KeepEmpty makes an empty key an item.
	KeepEmpty bool
	Traits
}

// NamesAField reports whether any field is given by a name, and not a number.
func (s *Spec) NamesAField() bool {
	lists := []string{s.Key, s.Time}
	for item := range strings.SplitSeq(s.By, ",") {
		if s.Time == "" || calendar.UnitNamed(item) == 0 {
			lists = append(lists, item)
		}
	}
	for _, text := range s.Where {
		if parts := conditionForm.FindStringSubmatch(text); parts != nil {
			lists = append(lists, parts[1])
		}
	}
	return len(source.NamesIn(lists...)) > 0
}

// Traits are what this stage must know of a syntax.
type Traits struct {
	// CheckUTF8 says that its text should be UTF-8, and is often in a legacy code page.
	CheckUTF8 bool
	// HasLines says that a condition's field 0 is the whole record.
	HasLines bool
	// OwnTime, unless empty, is the field that has each record's time.
	OwnTime string
	// OwnFields lists the names of its fields, if they are always the same. One that is
	// named like a bucket is that bucket of its own time.
	OwnFields []string
}

// A Plan is a checked Spec.
type Plan struct {
	Spec
	// fields has the list of each column that it asks for. The key's is the first.
	fields []string
	regex  *pattern.Pattern
	// tests has the conditions in the order to apply them in, the cheapest first.
	conditions, tests []condition
	group             []groupPart
	timeColumn        int // 0 if no time is needed
	// guessesTime says that ParseTime is timestamp.ParseAny.
	guessesTime bool
	// Buckets has the units that By names, if the records have a time.
	Buckets []calendar.Unit
}

const keyColumn = 0

// A groupPart is a column, or else a bucket of the time.
type groupPart struct {
	column int
	unit   calendar.Unit
}

// mostColumns is how many an Absence has room for.
const mostColumns = 64

// Compile checks a Spec.
func Compile(spec Spec) (_ *Plan, err error) {
	p := &Plan{Spec: spec, fields: []string{spec.Key}}
	// Text in a legacy code page would be matched or folded wrongly.
	p.CheckUTF8 = !spec.KeepEmpty && (spec.CheckUTF8 || spec.IgnoreCase || spec.Regex != "")
	if spec.Regex != "" {
		if p.regex, err = pattern.Compile(spec.Regex, spec.IgnoreCase); err != nil {
			return nil, fmt.Errorf("--regex: %w", err)
		}
	}
	p.planGroup()
	if err := p.planTime(); err != nil {
		return nil, err
	}
	for _, text := range spec.Where {
		c, err := parseCondition(text, spec.IgnoreCase, spec.Trim)
		if err != nil {
			return nil, fmt.Errorf("--where %q: %w", text, err)
		}
		if c.column = p.addColumn(c.field); c.field == "0" && spec.HasLines {
			p.fields[c.column] = source.WholeRecord
		}
		p.conditions = append(p.conditions, c)
	}
	p.tests = slices.SortedStableFunc(slices.Values(p.conditions), func(a, b condition) int { return cmp.Compare(a.cost, b.cost) })
	if len(p.fields) > mostColumns {
		return nil, fmt.Errorf("give at most %d conditions: a regular expression can stand for many", len(p.conditions)-len(p.fields)+mostColumns)
	}
	return p, nil
}

func (p *Plan) addColumn(list string) int {
	p.fields = append(p.fields, list)
	return len(p.fields) - 1
}

// planGroup divides By at the buckets that have to be made from the time. The items
// between them stay one list, as a name may hold commas.
func (p *Plan) planGroup() {
	if p.By == "" {
		return
	}
	var list []string
	endList := func() {
		if len(list) > 0 {
			p.group, list = append(p.group, groupPart{column: p.addColumn(strings.Join(list, ","))}), nil
		}
	}
	for item := range strings.SplitSeq(p.By, ",") {
		unit := calendar.UnitNamed(item)
		if unit == 0 || p.Time == "" && p.OwnTime == "" {
			list = append(list, cmp.Or(item, " ")) // an empty list would be the whole record
			continue
		}
		p.Buckets = append(p.Buckets, unit)
		if p.Time == "" && p.Range.Zone == nil && p.ParseTime == nil && slices.Contains(p.OwnFields, unit.String()) {
			list = append(list, item)
			continue
		}
		endList()
		p.group = append(p.group, groupPart{unit: unit})
	}
	endList()
}

// TimePosition says where a group's name has the first of Buckets.
func (p *Plan) TimePosition() calendar.Position {
	items := strings.Split(p.By, ",")
	index := slices.IndexFunc(items, func(item string) bool { return calendar.UnitNamed(item) != 0 })
	if p.Each {
		return calendar.Position{Unit: p.Buckets[0], Index: index, Parts: len(items) + 1}
	}
	return calendar.Position{Unit: p.Buckets[0], Index: index, Parts: len(items)}
}

func (p *Plan) planTime() error {
	needed := p.Range.IsSet() || slices.ContainsFunc(p.group, func(part groupPart) bool { return part.unit != 0 })
	switch {
	case p.Time == "" && p.OwnTime == "" && (needed || p.Range.Zone != nil || p.ParseTime != nil):
		return errors.New("--since, --until, --tz and --time-format need --time FIELD, to know each record's time")
	case !needed && (p.Time != "" || p.Range.Zone != nil || p.ParseTime != nil):
		return errors.New("nothing uses the time: add --since, --until, or --by with one of " + strings.Join(calendar.UnitNames, ", "))
	case needed:
		p.timeColumn = p.addColumn(cmp.Or(p.Time, p.OwnTime))
	}
	if p.ParseTime == nil {
		p.ParseTime, p.guessesTime = timestamp.ParseAny, true
	}
	return p.Range.Check()
}

// Fields returns the source.Options.Fields that the plan needs.
func (p *Plan) Fields() []string { return p.fields }

// WholeRecords reports whether each record is a key, just as it stands.
func (p *Plan) WholeRecords() bool {
	return len(p.fields) == 1 && p.Key == source.WholeRecord && !p.Each && p.regex == nil && !p.IgnoreCase && !p.Trim
}

// RepeatsAreIdle reports whether a record does nothing but give its key, so that a second
// one with that key changes neither the count nor any note.
func (p *Plan) RepeatsAreIdle() bool { return len(p.fields) == 1 && !p.Each && p.regex == nil }

// Incidents of this stage.
var (
	// NoKey is a record that lacks its key, its group or its time.
	NoKey = &source.Kind{Effect: source.Lacking, One: "record with no key", Many: "records with no key", Fault: "the record has no key"}
	// BadTime is one whose time cannot be read.
	BadTime = &source.Kind{
		Effect: source.Malformed, One: "record whose time cannot be read", Many: "records whose times cannot be read",
		Fault: "the time cannot be read", Advice: "give its strftime pattern with --time-format, such as '%d/%m/%Y %H:%M'",
	}

	noTime   = &source.Kind{Effect: source.Lacking, One: "record with no time", Many: "records with no time", Fault: "the record has no time"}
	filtered = &source.Kind{Effect: source.Filtered}
	notUTF8  = &source.Kind{
		One: "key that is not UTF-8", Many: "keys that are not UTF-8",
		Note: "counted the bytes of %s: for a legacy code page, add --encoding",
	}
)
