// Package charset converts text from the encoding and line ends in which it was
// saved to UTF-8 with LF, and converts the output back.
package charset

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/smoothsort/smoothsort/internal/format"
)

// peekBOM returns the encoding whose byte-order mark comes next in r, and the mark.
func peekBOM(r *format.Lookahead) (*Encoding, string) {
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

// A Form is the layer that decodes inputs to UTF-8. It also records how they
// were saved (encoding, byte-order mark and line end), so that the output can
// be written the same way.
//
// Each of these properties is set by the first input that reveals it, which may
// happen long after that input was opened. A Form is therefore safe for
// concurrent use.
type Form struct {
	requested   *Encoding
	fallback    *Encoding // used under Auto if the text is not Unicode
	bomOnly     bool      // see NewBOMOnlyForm
	columnNames []string  // names that the text should contain, which may identify its code page

	mu       sync.Mutex
	started  bool      // a non-empty input has been opened
	hasBOM   bool      // the first non-empty input had a byte-order mark
	encoding *Encoding // of the output; nil while all text has been ASCII
	lineEnd  string
}

// NewForm returns a Form for inputs in the encoding e. If e is Auto, text that
// is not Unicode is read as fallback, unless the column names are found only
// under another code page.
func NewForm(e, fallback *Encoding, names ...string) *Form {
	return &Form{requested: e, fallback: fallback, columnNames: names}
}

// NewBOMOnlyForm returns a Form that decodes only the inputs that have a
// byte-order mark. Other inputs pass unchanged, unless the output is UTF-16, in
// which case they are read as under Auto.
func NewBOMOnlyForm(fallback *Encoding) *Form {
	return &Form{requested: Auto, fallback: fallback, bomOnly: true}
}

// passesBytes reports whether an input without a byte-order mark is to be left as it is.
func (f *Form) passesBytes() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.bomOnly && f.encoding != UTF16LE && f.encoding != UTF16BE
}

// noteBOM records whether an input has a byte-order mark. The output gets one
// if the first non-empty input has one.
func (f *Form) noteBOM(hasBOM bool, frame *format.Frame) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.started && hasBOM {
		f.hasBOM = true
		frame.SetBOM()
	}
	f.started = true
}

// noteEncoding records an input's encoding. The first call sets the encoding of
// the output. If that is a code page, a later input in a different encoding is
// an error.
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

// LineEnd returns the output's line end. If that is not set yet, LineEnd first
// sets it to seen.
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

// IsNoOp reports whether the output is UTF-8, so that Restore would change
// nothing.
func (f *Form) IsNoOp() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.encoding == nil || f.encoding == UTF8
}

// Started reports whether a non-empty input has been opened.
func (f *Form) Started() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.started
}

// OutputStyle holds the encoding and line end that a Form has inferred for the
// output. It is passed between the processes of a cluster job. A field is empty
// until an input has revealed it.
type OutputStyle struct{ Encoding, LineEnd string }

// OutputStyle returns the encoding and line end that f has inferred so far.
func (f *Form) OutputStyle() (t OutputStyle) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.encoding != nil {
		t.Encoding = f.encoding.Name
	}
	t.LineEnd = f.lineEnd
	return t
}

// Adopt adds what another Form has inferred, as if f had read that Form's
// inputs after its own.
func (f *Form) Adopt(t OutputStyle) error {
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
