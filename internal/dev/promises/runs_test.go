package promises

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/codec"
)

// storedText is what each run of version 1 holds: two blocks' worth.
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
			requireRun(t, path, storedText())
		}
	}
}

// codedText is what each block of the run of version 2 holds. It takes every kind of
// record: short, long and repeat.
func codedText() (text []byte) {
	for i := range 40 {
		text = fmt.Appendf(text, "%05d ash, elm and oak\n", i)
	}
	text = append(text, strings.Repeat("fir\n", 300)...)
	return fmt.Appendf(text, "yew %0300d\nyew %0300d\n", 1, 2)
}

// Its blocks are coded by lines alone, then with S2, and then with zstd.
func TestARunOfVersion2StillReads(t *testing.T) {
	requireRun(t, "testdata/run-version2.auto", bytes.Repeat(codedText(), 3))
}

func requireRun(t *testing.T, path string, want []byte) {
	t.Helper()
	stored, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	got, err := io.ReadAll(codec.NewReader(bytes.NewReader(stored)))
	if err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s: %v, or wrong text", path, err)
	}
}
