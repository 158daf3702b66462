package charset

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/smoothsort/smoothsort/internal/format"
)

// Bytes is the layer that leaves an input's bytes unchanged. It warns, once in
// a job, about an input that will then not sort as the user expects: one with a
// byte-order mark or with only CR line ends.
type Bytes struct {
	Delimiter byte
	once      sync.Once
}

// Open checks the start of an input. It looks at no more than has already
// arrived.
func (b *Bytes) Open(in *format.Input) error {
	advise := func(cause string) {
		b.once.Do(func() { in.Warn(errors.New(cause + "; use --encoding=auto to read it as text")) })
	}
	text := in.Lookahead()
	if encoding, _ := peekBOM(text); encoding != nil {
		advise("starts with a byte-order mark (BOM, " + encoding.Name + "), which sorts as part of the first line")
		return nil
	}
	head := text.Buffered()
	lineEnd := FirstLineEnd(head)
	mayBeCR := lineEnd == "\r" || lineEnd == "" && len(head) < format.HeadSize
	if b.Delimiter == '\n' && mayBeCR {
		in.Reader = &lineEndWatcher{reader: text, onlyCR: func() { advise("has only CR line ends, so it sorts as one line") }}
	}
	return nil
}

// A lineEndWatcher calls onlyCR at the end of a stream that had a CR but no LF.
type lineEndWatcher struct {
	reader io.Reader
	cr, lf bool
	onlyCR func()
}

func (w *lineEndWatcher) Read(p []byte) (int, error) {
	n, err := w.reader.Read(p)
	if !w.lf {
		w.lf = bytes.IndexByte(p[:n], '\n') >= 0
		w.cr = w.cr || bytes.IndexByte(p[:n], '\r') >= 0
	}
	if err == io.EOF && w.cr && !w.lf {
		w.onlyCR()
	}
	return n, err
}
