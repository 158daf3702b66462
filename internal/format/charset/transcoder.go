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

// A Transcoder is the layer that decodes inputs to UTF-8. It also records how they were saved
// (encoding, byte-order mark and line end), so that the output can be written the same way.
//
// Each of these properties is set by the first input that reveals it, which may happen long after
// that input was opened. A Transcoder is therefore safe for concurrent use.
type Transcoder struct {
	requested   *Encoding
	fallback    *Encoding // used under Auto if the text is not Unicode
	bomOnly     bool      // inputs without a byte-order mark pass unchanged, unless the output is UTF-16
	columnNames []string  // names that the text should contain, which may identify its code page

	mu       sync.Mutex
	started  bool      // a non-empty input has been opened
	hasBOM   bool      // the first non-empty input had a byte-order mark
	encoding *Encoding // of the output; nil while all text has been ASCII
	lineEnd  string
}

// NewTranscoder returns a Transcoder for inputs in the encoding e. If e is Auto, text that is not
// Unicode is read as fallback, unless the column names are found only under another code page.
func NewTranscoder(e, fallback *Encoding, names ...string) *Transcoder {
	return &Transcoder{requested: e, fallback: fallback, columnNames: names}
}

// NewBOMOnlyTranscoder returns a Transcoder that decodes only the inputs that have a byte-order
// mark. Other inputs pass unchanged, unless the output is UTF-16, in which case they are read as
// under Auto.
func NewBOMOnlyTranscoder(fallback *Encoding) *Transcoder {
	return &Transcoder{requested: Auto, fallback: fallback, bomOnly: true}
}

// passesBytes reports whether an input without a byte-order mark is to be left as it is.
func (t *Transcoder) passesBytes() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.bomOnly && !t.encoding.IsUTF16()
}

// noteBOM records whether an input has a byte-order mark. The output gets one
// if the first non-empty input has one.
func (t *Transcoder) noteBOM(hasBOM bool, frame *format.Frame) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.started && hasBOM {
		t.hasBOM = true
		frame.SetBOM()
	}
	t.started = true
}

// noteEncoding records an input's encoding. The first call sets the encoding of
// the output. If that is a code page, a later input in a different encoding is
// an error.
func (t *Transcoder) noteEncoding(e *Encoding, hasBOM bool) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.encoding == nil && hasBOM && !t.hasBOM:
		t.encoding = UTF8 // the first input was plain ASCII
	case t.encoding == nil:
		t.encoding = e
	case t.encoding.isCodePage() && e != t.encoding:
		return fmt.Errorf("this input is %s but an earlier one is %s, in which it could not be written", e, t.encoding)
	}
	return nil
}

// LineEnd returns the output's line end. If that is not set yet, LineEnd first
// sets it to seen.
func (t *Transcoder) LineEnd(seen string) string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.lineEnd == "" {
		t.lineEnd = seen
	}
	return t.lineEnd
}

// Restore appends UTF-8 text to dst in the encoding of the inputs.
func (t *Transcoder) Restore(dst, text []byte) []byte { return t.outputEncoding().encode(dst, text) }

// outputEncoding returns the encoding of the output, which is UTF-8 until an input shows another.
func (t *Transcoder) outputEncoding() *Encoding {
	t.mu.Lock()
	defer t.mu.Unlock()
	return cmp.Or(t.encoding, UTF8)
}

// CheckWritable returns an error if the output's encoding lacks a character of text. It is for text that
// does not come from the inputs.
func (t *Transcoder) CheckWritable(text string) error {
	encoding := t.outputEncoding()
	decoded, _, _ := encoding.decode(nil, encoding.encode(nil, []byte(text)))
	if encoding != UTF8 && string(decoded) != text {
		return fmt.Errorf("%q cannot be written in %s, which is the encoding of the input", text, encoding)
	}
	return nil
}

// IsNoOp reports whether the output is UTF-8, so that Restore would change
// nothing.
func (t *Transcoder) IsNoOp() bool { return t.outputEncoding() == UTF8 }

// Started reports whether a non-empty input has been opened.
func (t *Transcoder) Started() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.started
}

// OutputStyle holds the encoding and line end that a Transcoder has inferred for the output. It is
// passed between the processes of a cluster job. A field is empty until an input has revealed it.
type OutputStyle struct{ Encoding, LineEnd string }

// OutputStyle returns the encoding and line end that t has inferred so far.
func (t *Transcoder) OutputStyle() (style OutputStyle) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.encoding != nil {
		style.Encoding = t.encoding.Name
	}
	style.LineEnd = t.lineEnd
	return style
}

// Adopt adds what another Transcoder has inferred, as if t had read that Transcoder's inputs after
// its own.
func (t *Transcoder) Adopt(style OutputStyle) error {
	t.LineEnd(style.LineEnd)
	if style.Encoding == "" {
		return nil
	}
	e, err := Lookup(style.Encoding)
	if err != nil {
		return err
	}
	return t.noteEncoding(e, false)
}
