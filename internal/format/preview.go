package format

import (
	"bytes"
	"io"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Preview is the first lines of an input, from which a format detects how to read the rest.
type Preview struct {
	Text  []byte   // all of Lines, with their delimiters
	Lines [][]byte // without their delimiters

	// Complete is false if the Preview stops short because the next lines have not arrived yet.
	// A complete Preview is the same whether the input is a file or a slow pipe.
	Complete bool
}

// A complete Preview has the lines that end within previewSize bytes, up to previewLines of them.
const (
	previewSize  = 64 << 10
	previewLines = 1000
)

// Preview returns the first lines of an input, and leaves them unread. If wait is set, the result
// is complete. Otherwise Preview waits only for the first line, as a merge or a check must: the
// writer of a pipe may be waiting for our output.
func (in *Input) Preview(delimiter byte, wait bool) Preview {
	src := in.Lookahead()
	hasLine := func() bool { return bytes.IndexByte(src.Buffered(), delimiter) >= 0 }
	var err error // a later read returns it again
	for err == nil && len(src.Buffered()) < previewSize && (wait || !src.SourceStalled() || !hasLine()) {
		err = src.Fill(len(src.Buffered())+1, previewSize)
	}
	return newPreview(src.Buffered(), delimiter, err != nil)
}

// WatchPreview lets a format that has judged an input by an incomplete Preview check its judgement.
// It calls check with a longer Preview each time that more text is read, until that is complete.
func (in *Input) WatchPreview(delimiter byte, check func(Preview)) {
	in.Reader = &previewWatcher{src: in.Reader, delimiter: delimiter, check: check}
}

type previewWatcher struct {
	src       io.Reader
	delimiter byte
	check     func(Preview) // nil once the Preview is complete
	text      []byte
}

func (w *previewWatcher) Read(p []byte) (int, error) {
	n, err := w.src.Read(p)
	if w.check != nil {
		w.text = append(w.text, p[:min(n, previewSize)]...)
		preview := newPreview(w.text, w.delimiter, err != nil)
		w.check(preview)
		if preview.Complete {
			w.check, w.text = nil, nil
		}
	}
	return n, err
}

// newPreview returns the Preview of an input that starts with text. ended means that it has no more.
func newPreview(text []byte, delimiter byte, ended bool) Preview {
	p := Preview{Complete: ended || len(text) >= previewSize}
	if !ended || len(text) >= previewSize {
		text = text[:scan.LastIndex(text[:min(len(text), previewSize)], delimiter)+1]
	}
	rest := text
	for len(rest) > 0 && len(p.Lines) < previewLines {
		var line []byte
		line, rest, _ = bytes.Cut(rest, []byte{delimiter})
		p.Lines = append(p.Lines, line)
	}
	p.Text = text[:len(text)-len(rest)]
	p.Complete = p.Complete || len(p.Lines) == previewLines
	return p
}
