package job

import (
	"bytes"
	"context"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/files/shared"
)

// replaceOpen has the job open its files with open, until the test ends.
func replaceOpen(t *testing.T, open func(path string) (*os.File, error)) {
	usual := shared.OpenFile
	shared.OpenFile = open
	t.Cleanup(func() { shared.OpenFile = usual })
}

// longLog returns a log without years, which is too long to be surveyed from its preview alone.
func longLog() []byte {
	var log bytes.Buffer
	for i := range 20_000 {
		log.WriteString(time.Date(2024, time.May, 2, 0, 0, i, 0, time.UTC).Format(time.Stamp) + " host message\n")
	}
	return log.Bytes()
}

var sortAndMerge = map[string]func(context.Context, io.Writer, []io.Reader, Options) (Stats, error){"sort": Sort, "merge": Merge}

// On macOS and the BSDs, opening /dev/stdin duplicates the descriptor, so all opens share one offset.
func TestOpensThatShareAnOffsetLoseNoLines(t *testing.T) {
	for name, work := range sortAndMerge {
		for _, options := range []Options{{Decompress: true}, {Decompress: true, Log: true}} {
			text := longLog()
			path := writeFile(t, text)
			stdin, err := os.Open(path)
			if err != nil {
				t.Fatal(err)
			}
			defer stdin.Close()
			replaceOpen(t, func(path string) (*os.File, error) {
				fd, err := syscall.Dup(int(stdin.Fd()))
				return os.NewFile(uintptr(fd), path), err
			})
			var got bytes.Buffer
			_, err = work(t.Context(), &got, []io.Reader{File(path)}, options)
			if err != nil || !bytes.Equal(got.Bytes(), text) {
				t.Errorf("%s, log %v: %v, or %d bytes instead of %d", name, options.Log, err, got.Len(), len(text))
			}
		}
	}
}

func TestALogThatIsRotatedKeepsItsYear(t *testing.T) {
	for name, work := range sortAndMerge {
		// The log's header differs from that of the first input. The warning about that comes after the
		// log has been opened and before its years are surveyed, so the test rotates the log then.
		path := writeFile(t, append([]byte("other header\n"), longLog()...))
		modified := time.Date(2024, time.June, 1, 0, 0, 0, 0, time.UTC)
		if err := os.Chtimes(path, modified, modified); err != nil {
			t.Fatal(err)
		}
		const later = "2024-07-01 00:00:00 a later entry\n"
		rotated := false
		options := Options{Log: true, Header: 1, Warn: func(error) {
			if !rotated {
				rotated = os.Rename(path, path+".1") == nil && os.WriteFile(path, nil, 0o600) == nil
			}
		}}
		var got bytes.Buffer
		_, err := work(t.Context(), &got, []io.Reader{strings.NewReader("header\n" + later), File(path)}, options)
		if err != nil || !rotated || !strings.HasSuffix(got.String(), later) {
			t.Errorf("%s: %v, or the log was put after July 2024 (rotated: %v)", name, err, rotated)
		}
	}
}
