package spill

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/merge"
)

func newTestStore(t *testing.T, config Config) *Store {
	if config.Warn == nil {
		config.Warn = func(err error) { t.Error(err) }
	}
	config.Delimiter = '\n'
	s := NewStore(config)
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

func runText(i int) string { return strings.Repeat(fmt.Sprintln("run", i), i*i*3000) }

func spillText(t *testing.T, s *Store, text string) (merge.Source, error) {
	return s.Spill(t.Context(), func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func readBack(run merge.Source) (string, error) {
	r, err := run.Open()
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), errors.Join(err, r.Close())
}

// roundTrip spills several runs, reads them back in reverse order, and checks their text.
func roundTrip(t *testing.T, s *Store) {
	t.Helper()
	var runs []merge.Source
	for i := range 5 {
		run, err := spillText(t, s, runText(i))
		if err != nil {
			t.Fatal(err)
		}
		runs = append(runs, run)
	}
	for i := len(runs) - 1; i >= 0; i-- {
		if got, err := readBack(runs[i]); err != nil || got != runText(i) {
			t.Errorf("run %d: %v, or wrong text", i, err)
		}
	}
}

func TestRunsRoundTripThroughUnnamedFiles(t *testing.T) {
	for _, kind := range []codec.Kind{codec.S2, codec.Zstd, codec.None, codec.Auto} {
		dirs := []string{t.TempDir(), t.TempDir()}
		s := newTestStore(t, Config{Dirs: dirs, Codec: kind})
		roundTrip(t, s)
		if compressed := s.StoredBytes < s.RawBytes; compressed != (kind != codec.None) {
			t.Errorf("%v: %d bytes stored as %d", kind, s.RawBytes, s.StoredBytes)
		}
		if runtime.GOOS == "windows" { // where a file keeps its name until it is closed
			s.Close()
		}
		for _, dir := range dirs {
			if names, _ := os.ReadDir(dir); len(names) > 0 {
				t.Errorf("%v: %v has a name", kind, names)
			}
		}
	}
}

func TestRunsPassThroughAProgram(t *testing.T) {
	if _, err := exec.LookPath("gzip"); err != nil {
		t.Skip(err)
	}
	s := newTestStore(t, Config{Program: "gzip", Codec: codec.None})
	roundTrip(t, s)
	if s.StoredBytes > s.RawBytes/10 {
		t.Errorf("%d bytes stored as %d", s.RawBytes, s.StoredBytes)
	}
}

func TestMissingProgramIsReportedOnceAndSkipped(t *testing.T) {
	warnings := 0
	roundTrip(t, newTestStore(t, Config{Program: "no-such-program", Warn: func(error) { warnings++ }}))
	if warnings != 1 {
		t.Errorf("%d warnings", warnings)
	}
}

func TestMissingDirectoryIsNamed(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "missing")
	_, err := spillText(t, newTestStore(t, Config{Dirs: []string{dir}}), "a\n")
	if !errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), dir) {
		t.Error(err)
	}
}
