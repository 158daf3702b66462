package job

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"

	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// Some inputs are prefetched whole, one is prefetched in part, and one is not compressed.
func TestCompressedInputsKeepTheirOrder(t *testing.T) {
	var paths []string
	want := "head\n"
	for i, size := range []int{10, 3000, 0, 150_000, 5, 20, 7000, 1, 1, 40} {
		text := strings.Repeat(fmt.Sprintf("key from input %d\n", i), size)
		want += text
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		fmt.Fprint(w, "head\n", text)
		if err := w.Close(); err != nil || i == 4 {
			packed = *bytes.NewBufferString("head\n" + text)
		}
		paths = append(paths, filepath.Join(t.TempDir(), "input"))
		if err := os.WriteFile(paths[i], packed.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	sort := func() (string, error) {
		var sources []io.Reader
		for _, path := range paths {
			sources = append(sources, File(path))
		}
		var out bytes.Buffer
		_, err := Sort(t.Context(), &out, sources, Options{Keys: []Key{Field("1,1")}, Stable: true, Header: 1, Decompress: true, Parallel: 3, Memory: 128 << 20})
		return out.String(), err
	}
	if got, err := sort(); err != nil || got != want {
		t.Errorf("%v, and %d bytes of %d", err, len(got), len(want))
	}
	for _, i := range []int{6, 3} {
		if err := os.Truncate(paths[i], 40); err != nil {
			t.Fatal(err)
		}
		if got, err := sort(); err == nil || !strings.Contains(err.Error(), quote.UTF8.File(paths[i])+": the gzip data is cut short") || got != "" {
			t.Errorf("with input %d cut: %v, and %d bytes", i, err, len(got))
		}
	}
}
