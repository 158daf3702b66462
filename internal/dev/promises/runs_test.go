package promises

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
)

// storedText returns the text of the runs in testdata that are named for a codec. It fills two blocks.
func storedText() (text []byte) {
	for i := 0; len(text) <= codec.BlockSize; i++ {
		text = fmt.Appendf(text, "%05d ash, elm and oak; %0100d\n", i, i*i)
	}
	return text
}

// The codec Auto writes version 2 of the format, and the other codecs write version 1.
func TestReleasedRunsStillRead(t *testing.T) {
	for _, kind := range []codec.Kind{codec.S2, codec.Zstd, codec.None, codec.Auto} {
		recordRun(t, kind.String(), func(dst io.Writer) error {
			w := codec.NewWriter(dst, kind)
			_, err := w.Write(storedText())
			return errors.Join(err, w.Close())
		})
		paths, _ := filepath.Glob(fmt.Sprintf("testdata/run-*.%v", kind))
		if len(paths) == 0 {
			t.Errorf("no run in %v", kind)
		}
		for _, path := range paths {
			requireRun(t, path, storedText())
		}
	}
}

// codedText returns the text of each block of the runs testdata/run-*.levels. To code it by lines takes
// every kind of record that package frontcode has: short, long and repeat.
func codedText() (text []byte) {
	for i := range 40 {
		text = fmt.Appendf(text, "%05d ash, elm and oak\n", i)
	}
	text = append(text, strings.Repeat("fir\n", 300)...)
	return fmt.Appendf(text, "yew %0300d\nyew %0300d\n", 1, 2)
}

// The codec Auto chooses how hard to compress by the disk's speed, so its run may show only one level. The
// runs of this test are of version 2 and have a block at each level: coded by lines alone, then compressed
// with S2 too, and then with zstd.
func TestReleasedRunsStillReadAtEachLevel(t *testing.T) {
	levels := []effort.Level{effort.Lines, effort.S2, effort.Zstd}
	recordRun(t, "levels", func(dst io.Writer) error {
		var blocks []byte
		for _, level := range levels {
			blocks = runio.NewWriter(nil, effort.Fixed(level), '\n').Pack(blocks, codedText())
		}
		w := codec.NewWriter(dst, codec.Auto)
		return errors.Join(w.WritePacked(blocks), w.Close())
	})
	paths, _ := filepath.Glob("testdata/run-*.levels")
	if len(paths) == 0 {
		t.Error("no run with a block at each level")
	}
	for _, path := range paths {
		requireRun(t, path, bytes.Repeat(codedText(), len(levels)))
	}
}

// recordRun stores what write produces as testdata/run-COMMIT.extension. It does nothing without -record.
func recordRun(t *testing.T, extension string, write func(dst io.Writer) error) {
	t.Helper()
	if *record == "" {
		return
	}
	var run bytes.Buffer
	if err := write(&run); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(fmt.Sprintf("testdata/run-%s.%s", *record, extension), run.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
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
