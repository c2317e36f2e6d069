package weblog

import (
	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/source/weblog/logfields"
)

var twoAddresses = &source.Kind{
	One: "line with two addresses", Many: "lines with two addresses",
	Note: "in %s, the client is taken to be the second, unless that is a private one: if that is wrong, pick the field by number",
}

// isCommon reports whether a line is in the common or the combined format, behind
// whatever syslog, a container tool or grep has put in front:
//
//	ip ident user [17/May/2015:10:05:03 +0000] "method path protocol" status bytes "referer" "agent"
func isCommon(line []byte) bool { return commonFields(line) != nil }

// commonFields returns all the fields of a line, or nil if it is of another format.
func commonFields(line []byte) [][]byte {
	all := parser{last: fieldCount - 1, wantsRequest: true, clock: clock{wantsTime: true}}
	return all.split(line, true, new(source.Arena))
}

func newCommon(options *source.Options, _ string) (*source.LineSource, error) {
	layout, err := source.Resolve(options.Fields, func(item string) (source.Span, error) {
		if i := indexOfName(fieldNames, item); i >= 0 {
			return source.Span{First: i, Last: i}, nil
		}
		return source.Span{}, noSuchField("a log", item, fieldNames)
	})
	if err != nil {
		return nil, err
	}
	for i := 0; options.Each && options.Fields[0] == source.WholeRecord && i < fieldCount; i++ {
		layout[0] = append(layout[0], source.Span{First: i, Last: i})
	}
	usesRequest := layout.Uses(fieldMethod) || layout.Uses(fieldPath) || layout.Uses(fieldPage)
	return source.NewLineSource(options, layout, func() source.LineParser {
		p := &parser{layout: layout, raw: options.Raw, last: layout.LastField(), wantsRequest: usesRequest, clock: clock{wantsTime: layout.Uses(fieldTime)}}
		p.usual = p.newUsualLines(options.Each)
		return p
	}), nil
}

// A parser reads the common and the combined format. It yields the fields before the
// first one that is malformed or cut off, and none unless the line is sound up to its time.
type parser struct {
	layout source.Layout
	raw    bool
	last   int // the last field that is wanted
	// wantsRequest says that some part of the request is wanted.
	wantsRequest bool
	fields       [fieldCount][]byte
	clock        clock
	words        [][]byte
	// twoAddresses says that the last line left a doubt about which is the client.
	twoAddresses bool
	usual        *usualLines // nil if all lines go the general way
}

func (p *parser) Parse(batch *source.Batch, lines []source.Line) error {
	for len(lines) > 0 {
		taken := p.addUsualLines(batch, lines)
		if taken < min(len(lines), kernel.MostLogLines) {
			p.addLine(batch, lines[taken])
			taken++
		}
		lines = lines[taken:]
	}
	return nil
}

// addLine is the general way to read a line.
func (p *parser) addLine(batch *source.Batch, l source.Line) {
	line := batch.Text[l.Start:l.End]
	if len(line) > 0 && line[0]-'0' > 9 && !p.raw {
		line = source.TrimPadding(line, l.Number, batch.Summary)
	}
	var fields [][]byte
	if p.last >= 0 {
		// Servers escape control codes, so an ESC is a colour that a tool has added. One
		// up to the time spoils the usual start of a line, and is noticed there.
		if fields = p.split(line, p.last > fieldHour, &batch.Scratch); fields == nil {
			batch.Summary.Add(notLogLine, l.Number)
			return
		}
		if p.twoAddresses && p.layout.Uses(fieldIP) {
			batch.Summary.Add(twoAddresses, l.Number)
		}
	}
	batch.Add(line, fields, l.Number)
}

func (p *parser) Describe(line []byte) string {
	return namesPresent(fieldNames, commonFields(source.TrimPadding(line, 0, new(source.Summary))))
}

func (p *parser) FieldName(number int) string { return fieldNames[number] }

