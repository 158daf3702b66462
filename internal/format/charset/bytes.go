package input

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/smoothsort/smoothsort/internal/format/charset"
)

// advice warns, once in a job, of text that will not sort as its owner expects
// while lines are taken as bytes.
type advice struct{ once sync.Once }

func (a *advice) watch(text io.Reader, head []byte, delimiter byte, warn func(error)) io.Reader {
	give := func(cause string) {
		a.once.Do(func() { warn(errors.New(cause + "; use --encoding=auto to read it as text")) })
	}
	if encoding, _ := charset.Marked(head); encoding != "" {
		give("starts with a byte-order mark (BOM, " + string(encoding) + "), which sorts as part of the first line")
	} else if delimiter == '\n' && charset.FirstLineEnd(head) == "\r" {
		return &lfWatcher{reader: text, none: func() { give("has only CR line ends, so it sorts as one line") }}
	}
	return text
}

// An lfWatcher calls none if its stream ends without an LF.
type lfWatcher struct {
	reader io.Reader
	seen   bool
	none   func()
}

func (w *lfWatcher) Read(p []byte) (int, error) {
	n, err := w.reader.Read(p)
	w.seen = w.seen || bytes.IndexByte(p[:n], '\n') >= 0
	if err == io.EOF && !w.seen {
		w.none()
	}
	return n, err
}
