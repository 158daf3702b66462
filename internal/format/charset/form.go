// Package charset reads text in the encodings and with the line ends that people
// save it in, as UTF-8, and writes it back in the same form.
package charset

import (
	"bufio"
	"cmp"
	"fmt"
	"sync"

	"github.com/smoothsort/smoothsort/internal/format"
)

// peekBOM returns the encoding whose byte-order mark comes next in r, and the mark.
func peekBOM(r *bufio.Reader) (*Encoding, string) {
	for _, m := range []struct {
		encoding *Encoding
		mark     string
	}{{UTF8, "\xEF\xBB\xBF"}, {UTF16LE, "\xFF\xFE"}, {UTF16BE, "\xFE\xFF"}} {
		if format.StartsWith(r, m.mark) {
			return m.encoding, m.mark
		}
	}
	return nil, ""
}

// A Form is the layer that reads text as UTF-8, and knows how the output is to be
// written. Each trait is set by the first input that shows it, which may be long
// after that input was opened, so a Form is safe for concurrent use.
type Form struct {
	requested   *Encoding
	fallback    *Encoding // for Auto, where the text is not Unicode
	bomOnly     bool      // see NewMarkedForm
	columnNames []string  // of columns that the text should have, which may show its code page

	mu       sync.Mutex
	started  bool      // some input has had text
	hasBOM   bool      // the first such had a byte-order mark
	encoding *Encoding // nil while all has been ASCII
	lineEnd  string
}

// NewForm returns the Form for inputs in the given encoding.
func NewForm(e, fallback *Encoding, names ...string) *Form {
	return &Form{requested: e, fallback: fallback, columnNames: names}
}

// NewMarkedForm returns a Form that goes by byte-order marks alone, and lets the bytes of other
// inputs pass. Only if those must be written as UTF-16 does it read them as Auto does.
func NewMarkedForm(fallback *Encoding) *Form {
	return &Form{requested: Auto, fallback: fallback, bomOnly: true}
}

// passesBytes reports whether an input without a byte-order mark is to be left as it is.
func (f *Form) passesBytes() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.bomOnly && f.encoding != UTF16LE && f.encoding != UTF16BE
}

// noteBOM takes note of an input's byte-order mark, or its lack of one.
func (f *Form) noteBOM(hasBOM bool, frame *format.Frame) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.started && hasBOM {
		f.hasBOM = true
		frame.SetMark()
	}
	f.started = true
}

// noteEncoding takes note of an input's encoding.
func (f *Form) noteEncoding(e *Encoding, hasBOM bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.encoding == nil && hasBOM && !f.hasBOM:
		f.encoding = UTF8 // the first input was plain ASCII
	case f.encoding == nil:
		f.encoding = e
	case f.encoding.isCodePage() && e != f.encoding:
		return fmt.Errorf("this input is %s but an earlier one is %s, in which it could not be written", e, f.encoding)
	}
	return nil
}

// LineEnd returns the output's line end, which becomes seen if there is none yet.
func (f *Form) LineEnd(seen string) string {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.lineEnd == "" {
		f.lineEnd = seen
	}
	return f.lineEnd
}

// Restore appends UTF-8 text to dst in the encoding of the inputs.
func (f *Form) Restore(dst, text []byte) []byte {
	f.mu.Lock()
	encoding := cmp.Or(f.encoding, UTF8)
	f.mu.Unlock()
	return encoding.encode(dst, text)
}

// Idle reports whether the output is UTF-8.
func (f *Form) Idle() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.encoding == nil || f.encoding == UTF8
}

// Started reports whether some input has had text.
func (f *Form) Started() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.started
}

// Traits is what a Form has learnt, for those of the same job in other processes.
// A field is empty until an input has shown it.
type Traits struct{ Encoding, LineEnd string }

// Traits returns what the inputs so far have shown.
func (f *Form) Traits() (t Traits) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.encoding != nil {
		t.Encoding = f.encoding.Name
	}
	t.LineEnd = f.lineEnd
	return t
}

// Adopt takes note of what later inputs have shown to another Form.
func (f *Form) Adopt(t Traits) error {
	f.LineEnd(t.LineEnd)
	if t.Encoding == "" {
		return nil
	}
	e, err := Lookup(t.Encoding)
	if err != nil {
		return err
	}
	return f.noteEncoding(e, false)
}
