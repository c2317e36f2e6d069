package selection

import (
	"bytes"
	"slices"

	"github.com/hlllcount/hlllcount/internal/calendar"
	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/timestamp"
)

// A lastTime is the time that was read in full last, and what came of it.
type lastTime struct {
	text           []byte
	wall           calendar.Wall
	sound, inRange bool
	// hour, unless empty, matches the other times of its hour, which are as sound and as much in
	// the range. It starts at hourStart.
	hour      timestamp.Hour
	hourStart calendar.Wall
}

// readTimes returns those of some records whose time is in the range, and how many have
// one outside it.
func (s *Selector) readTimes(batch *source.Batch, records []int32) (kept []int32, outside int) {
	texts, last := s.timeTexts(batch), &s.lastTime
	s.noteAbsent(batch, s.timeColumn, texts)
	walls, n := slices.Grow(s.walls[:0], len(records))[:len(records)], 0
	for i := 0; i < len(records); {
		if taken := timestamp.FollowHour(&last.hour, walls[n:], last.hourStart, texts, records[i:]); taken > 0 {
			if last.inRange {
				n += copy(records[n:], records[i:i+taken])
			} else {
				outside += taken
			}
			i += taken
			continue
		}
		record := records[i]
		text := texts[record]
		i++
		if len(text) == 0 {
			batch.Summary.Add(noTime, batch.Lines[record])
			continue
		}
		if string(text) != string(last.text) {
			s.readTime(text)
		}
		switch {
		case !last.sound:
			batch.Summary.AddExample(BadTime, batch.Lines[record], text)
		case last.inRange:
			walls[n], records[n] = last.wall, record
			n++
		default:
			outside++
		}
	}
	s.walls = walls[:n]
	s.Absence.AnyTime = s.Absence.AnyTime || n+outside > 0
	s.Absence.anyInRange = s.Absence.anyInRange || n > 0
	return records[:n], outside
}

func (s *Selector) readTime(text []byte) {
	last := &s.lastTime
	last.text = append(last.text[:0], text...)
	text = last.text // a mapped file may change under the other
	last.hour.Forget()
	if s.Trim {
		text = bytes.TrimSpace(text)
	}
	stamp, ok := s.ParseTime(text)
	if last.sound = ok && (!stamp.ZoneIsUnknown || !s.Range.NeedsOffset()); !last.sound {
		return
	}
	moment := calendar.Place(&stamp, s.offsets)
	last.wall, last.sound, last.inRange = moment.Wall, moment.Wall.CanBeNamed(), s.Range.Holds(moment)

	// The zone's offset may change on any second, and so may a range start or end.
	start := moment.Later(-stamp.SecondsIntoHour())
	end := start.Later(3599)
	if s.guessesTime && start.Wall.CanBeNamed() && end.Wall.CanBeNamed() && s.offsets.AreSteady(start, end) && !s.Range.Divides(start, end) {
		last.hour.Remember(text)
		last.hourStart = start.Wall
	}
}

// timeTexts returns each record's time as it is written. Several fields are joined by
// spaces, and none may be empty: a date without its time of day would pass for midnight.
func (s *Selector) timeTexts(batch *source.Batch) [][]byte {
	column := &batch.Columns[s.timeColumn]
	if !column.IsList {
		return column.Values
	}
	texts := s.derived[s.timeColumn][:0]
	for record := range column.Ends {
		var text []byte
		if list := column.List(record); len(list) > 0 && firstEmpty(list) == len(list) {
			text = append(s.scratch.Bytes, list[0]...)
			for _, field := range list[1:] {
				text = append(append(text, ' '), field...)
			}
			text = s.scratch.Keep(text)
		}
		texts = append(texts, text)
	}
	s.derived[s.timeColumn] = texts
	return texts
}

// bucketNames returns the name of each record's bucket, in the memory of old names.
func (s *Selector) bucketNames(old [][]byte, unit calendar.Unit) [][]byte {
	names, walls := slices.Grow(old[:0], len(s.walls))[:len(s.walls)], s.walls
	for i := 0; i < len(walls); {
		bucket := unit.Of(walls[i])
		name := s.scratch.Keep(bucket.Append(s.scratch.Bytes))
		i += fillWhileWithin(names[i:], name, walls[i:], bucket.Start(), bucket.End())
	}
	return names
}

// fillWhileWithin gives a name to the times up to the first that is outside a bucket, and
// returns how many those are.
func fillWhileWithin(names [][]byte, name []byte, walls []calendar.Wall, start, end calendar.Wall) int {
	names = names[:len(walls)]
	for i, wall := range walls {
		if uint64(wall-start) >= uint64(end-start) {
			return i
		}
		names[i] = name
	}
	return len(walls)
}
