package source

// Keep drops all the records of a batch but some, which must be in order. Only its
// first so many columns remain valid.
func (b *Batch) Keep(records []int32, columns int) {
	for i := range b.Columns[:columns] {
		if c := &b.Columns[i]; i == 0 && b.FieldName != nil {
			b.keepInFields(records)
		} else if c.IsList {
			c.keepLists(records)
		} else {
			c.Values = keep(c.Values, records)
		}
	}
	b.Lines = keep(b.Lines, records)
}

func keep[T any](values []T, records []int32) []T {
	for to, from := range records {
		values[to] = values[from]
	}
	return values[:len(records)]
}

func (c *Column) keepLists(records []int32) {
	// A list's start is the end of the one before it, so ends are changed only afterwards.
	size := 0
	for _, record := range records {
		for _, value := range c.List(int(record)) {
			c.Values[size] = value
			size++
		}
		c.sizes = append(c.sizes, int32(size))
	}
	c.Values, c.Ends, c.sizes = c.Values[:size], c.sizes, c.Ends[:0]
}

func (b *Batch) keepInFields(records []int32) {
	// renumbered has each record's new number, plus one, or 0 if it is dropped.
	b.renumbered = append(b.renumbered[:0], make([]int32, len(b.Lines))...)
	for to, from := range records {
		b.renumbered[from] = int32(to) + 1
	}
	for _, f := range b.Fields {
		if len(f.Records) == 0 {
			f.Values = keep(f.Values, records)
			continue
		}
		kept := 0
		for i, record := range f.Records {
			if to := b.renumbered[record]; to > 0 {
				f.Values[kept], f.Records[kept] = f.Values[i], to-1
				kept++
			}
		}
		f.Values, f.Records = f.Values[:kept], f.Records[:kept]
	}
}
