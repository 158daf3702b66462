package spill

import (
	"io"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/smoothsort/smoothsort/codec"
)

// A smallFile simulates a file system that limits the size of a file, as FAT does.
type smallFile struct{ File }

func (f smallFile) WriteAt(p []byte, at int64) (int, error) {
	if at+int64(len(p)) > 100<<10 {
		return 0, syscall.EFBIG
	}
	return f.File.WriteAt(p, at)
}

func TestRunsContinueInAnotherFile(t *testing.T) {
	files := 0
	roundTrip(t, newTestStore(t, Config{Codec: codec.None, Create: func(dir string) (File, error) {
		files++
		f, err := Create(dir)
		return smallFile{f}, err
	}}))
	if files < 5 {
		t.Errorf("%d files", files)
	}
}

func TestDefaultDirAvoidsATmpfs(t *testing.T) {
	if !writable("/var/tmp") {
		t.Skip("no /var/tmp")
	}
	for _, c := range []struct{ chosen, inMemory, want string }{
		{"", "/tmp", "/var/tmp"}, {"", "", "/tmp"}, {"", "/tmp /var/tmp", "/tmp"}, {"/tmp", "/tmp", "/tmp"},
	} {
		t.Setenv("TMPDIR", c.chosen)
		if got := defaultDir(func(dir string) bool { return slices.Contains(strings.Fields(c.inMemory), dir) }); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestTmpfsIsNotFilledToTheLimit(t *testing.T) {
	tmpfs, disk := t.TempDir(), t.TempDir()
	for _, dirs := range [][]string{{tmpfs}, {tmpfs, disk}} {
		var s *Store
		s = newTestStore(t, Config{
			Dirs: dirs, Codec: codec.None,
			inMemory: func(dir string) bool { return dir == tmpfs },
			headroom: func() int64 { return 17<<20 - s.lanes[0].volumes[0].lastSize },
		})
		text := strings.Repeat("line\n", 1<<20)
		run, err := spillText(t, s, text)
		if s.InMemory() {
			if err == nil || !strings.Contains(err.Error(), "tmpfs") || !strings.Contains(err.Error(), "-T") || s.StoredBytes > 1<<20 {
				t.Errorf("%v, after %d bytes", err, s.StoredBytes)
			}
		} else if got, readErr := readBack(run); err != nil || got != text {
			t.Errorf("with a disk to go on to: %v, %v", err, readErr)
		}
	}
}

func TestInterleavedSpoolsOverflowToDisk(t *testing.T) {
	s := newTestStore(t, Config{})
	spools := []*Spool{s.NewSpool(), s.NewSpool()}
	for range 20 {
		for i, spool := range spools {
			io.WriteString(spool, runText(i+1))
		}
	}
	for i, spool := range spools {
		if got, err := io.ReadAll(spool); err != nil || string(got) != strings.Repeat(runText(i+1), 20) || s.StoredBytes == 0 {
			t.Errorf("spool %d: %v, or wrong text, with %d bytes stored", i, err, s.StoredBytes)
		}
	}
}

func TestOnlySpillsBeforeAMergeRotateFiles(t *testing.T) {
	text := strings.Repeat("line\n", 4<<20)
	for early, files := range map[bool]int{false: 1, true: 2} {
		s := newTestStore(t, Config{Codec: codec.None, Workers: func() int { return 2 }})
		spill := s.Spill
		if early {
			spill = s.SpillEarly
		}
		run, err := spill(t.Context(), func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
		if got, readErr := readBack(run); err != nil || readErr != nil || got != text || len(s.lanes[0].volumes[0].files) != files {
			t.Errorf("early is %v: %v, %v, wrong text, or %d files", early, err, readErr, len(s.lanes[0].volumes[0].files))
		}
	}
}
