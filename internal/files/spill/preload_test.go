package spill

import (
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/codec"
)

// A watchedFile is a smallFile that fails the test if it is read beyond what has been preloaded.
type watchedFile struct {
	smallFile
	t      *testing.T
	loaded int64
	ahead  *int64 // the bytes preloaded but not yet read, in all files together
}

func (f *watchedFile) ReadAt(p []byte, at int64) (int, error) {
	if at+int64(len(p)) > f.loaded {
		f.t.Errorf("a read at %d, of a file that is loaded up to %d", at, f.loaded)
	}
	*f.ahead -= int64(len(p))
	return f.File.ReadAt(p, at)
}

func TestRunsAreLoadedAheadOfTheirReaders(t *testing.T) {
	var ahead, most int64
	s := newTestStore(t, Config{
		Codec: codec.None,
		Create: func(dir string) (File, error) {
			f, err := Create(dir)
			return &watchedFile{smallFile: smallFile{f}, t: t, ahead: &ahead}, err
		},
		load: func(file File, offset, size int64) {
			f := file.(*watchedFile)
			if offset != f.loaded {
				t.Errorf("a load at %d, after one up to %d", offset, f.loaded)
			}
			f.loaded += size
			ahead += size
			most = max(most, ahead)
		},
	})
	text := strings.Repeat("line\n", 2*maxPreload/5)
	run, err := spillText(t, s, text)
	if got, readErr := readBack(run); err != nil || readErr != nil || got != text {
		t.Fatalf("%v, %v, or wrong text", err, readErr)
	}
	if ahead != 0 || most > maxPreload {
		t.Errorf("up to %d bytes ahead, and %d at the end", most, ahead)
	}
}
