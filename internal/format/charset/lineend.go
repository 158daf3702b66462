package charset

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
)

// FirstLineEnd returns the line end that the text starting with head uses, or
// "" if head has none. A lone CR counts only if there is no LF, since lines may
// contain stray CRs.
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

// LineEnds is the layer that converts line ends to LF. On output, it converts
// them back to the line end of the first input.
type LineEnds struct{ Transcoder *Transcoder }

// Open makes in read with LF line ends, and records its original line end in
// the Transcoder.
func (l LineEnds) Open(in *format.Input) error {
	src := in.Lookahead()
	lineEnd := ""
	in.Reader = lineio.NewFilter(func(dst []byte) ([]byte, error) {
		chunk, err := src.Peek(chunkSize)
		if err == nil { // an LF may follow a final CR
			chunk = bytes.TrimSuffix(chunk, []byte{'\r'})
		}
		src.Discard(len(chunk))
		if lineEnd == "" {
			lineEnd = FirstLineEnd(chunk)
			l.Transcoder.LineEnd(lineEnd)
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
	return nil
}

// Restore appends text to dst with the Transcoder's line ends.
func (l LineEnds) Restore(dst, text []byte) []byte {
	lineEnd := l.Transcoder.LineEnd("\n")
	for len(text) > 0 {
		line, rest, ended := bytes.Cut(text, []byte{'\n'})
		dst = append(dst, line...)
		if ended {
			dst = append(dst, lineEnd...)
		}
		text = rest
	}
	return dst
}
