// Package charset reads text in the encodings and with the line ends that people
// save it in, as UTF-8, and writes it back in the same form.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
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

// Marked returns the encoding whose byte-order mark starts head, and the mark.
func Marked(head []byte) (Encoding, string) {
	for _, m := range []struct {
		encoding Encoding
		mark     string
	}{{UTF8, "\xEF\xBB\xBF"}, {UTF16LE, "\xFF\xFE"}, {UTF16BE, "\xFE\xFF"}} {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			return m.encoding, m.mark
		}
	}
	return "", ""
}

// A Form is how the output is to be written. Each trait is set by the first
// input that shows it, which may be long after that input was opened, so a Form
// is safe for concurrent use.
type Form struct {
	mu       sync.Mutex
	started  bool
	mark     string
	encoding Encoding // empty while all has been ASCII
	lineEnd  string
}

// start takes note of an input's byte-order mark, or its lack of one.
func (f *Form) start(mark string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.started {
		f.started, f.mark = true, mark
	}
}

// admit takes note of an input's encoding.
func (f *Form) admit(e Encoding, marked bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.encoding == "" && marked && f.mark == "":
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

func (f *Form) current() (mark string, e Encoding) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.mark, f.encoding
}
