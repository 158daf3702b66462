package logs

import "github.com/smoothsort/smoothsort/internal/sys/mem"

// linesAbove holds the first lines of an entry whose time has yet to be read (see shape.go).
type linesAbove struct {
	text  []byte // with their line ends; empty if no entry is waiting for its time
	first int    // the number of the first
}

// add appends a line, given with its number.
func (a *linesAbove) add(line []byte, number int) {
	if len(a.text) == 0 {
		a.first = number
	}
	a.text = append(mem.Grow(a.text, len(line)), line...)
}

// releaseAbove adds any lines in r.above to the previous entry. It is called when no time has followed them.
func (r *reader) releaseAbove(dst []byte) ([]byte, error) {
	text := r.above.take()
	if len(text) == 0 {
		return dst, nil
	}
	if !r.shape.optional && r.tracker.started && hasText(text) {
		r.warnAt(r.above.first-r.line, &r.shapeWarning, "an entry seems to start here, but has no time, so it stays with the entry above"+startHint)
	}
	return r.continueEntry(dst, text, true)
}

// take empties a, and returns the text that it had. That is valid until more is added.
func (a *linesAbove) take() []byte {
	text := a.text
	a.text = a.text[:0]
	return text
}
