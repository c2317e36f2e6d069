package source

// A Backoff gives up a quick way of reading for a while when that does not fit the input.
// Failures in a row pause it for 0, 1, 3, 7 and so on turns, up to a limit.
type Backoff struct {
	// Grace is how many more failures bring no pause at first.
	Grace int

	failures, pause int
}

// SitsOut takes a turn, and reports whether it falls in a pause.
func (b *Backoff) SitsOut() bool {
	if b.pause == 0 {
		return false
	}
	b.pause--
	return true
}

// Failed starts a pause.
func (b *Backoff) Failed() {
	const longestPause = 256
	b.pause = min(1<<max(b.failures-b.Grace, 0)-1, longestPause)
	if b.pause < longestPause {
		b.failures++
	}
}

// Worked has the pauses start again from the shortest.
func (b *Backoff) Worked() { b.failures = 0 }
