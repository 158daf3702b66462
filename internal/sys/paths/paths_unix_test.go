//go:build unix

package paths

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestDotDotResolvesAsInTheKernel(t *testing.T) {
	top, err := filepath.EvalSymlinks(t.TempDir())
	if err := errors.Join(err, os.MkdirAll(top+"/disk/home/sub", 0o700), os.Symlink("disk/home", top+"/link")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(top + "/link")
	for path, want := range map[string]string{
		"":                  "/link",
		"./new//file":       "/link/new/file",
		"..name/a..":        "/link/..name/a..",
		"..":                "/disk",
		"../parts/":         "/disk/parts",
		"sub/../../new":     "/disk/new",
		"../../link/new":    "/link/new",
		top + "/link/../in": "/disk/in",
	} {
		if got, err := Absolute(path); err != nil || got != top+want {
			t.Errorf("%q: got %q, %v; want %q", path, got, err, top+want)
		}
	}
	if got, err := Clean("../../link/../x"); err != nil || got != "../../disk/x" {
		t.Errorf("a relative path: got %q, %v", got, err)
	}
	if _, err := Absolute("missing/../x"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("through a missing directory: %v", err)
	}
}
