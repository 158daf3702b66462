package codec

import (
	"io"
	"strings"
	"testing"
)

type shortWriter struct{}

func (shortWriter) Write(p []byte) (int, error) { return len(p) - 1, nil }

func TestMisuseIsNamed(t *testing.T) {
	_, readErr := new(Reader).Read(make([]byte, 1))
	for want, err := range map[string]error{
		"short write":    NewWriter(shortWriter{}, S2).Close(),
		"unknown codec":  NewWriter(io.Discard, 7).Close(),
		"no destination": new(Writer).Close(),
		"no source":      readErr,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
