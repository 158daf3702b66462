package charset

import (
	"bufio"
	"bytes"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// FirstLineEnd returns the line end that a text uses, or "" if head shows none.
// A lone CR counts only where there is no LF, as lines may hold stray CRs.
func FirstLineEnd(head []byte) string {
	switch lf := bytes.IndexByte(head, '\n'); {
	case lf > 0 && head[lf-1] == '\r':
		return "\r\n"
	case lf >= 0:
		return "\n"
	case bytes.IndexByte(head, '\r') >= 0:
		return "\r"
	}
	return ""
}

// PlainLines returns src with LF for each line end, and notes in f what it had.
func (f *Form) PlainLines(src io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(src, chunkSize)
	lineEnd := ""
	return lineio.NewFilter(func(dst []byte) ([]byte, error) {
		chunk, err := buffered.Peek(chunkSize)
		if err == nil { // an LF may follow a final CR
			chunk = bytes.TrimSuffix(chunk, []byte{'\r'})
		}
		_, _ = buffered.Discard(len(chunk)) // these bytes are buffered
		if lineEnd == "" {
			lineEnd = FirstLineEnd(chunk)
			f.LineEnd(lineEnd)
		}
		for len(chunk) > 0 {
			text, rest, found := bytes.Cut(chunk, []byte{'\r'})
			dst = append(dst, text...)
			chunk = rest
			switch {
			case !found || bytes.HasPrefix(rest, []byte{'\n'}):
			case lineEnd == "\r":
				dst = append(dst, '\n')
			default:
				dst = append(dst, '\r')
			}
		}
		return dst, err
	})
}

// RestoreLines returns a writer that ends each line as f says.
func (f *Form) RestoreLines(dst io.Writer) io.Writer {
	lineEnd := ""
	return lineio.NewRewriter(dst, '\n', func(dst, line []byte) []byte {
		if lineEnd == "" {
			lineEnd = f.LineEnd("\n")
		}
		return append(append(dst, line...), lineEnd...)
	})
}
