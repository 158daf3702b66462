package codec

import (
	"bytes"
	"fmt"
	"io"
	"testing"
)

func TestKindsKeepTheirNamesAndVersions(t *testing.T) {
	var text []byte
	for i := range 10_000 {
		text = fmt.Appendf(text, "all work and no play, day %05d\n", i)
	}
	for name, version := range map[string]byte{"s2": 1, "zstd": 1, "none": 1, "auto": 2} {
		var kind Kind
		if err := kind.UnmarshalText([]byte(name)); err != nil || kind.String() != name {
			t.Fatalf("%s is %v: %v", name, kind, err)
		}
		var run bytes.Buffer
		w := NewWriter(&run, kind)
		w.Write(text)
		if err := w.Close(); err != nil || w.Size() != int64(len(text)) {
			t.Fatalf("%s: %v, after %d bytes", name, err, w.Size())
		}
		if got := run.Bytes()[len("SSR")]; got != version || (run.Len() < len(text)/2) != (kind != None) {
			t.Errorf("%s: %d bytes of version %d", name, run.Len(), got)
		}
		if got, err := io.ReadAll(NewReader(&run)); err != nil || !bytes.Equal(got, text) {
			t.Errorf("%s: %v, or wrong text", name, err)
		}
	}
}
