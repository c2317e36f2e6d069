package selection

import (
	"bytes"
	"slices"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/pattern"
	"github.com/hlllcount/hlllcount/internal/source"
)

// join returns each record's list as a row of CSV, which keeps different lists apart.
// Saved sketches depend on that form. With needsText, a list of empty values counts as absent.
// The rows take the memory of old ones.
func (s *Selector) join(old [][]byte, column *source.Column, needsText bool) [][]byte {
	joined := slices.Grow(old[:0], len(column.Ends))[:len(column.Ends)]
	s.rowStops = slices.Grow(s.rowStops[:0], 1+len(joined))[:1+len(joined)]
	for record, first := 0, int32(0); record < len(joined); first, record = column.Ends[record], record+1 {
		// A kernel takes all but the unusual lists.
		if column.Ends[record]-first > 1 {
			s.rowStops[0] = int32(len(s.scratch.Bytes) - 1)
			rows, taken := kernel.JoinCSV(s.scratch.Bytes, s.rowStops[1:], column.Values, first, column.Ends[record:])
			s.scratch.Keep(rows)
			kernel.Cut(joined[record:record+taken], 1, rows, s.rowStops, 1)
			if record += taken; record == len(joined) {
				break
			}
		}
		joined[record] = s.joinList(column.List(record), column.BareSingles, needsText)
	}
	return joined
}

func (s *Selector) joinList(list [][]byte, bareSingle, needsText bool) []byte {
	switch {
	case len(list) == 0 || needsText && !slices.ContainsFunc(list, func(value []byte) bool { return len(value) > 0 }):
		return nil
	case len(list) == 1 && bareSingle:
		return list[0]
	}
	row := appendCSVField(s.scratch.Bytes, list[0])
	for _, value := range list[1:] {
		row = appendCSVField(append(row, ','), value)
	}
	return s.scratch.Keep(row)
}

func appendCSVField(dst, field []byte) []byte {
	if source.IndexEither(field, 0, ',', '"') == len(field) {
		return append(dst, field...)
	}
	dst = append(dst, '"')
	for _, c := range field {
		if dst = append(dst, c); c == '"' {
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}

// textAround returns the batch's text if one pass over it is likely to cost less than one
// over each value, and otherwise nil. A few of the values stand for them all.
func (s *Selector) textAround(values [][]byte) []byte {
	sample, size := values[:min(len(values), 16)], 0
	for _, value := range sample {
		if pattern.Offset(s.text, value) >= 0 {
			size += len(value)
		}
	}
	if size == 0 || size/len(sample) < len(s.text)/len(values)/2 {
		return nil
	}
	return s.text
}

// match replaces each key with the regex's first group, or with the match if it has
// no groups.
func (s *Selector) match(keys [][]byte) {
	screen := s.regex.Screen(s.textAround(keys))
	for i, key := range keys {
		if key != nil && screen.MayMatch(key) {
			keys[i] = s.regex.Extract(key)
		} else {
			keys[i] = nil
		}
	}
	s.clean(keys, s.IgnoreCase)
}

// clean applies --trim to the values that are present, and may fold their case.
func (s *Selector) clean(values [][]byte, fold bool) {
	if s.Trim {
		for i, value := range values {
			if values[i] = bytes.TrimSpace(value); values[i] == nil {
				values[i] = value[:0]
			}
		}
	}
	if fold {
		s.foldAll(values)
	}
}
