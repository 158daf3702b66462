// Package charset reads text in the encodings and with the line ends that people
// save it in, as UTF-8, and writes it back in the same form.
package charset

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/smoothsort/smoothsort/internal/format"
)

// An Encoding is a way to write characters as bytes.
type Encoding string

// The encodings. Auto goes by a byte-order mark, and failing that by whether the
// first text that is not ASCII is valid UTF-8.
const (
	Auto        Encoding = "auto"
	UTF8        Encoding = "utf-8"
	UTF16LE     Encoding = "utf-16le"
	UTF16BE     Encoding = "utf-16be"
	Windows1252 Encoding = "windows-1252"
)

// Names lists the encodings.
var Names = []string{string(Auto), string(UTF8), string(UTF16LE), string(UTF16BE), string(Windows1252)}

// Check returns an error unless e is one of Names.
func (e Encoding) Check() error {
	if !slices.Contains(Names, string(e)) {
		return fmt.Errorf("unknown encoding %q; the encodings are %s", string(e), strings.Join(Names, ", "))
	}
	return nil
}

// marked returns the encoding whose byte-order mark comes next in r, and the mark.
func marked(r *bufio.Reader) (Encoding, string) {
	for _, m := range []struct {
		encoding Encoding
		mark     string
	}{{UTF8, "\xEF\xBB\xBF"}, {UTF16LE, "\xFF\xFE"}, {UTF16BE, "\xFE\xFF"}} {
		if format.StartsWith(r, m.mark) {
			return m.encoding, m.mark
		}
	}
	return "", ""
}

// A Form is the layer that reads text as UTF-8, and knows how the output is to be
// written. Each trait is set by the first input that shows it, which may be long
// after that input was opened, so a Form is safe for concurrent use.
type Form struct {
	asked Encoding

	mu       sync.Mutex
	started  bool     // some input has had text
	marked   bool     // the first such had a byte-order mark
	encoding Encoding // empty while all has been ASCII
	lineEnd  string
}

// NewForm returns the Form for inputs in the given encoding.
func NewForm(e Encoding) *Form { return &Form{asked: e} }

// start takes note of an input's byte-order mark, or its lack of one.
func (f *Form) start(marked bool, frame *format.Frame) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.started && marked {
		f.marked = true
		frame.SetMark()
	}
	f.started = true
}

// admit takes note of an input's encoding.
func (f *Form) admit(e Encoding, marked bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.encoding == "" && marked && !f.marked:
		f.encoding = UTF8 // the first input was plain ASCII
	case f.encoding == "":
		f.encoding = e
	case f.encoding == Windows1252 && e != Windows1252:
		return errors.New("this input is " + string(e) + " but an earlier one is windows-1252, in which it could not be written")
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

func (f *Form) outputEncoding() Encoding {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.encoding
}
