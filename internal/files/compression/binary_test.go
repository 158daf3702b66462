package compression

import (
	"slices"
	"strings"
	"testing"
)

func TestBinaryDataIsRecognizedHoweverItArrives(t *testing.T) {
	text := strings.Repeat("a line\n", binaryHeadSize)
	for _, c := range []struct {
		name, data string
		binary     bool
	}{
		{"text", text, false},
		{"control characters as separators", "a\x01b\x1Fc\n", false},
		{"BAM", "BAM\x01\x10\x00\x00\x00" + text, true},
		{"binary data after a long text header", text + "\x00\x02", true},
		{"a log after a crash", text + "\x00\x00\x00" + text, false},
		{"UTF-16", "\xFF\xFEa\x00\x01\x01\n\x00", false},
	} {
		for _, size := range []int{1, 7, len(c.data)} {
			var d binaryDetector
			binary := false
			for part := range slices.Chunk([]byte(c.data), size) {
				binary = d.scan(part) || binary
			}
			if binary != c.binary {
				t.Errorf("%s, in parts of %d bytes: got %v", c.name, size, binary)
			}
		}
	}
}
