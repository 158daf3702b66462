package input

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

func openCached(t *testing.T, path string, flag int) (*os.File, io.ReadCloser) {
	file, err := os.OpenFile(path, flag, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return file, newCachedReader(file)
}

func TestFileIsReadWholeWhateverIsCached(t *testing.T) {
	const mebibyte = 1 << 20
	text := make([]byte, 7*mebibyte+123)
	_, _ = rand.NewChaCha8([32]byte{}).Read(text)
	for name, evicted := range map[string]struct{ from, size int64 }{
		"all":        {0, 8 * mebibyte},
		"the start":  {0, 2 * mebibyte},
		"the middle": {2 * mebibyte, 2 * mebibyte},
		"the end":    {4 * mebibyte, 4 * mebibyte},
		"nothing":    {8 * mebibyte, 1},
	} {
		file, r := openCached(t, tempFile(t, string(text)).Path, os.O_RDWR)
		if err := errors.Join(file.Sync(), unix.Fadvise(int(file.Fd()), evicted.from, evicted.size, unix.FADV_DONTNEED)); err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, text) {
			t.Errorf("with %s evicted: %v, or %d bytes that are not the file's %d", name, err, len(got), len(text))
		}
	}
}

func TestFileIsReadWhereCachedReadsAreUnsupported(t *testing.T) {
	const path = "/proc/self/cmdline"
	want, err := os.ReadFile(path)
	if err != nil {
		t.Skip(err)
	}
	_, r := openCached(t, path, os.O_RDONLY)
	if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestFailedCachedReadIsNotTakenForEOF(t *testing.T) {
	_, r := openCached(t, tempFile(t, "a\n").Path, os.O_WRONLY)
	if _, err := io.ReadAll(r); !errors.Is(err, unix.EBADF) {
		t.Errorf("got %v, want EBADF", err)
	}
}
