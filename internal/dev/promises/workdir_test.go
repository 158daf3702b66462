package promises

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/cluster"
	"github.com/smoothsort/smoothsort/internal/cluster/scheduler"
	"github.com/smoothsort/smoothsort/internal/job"
)

// A cluster's work directory belongs to the build that began its job. Each testdata/workdir-COMMIT holds
// an unfinished job of a release, whose version is COMMIT.
func TestAReleasesWorkDirectoryIsRefusedByNameAndLeftUntouched(t *testing.T) {
	const prefix = "workdir-"
	paths, _ := filepath.Glob("testdata/" + prefix + "*")
	if len(paths) == 0 {
		t.Fatal("no work directory")
	}
	input := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(input, []byte("b\na\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(path)); err != nil {
			t.Fatal(err)
		}
		config := cluster.Config{
			WorkDir:   dir,
			Version:   "later",
			Scheduler: func(context.Context, scheduler.Wave) error { return errors.New("tasks were started") },
		}
		_, _, err := cluster.Sort(t.Context(), nil, []string{input}, job.Options{}, config)
		version := strings.TrimPrefix(filepath.Base(path), prefix)
		if err == nil || !strings.Contains(err.Error(), version) {
			t.Errorf("%s: got %v, want an error that names %s", path, err, version)
		}
		if !maps.Equal(readTree(t, dir), readTree(t, path)) {
			t.Errorf("%s: the work directory was changed", path)
		}
	}
}

// readTree returns the contents of the files under dir, by their relative paths. A directory has the
// contents "".
func readTree(t *testing.T, dir string) map[string]string {
	t.Helper()
	contents := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		var data []byte
		if err == nil && !entry.IsDir() {
			data, err = os.ReadFile(filepath.Join(dir, path))
		}
		contents[path] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return contents
}
