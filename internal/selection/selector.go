package selection

import (
	"slices"
	"unicode/utf8"

	"golang.org/x/text/cases"

	"github.com/hlllcount/hlllcount/internal/calendar"
	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
)

// Rows are the records of a batch that give an item.
type Rows struct {
	Keys [][]byte
	// Groups has the group of each key, if there are groups.
	Groups [][]byte
	// Lines has the line of each key, counted from 1 in the chunk.
	Lines []int32
}

// DropThrough takes out the rows up to and including a line.
func (r *Rows) DropThrough(line int32) {
	n, _ := slices.BinarySearch(r.Lines, line+1)
	r.Keys, r.Lines, r.Groups = r.Keys[n:], r.Lines[n:], r.Groups[min(n, len(r.Groups)):]
}

// A Selector applies a plan to one batch after another. Each worker has its own.
type Selector struct {
	*Plan
	folder  cases.Caser
	scratch *source.Arena
	// text is the batch's. If textIsFolded, it is all ASCII and foldedText is it in lower case.
	text, foldedText []byte
	textIsFolded     bool
	// textIsASCII is the batch's IsASCII.
	textIsASCII bool
	// derived has the values that were made from each column, and names those of the groups.
	derived  [][][]byte
	names    [][]byte
	parts    [][][]byte // of the groups' names
	rowStops []int32    // for join
	// live has the records that pass the filter, and walls their times.
	live  []int32
	walls []calendar.Wall
	// memos has one for each of the tests.
	memos    []memo
	lastTime lastTime
	offsets  *calendar.Offsets // nil without a zone

	rows  Rows
	field FieldRows
	// fieldNames holds the names of its groups.
	fieldNames source.Arena
	// gave says which records have given an item, under Each.
	gave []bool

	// Absence is about the records since it was last cleared.
	Absence Absence
}

// NewSelector returns a Selector for one worker.
func (p *Plan) NewSelector() *Selector {
	return &Selector{
		Plan: p, folder: cases.Fold(), derived: make([][][]byte, len(p.fields)), parts: make([][][]byte, len(p.group)),
		memos: make([]memo, len(p.tests)), offsets: calendar.NewOffsets(p.Range.Zone),
	}
}

// Select returns the rows of a batch, which last as long as it does. It changes
// the batch's columns.
func (s *Selector) Select(batch *source.Batch) *Rows {
	s.begin(batch)
	s.filter(batch)
	r := &s.rows
	*r = Rows{Keys: s.keys(batch), Groups: s.groups(batch), Lines: batch.Lines}
	s.dropIncomplete(batch)
	if len(r.Keys) > 0 && s.hasBadText() {
		noteBadUTF8(r, batch.Summary)
	}
	return r
}

func (s *Selector) begin(batch *source.Batch) {
	s.scratch = &batch.Scratch
	s.text, s.textIsASCII, s.textIsFolded = batch.Text, batch.IsASCII, false
}

// hasBadText reports whether the batch's text should be UTF-8 and is not.
func (s *Selector) hasBadText() bool {
	return s.CheckUTF8 && !s.textIsASCII && !s.textIsFolded && !kernel.IsASCII(s.text) && !utf8.Valid(s.text)
}

func noteBadUTF8(r *Rows, summary *source.Summary) {
	for i, key := range r.Keys {
		if !utf8.Valid(key) || len(r.Groups) > 0 && !utf8.Valid(r.Groups[i]) {
			summary.Add(notUTF8, r.Lines[i])
		}
	}
}

// keys returns each record's key, or nil where it has none.
func (s *Selector) keys(batch *source.Batch) [][]byte {
	column := &batch.Columns[keyColumn]
	// A regex sees a whole record as it stands.
	if s.regex == nil || s.Key != source.WholeRecord || column.IsList {
		s.clean(column.Values, s.IgnoreCase)
	}
	keys := column.Values
	if column.IsList {
		s.derived[keyColumn] = s.join(s.derived[keyColumn], column, !s.KeepEmpty)
		keys = s.derived[keyColumn]
	}
	if s.noteAbsent(batch, keyColumn, keys); s.regex != nil {
		s.match(keys)
	}
	return keys
}

// single returns one value for each record from a column, or nil where it has none.
func (s *Selector) single(batch *source.Batch, index int, fold bool) [][]byte {
	column := &batch.Columns[index]
	values := column.Values
	if s.clean(values, fold); column.IsList {
		s.derived[index] = s.join(s.derived[index], column, false)
		values = s.derived[index]
	}
	s.noteAbsent(batch, index, values)
	return values
}

// groups returns the name of each record's group, or nil where it has none. A name of
// several fields is a row of CSV.
func (s *Selector) groups(batch *source.Batch) [][]byte {
	for i, part := range s.group {
		if part.unit != 0 {
			s.parts[i] = s.bucketNames(s.parts[i], part.unit)
		} else {
			s.parts[i] = s.single(batch, part.column, s.IgnoreCase)
		}
	}
	switch len(s.group) {
	case 0:
		return nil
	case 1:
		return s.parts[0]
	}
	s.names = s.names[:0]
	for record := range batch.Lines {
		s.names = append(s.names, s.joinParts(batch, record))
	}
	return s.names
}

func (s *Selector) joinParts(batch *source.Batch, record int) []byte {
	name := s.scratch.Bytes
	for i, part := range s.group {
		value := s.parts[i][record]
		if value == nil {
			return nil
		}
		if i > 0 {
			name = append(name, ',')
		}
		if part.unit != 0 || batch.Columns[part.column].IsList {
			name = append(name, value...)
		} else {
			name = appendCSVField(name, value)
		}
	}
	return s.scratch.Keep(name)
}

// dropIncomplete takes out the rows that lack their key or their group.
func (s *Selector) dropIncomplete(batch *source.Batch) {
	r := &s.rows
	kept := firstEmpty(r.Keys)
	for i, group := range r.Groups[:min(kept, len(r.Groups))] {
		if group == nil {
			kept = i
			break
		}
	}
	for i := kept; i < len(r.Keys); i++ {
		if key := r.Keys[i]; key == nil || len(key) == 0 && !s.KeepEmpty || r.Groups != nil && r.Groups[i] == nil {
			s.skip(batch, i)
			continue
		}
		if r.Keys[kept], r.Lines[kept] = r.Keys[i], r.Lines[i]; r.Groups != nil {
			r.Groups[kept] = r.Groups[i]
		}
		kept++
	}
	if r.Keys, r.Lines = r.Keys[:kept], r.Lines[:kept]; r.Groups != nil {
		r.Groups = r.Groups[:kept]
	}
}

// skip notes that a record gave no item.
func (s *Selector) skip(batch *source.Batch, record int) {
	if record == 0 {
		s.describeFirst(batch)
	}
	batch.Summary.Add(NoKey, batch.Lines[record])
}

// firstEmpty returns the position of the first value that is empty or absent, or
// the number of values.
func firstEmpty(values [][]byte) int {
	rest := values
	// A length less one is negative only for an empty value.
	for len(rest) >= 4 && (len(rest[0])-1)|(len(rest[1])-1)|(len(rest[2])-1)|(len(rest[3])-1) >= 0 {
		rest = rest[4:]
	}
	for len(rest) > 0 && len(rest[0]) > 0 {
		rest = rest[1:]
	}
	return len(values) - len(rest)
}
