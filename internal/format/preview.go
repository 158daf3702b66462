package format

import "bytes"

// PreviewLines returns the first lines of an input, and leaves them to be read. If patient, they are
// the same however the input arrives, and may decide an order. Otherwise they are those that one read brings.
func (in *Input) PreviewLines(delimiter byte, patient bool) (lines [][]byte) {
	const size, enough = 64 << 10, 1000
	buffered := in.Buffer(size)
	ended := false
	if patient {
		_, err := buffered.Peek(size) // the next read meets any error again
		ended = err != nil
	}
	for range 2 { // the first may only bring what the header's reader had left
		if !patient && (buffered.Buffered() == 0 || !in.Waiting()) {
			_, _ = buffered.Peek(min(buffered.Buffered()+1, size)) // likewise
		}
	}
	text, _ := buffered.Peek(min(buffered.Buffered(), size))
	for len(lines) < enough && len(text) > 0 {
		line, rest, whole := bytes.Cut(text, []byte{delimiter})
		if whole || ended {
			lines = append(lines, line)
		}
		text = rest
	}
	return lines
}
