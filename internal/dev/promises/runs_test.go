package promises

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/smoothsort/smoothsort/codec"
)

// storedText is what each file in testdata holds: two blocks' worth.
func storedText() (text []byte) {
	for i := 0; len(text) <= codec.BlockSize; i++ {
		text = fmt.Appendf(text, "%05d ash, elm and oak; %0100d\n", i, i*i)
	}
	return text
}

func TestReleasedRunsStillRead(t *testing.T) {
	for _, kind := range []codec.Kind{codec.S2, codec.Zstd, codec.None} {
		paths, _ := filepath.Glob(fmt.Sprintf("testdata/run-*.%v", kind))
		if len(paths) == 0 {
			t.Errorf("no run in %v", kind)
		}
		for _, path := range paths {
			stored, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			got, err := io.ReadAll(codec.NewReader(bytes.NewReader(stored)))
			if err != nil || !bytes.Equal(got, storedText()) {
				t.Errorf("%s: %v, or wrong text", path, err)
			}
		}
	}
}
