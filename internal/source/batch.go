package source

import "slices"

// A Batch is some neighbouring records.
type Batch struct {
	// Columns has a column for each of Options.Fields.
	Columns []Column
	// Fields takes the place of the first column under Options.Each. They are in the
	// order in which they first came.
	Fields []*Field
	// FieldName is nil without Options.Each. It names a field by its number.
	FieldName  func(int) string
	byNumber   []*Field
	renumbered []int32 // for Keep
	// Lines has the line of each record, counted from 1 in the chunk.
	Lines []int32
	// Text is the part of the chunk that the records came from.
	Text []byte
	// IsASCII is true if the source happens to know that the records are all ASCII.
	IsASCII bool
	// FirstFields says what the first record has, for a message about what it lacks.
	FirstFields func() string
	// Summary is that of the chunk so far. Later stages add their incidents to it.
	Summary *Summary
	// Scratch holds the values that do not stand in the chunk as they are.
	Scratch Arena
}

// Reset empties the batch, and gives it a column for each selection of a layout.
func (b *Batch) Reset(layout Layout) {
	if len(b.Columns) != len(layout) {
		// The spare room keeps the columns of two workers off one cache line.
		b.Columns = make([]Column, len(layout), len(layout)+2)
	}
	for i, selection := range layout {
		c := &b.Columns[i]
		*c = Column{Values: c.Values[:0], Ends: c.Ends[:0], sizes: c.sizes, IsList: selection != nil && !selection.Single(), selection: selection, field: -1}
		if selection.Single() && (i > 0 || b.FieldName == nil) {
			c.field = selection[0].First
		}
	}
	b.resetFields()
	b.Lines = b.Lines[:0]
	b.Scratch.Reset()
}

// A Column has the same field, or list of fields, from each record of a batch.
type Column struct {
	// Values has a value for each record, which is nil if the field is absent.
	Values [][]byte

	// IsList says that each record has any number of Values instead, up to its entry
	// in Ends. It has none if one of its fields is absent.
	IsList bool
	Ends   []int32
	// BareSingles says that a list of one value stands for just that value.
	BareSingles bool

	sizes     []int32 // for Keep
	selection Selection
	field     int // if that is all that Add has to pick, or else -1
}

// List returns the values of one record in a column of lists.
func (c *Column) List(record int) [][]byte {
	if record == 0 {
		return c.Values[:c.Ends[0]]
	}
	return c.Values[c.Ends[record-1]:c.Ends[record]]
}

// Add appends a record, given its fields, of which a nil one is absent.
func (b *Batch) Add(record []byte, fields [][]byte, line int32) {
	b.Lines = append(b.Lines, line)
	for i := range b.Columns {
		switch c := &b.Columns[i]; {
		case uint(c.field) < uint(len(fields)):
			c.Values = append(c.Values, fields[c.field])
		case c.field >= 0:
			c.Values = append(c.Values, nil)
		case i == 0 && b.FieldName != nil:
			b.addEach(c.selection, fields)
		case c.IsList:
			c.AddList(c.selection, fields)
		default:
			c.Values = append(c.Values, record)
		}
	}
}

// AddList appends the selected fields as a record's list. A range takes what there
// is, as in cut, but must not be empty.
func (c *Column) AddList(selection Selection, fields [][]byte) {
	start := len(c.Values)
spans:
	for _, span := range selection {
		for i := span.First; ; i++ {
			if uint(i) >= uint(len(fields)) && i > span.First {
				break
			}
			if uint(i) >= uint(len(fields)) || fields[i] == nil {
				c.Values = c.Values[:start]
				break spans
			}
			c.Values = append(c.Values, fields[i])
			if i == span.Last {
				break
			}
		}
	}
	c.Ends = append(c.Ends, int32(len(c.Values)))
}

// An Arena holds short-lived values end to end. To add one, append to Bytes and
// pass the result to Keep. If it grows, earlier values keep the old memory.
type Arena struct{ Bytes []byte }

// Reset drops all the values.
func (a *Arena) Reset() {
	if a.Bytes = a.Bytes[:0]; a.Bytes == nil || cap(a.Bytes) > 1<<20 {
		a.Bytes = make([]byte, 0, 4<<10)
	}
}

// Take returns room for a value of some size.
func (a *Arena) Take(size int) []byte {
	start := len(a.Bytes)
	if start+size > cap(a.Bytes) {
		a.Bytes = slices.Grow(a.Bytes, size)
	}
	a.Bytes = a.Bytes[:start+size]
	return a.Bytes[start:]
}

// Keep takes over what was appended to a.Bytes, and returns that part.
func (a *Arena) Keep(longer []byte) []byte {
	part := longer[len(a.Bytes):]
	a.Bytes = longer
	return part
}
