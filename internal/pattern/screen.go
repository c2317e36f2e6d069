package pattern

import "unsafe"

// A Screen rules out parts of one long text, by looking through all of it for the literals
// that a match needs. That is faster than a search in each part. The zero Screen rules out
// nothing.
type Screen struct {
	text     []byte
	required *literalSet
	// No literal starts in text[from:soonest], and required.few[i] does not in text[from:next[i]].
	from, soonest int
	next          [mostFew]int
}

// Screen returns a Screen for a text, which must not change while that is in use.
func (p *Pattern) Screen(text []byte) Screen {
	if p.required == nil || p.foldsKOrS && hasOddKOrS(text) {
		return Screen{}
	}
	return Screen{text: text, required: p.required}
}

// MayMatch returns false only for a value that holds no match. It can tell that of slices
// of the text that come in the text's order.
func (s *Screen) MayMatch(value []byte) bool { return s.text == nil || s.holdsLiteral(value) }

func (s *Screen) holdsLiteral(value []byte) bool {
	start := Offset(s.text, value)
	if start < s.from {
		return true
	}
	if start >= s.soonest {
		s.searchFrom(start)
	}
	return s.soonest < start+len(value)
}

func (s *Screen) searchFrom(start int) {
	s.from, s.soonest = start, len(s.text)
	if s.required.few == nil {
		if at := s.required.index(s.text[start:]); at >= 0 {
			s.soonest = start + at
		}
	}
	for i := range s.required.few {
		if s.next[i] <= start {
			s.next[i] = len(s.text)
			if at := s.required.few[i].index(s.text[start:]); at >= 0 {
				s.next[i] = start + at
			}
		}
		s.soonest = min(s.soonest, s.next[i])
	}
}

// Offset returns where a value starts in a text whose memory it shares. It returns -1 if the
// value is empty, or is not all inside the text.
func Offset(text, value []byte) int {
	offset := uintptr(unsafe.Pointer(unsafe.SliceData(value))) - uintptr(unsafe.Pointer(unsafe.SliceData(text)))
	if len(value) == 0 || len(value) > len(text) || offset > uintptr(len(text)-len(value)) {
		return -1
	}
	return int(offset)
}
