package lines

import (
	"bufio"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// readHeader takes the leading lines with the prefix, and then the given number.
func readHeader(r *bufio.Reader, c *Config) (h format.Header, err error) {
	for err == nil && c.HeaderPrefix != "" && format.StartsWith(r, c.HeaderPrefix) {
		err = readHeaderLine(&h, r, c.Spec.Delimiter())
	}
	for i := 0; i < c.Header && err == nil; i++ {
		err = readHeaderLine(&h, r, c.Spec.Delimiter())
	}
	if err == io.EOF {
		err = nil
	}
	return h, err
}

func readHeaderLine(h *format.Header, r *bufio.Reader, delimiter byte) error {
	start := len(h.Text)
	err := bufio.ErrBufferFull
	for err == bufio.ErrBufferFull {
		if len(h.Text)-start > lineio.MaxLine {
			return lineio.ErrLineTooLong
		}
		var part []byte
		part, err = r.ReadSlice(delimiter)
		h.Text = append(mem.Grow(h.Text, len(part)+1), part...)
	}
	if len(h.Text) > start {
		h.Lines++
		if err == io.EOF {
			h.Text = append(h.Text, delimiter)
		}
	}
	return err
}