// split returns a line's fields, or nil if it is no log line.
func (p *parser) split(line []byte, mayBeColoured bool, scratch *source.Arena) [][]byte {
	if mayBeColoured {
		line = withoutColours(line, scratch)
	}
	p.twoAddresses = false
	rest, ok := p.usualStart(line, scratch)
	if !ok {
		if rest, ok = p.anyStart(unwrap(withoutColours(line, scratch), `] \"`, scratch), scratch); !ok {
			return nil
		}
	}
	if p.last <= fieldHour {
		return p.fields[:fieldMethod]
	}
	return p.fields[:p.splitRequest(rest)]
}

// usualStart reads a line up to its time, if that has three words before it and
// nothing else unusual. It returns what follows the time.
func (p *parser) usualStart(line []byte, scratch *source.Arena) (rest []byte, ok bool) {
	ipEnd := kernel.DigitsAndDots(line)
	ip, userEnd := line[:ipEnd], ipEnd+len(" - -")
	if ipEnd == 0 || userEnd+2 > len(line) || string(line[ipEnd:userEnd+2]) != " - - [" {
		ipEnd = source.IndexEither(line, ipEnd, ' ', ' ')
		userEnd = source.IndexEither(line, ipEnd+len(" - "), ' ', escape)
		ip = line[:ipEnd]
		if userEnd+2 > len(line) || string(line[ipEnd:ipEnd+3]) != " - " || string(line[userEnd:userEnd+2]) != " [" || !logfields.IsBareAddress(ip) {
			return nil, false
		}
	}
	stampEnd := userEnd + 2 + stampSize
	if stampEnd >= len(line) || line[stampEnd] != ']' || !p.clock.readUsual(&p.fields, (*[stampSize]byte)(line[userEnd+2:]), scratch) {
		return nil, false
	}
	p.fields[fieldIP], p.fields[fieldHost], p.fields[fieldUser] = ip, nil, line[ipEnd+3:userEnd]
	return line[stampEnd+1:], true
}

// splitRequest reads what follows the time, and returns how many fields the
// line has in all.
func (p *parser) splitRequest(rest []byte) int {
	f := &p.fields
	request, rest := nextQuoted(rest)
	if request == nil {
		return fieldMethod
	}
	if p.wantsRequest {
		f[fieldMethod], f[fieldPath] = logfields.SplitRequest(request)
		f[fieldPage] = logfields.Page(f[fieldPath])
	}
	for field := fieldStatus; field <= p.last; field++ {
		switch {
		case field <= fieldBytes:
			f[field], rest = nextWord(rest)
		case field <= fieldAgent:
			f[field], rest = nextQuoted(rest)
		default:
			f[field] = forwardedIn(rest)
		}
		if f[field] == nil || field == fieldStatus && len(rest) == 0 { // bytes follow a whole status
			return field
		}
	}
	return p.last + 1
}

// forwardedIn returns the first address of an X-Forwarded-For among the fields that
// follow the agent, or nil. That is the next field, or any in quotes.
func forwardedIn(rest []byte) []byte {
	for first := true; len(rest) > 0; first = false {
		field, after := nextQuoted(rest)
		if field == nil {
			if field, after = nextWord(rest); !first {
				field = nil
			}
		}
		if ip, kind := logfields.Address(field); kind == logfields.IPAddress {
			return ip
		}
		rest = after
	}
	return nil
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// afterBlanks returns what follows the blanks at the start of text, or nil if there
// are none.
func afterBlanks(text []byte) []byte {
	i := 0
	for i < len(text) && isBlank(text[i]) {
		i++
	}
	if i == 0 {
		return nil
	}
	return text[i:]
}

func nextWord(text []byte) (word, rest []byte) {
	if text = afterBlanks(text); len(text) == 0 {
		return nil, nil
	}
	end := source.IndexEither(text, 0, ' ', '\t')
	return text[:end], text[end:]
}

func nextQuoted(text []byte) (quoted, rest []byte) {
	if text = afterBlanks(text); len(text) == 0 || text[0] != '"' {
		return nil, nil
	}
	end := source.ClosingQuote(text, 1)
	if end < 0 {
		return nil, nil
	}
	return text[1:end], text[end+1:]
}
