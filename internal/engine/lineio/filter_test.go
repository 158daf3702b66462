package lineio

import (
	"io"
	"strings"
	"testing"
)

// With large reads, the text is produced directly in the caller's buffer unless
// it does not fit.
func TestAFilterGivesAllTextBeforeItsError(t *testing.T) {
	parts := []string{"a", "", strings.Repeat("b", 40<<10), strings.Repeat("c", 200<<10), "d"}
	for _, size := range []int{1000, 64 << 10, 1 << 20} {
		rest := parts
		f := NewFilter(func(dst []byte) ([]byte, error) {
			dst = append(dst, rest[0]...)
			rest = rest[1:]
			if len(rest) == 0 {
				return dst, io.ErrClosedPipe
			}
			return dst, nil
		})
		var got strings.Builder
		_, err := io.CopyBuffer(&got, f, make([]byte, size))
		_, again := f.Read(make([]byte, size))
		if got.String() != strings.Join(parts, "") || err != io.ErrClosedPipe || again != err {
			t.Errorf("reads of %d: %d bytes, then %v and %v", size, got.Len(), err, again)
		}
	}
}
