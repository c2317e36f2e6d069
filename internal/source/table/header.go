package table

import (
	"slices"
	"strings"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
)

// A header is all that it takes to read the rows below one. It never changes, so
// the workers can share it.
type header struct {
	dialect
	source *tableSource
	// names is nil if the table has no header row.
	names  []string
	layout source.Layout
	// fieldNames are the names as --each shows them, which all differ.
	fieldNames []string

	// directives says that the names came from a #Fields line, and that any line
	// that starts with # is of that kind.
	directives bool
	// commented says that comments stand above the header.
	commented bool
	// titles has the lines above the header that are no comments.
	titles []string
	// known has the folded form of the names, if a row that holds them is a header again.
	known map[string]bool
	// lastName is the last of them, up to any byte that quoting would change.
	lastName []byte
	// suspects has the first cell of any row that may be no data.
	suspects cellFilter
	// oddStarts has the first bytes of those, and of a row whose first cell is empty.
	oddStarts [256]bool

	withLF, withCRLF *shapes
}

func (s *tableSource) dialectOf(separator byte) dialect {
	d := dialect{ends: s.Ends, separator: separator, guessStyle: s.Quotes == "", padded: true, quotesAreRare: separator == '\t'}
	if s.Quotes != "" {
		d.style = style(slices.Index(source.QuoteStyles, s.Quotes))
	}
	return d
}

func (d *dialect) kernelDialect() kernel.Dialect {
	return kernel.Dialect{Ends: [2]byte{d.ends[0], d.ends[len(d.ends)-1]}, Separator: d.separator, Quotes: d.style != none}
}

// withNames returns a copy of the header that has other names. mayRepeat says that
// they are surely names, and not a first row of data.
func (h header) withNames(names []string, mayRepeat bool) (*header, error) {
	var err error
	if h.layout, err = resolve(h.source.Fields, names); err != nil {
		return nil, err
	}
	h.names, h.width, h.known = names, len(names), nil
	h.padded = h.source.Trim || len(names) > 1 && !slices.ContainsFunc(names[1:], func(name string) bool { return !strings.HasPrefix(name, " ") })
	if h.source.Each {
		h.fieldNames = distinctNames(names)
	}
	if mayRepeat {
		h.known = map[string]bool{}
		for _, name := range names {
			h.known[foldedName(name)] = true
		}
		delete(h.known, "")
		last := bareName(names[len(names)-1])
		h.lastName = []byte(last[:strings.IndexAny(last+"\n", "\"\n")])
	}
	h.finish()
	return &h, nil
}

// withoutNames returns a copy of the header for a table that has no header row.
func (h header) withoutNames(width int) *header {
	h.layout, _ = source.Resolve(h.source.Fields, withoutHeader) // by now they are known to be numbers
	h.width, h.padded = width, h.source.Trim
	h.finish()
	return &h
}

func (h *header) fieldName(column int) string {
	if column < len(h.fieldNames) {
		return h.fieldNames[column]
	}
	return source.NameByPosition(column)
}

func (h *header) finish() {
	for i, selection := range h.layout {
		if selection == nil && len(h.names) == 1 {
			h.layout[i] = source.Selection{{First: 0, Last: 0}}
		} else if selection == nil {
			h.layout[i] = source.AllFields
		}
	}
	h.withLF, h.withCRLF = h.newShapes(false), h.newShapes(true)
	h.suspects = newCellFilter()
	for _, name := range h.names {
		h.suspects.add(name)
		h.suspects.add(bareName(name))
	}
	for _, title := range h.titles {
		h.suspects.addLine(title, h.separator)
	}
	for c, slots := range &h.suspects.byFirst {
		h.oddStarts[c] = slots != 0 || byte(c) == h.separator || h.ends.Has(byte(c))
	}
}
