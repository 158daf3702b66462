//go:build linux || darwin || freebsd || windows

package limits

import (
	"path/filepath"
	"testing"
)

func TestFreeSpace(t *testing.T) {
	dir := t.TempDir()
	if there, missing := FreeSpace(dir), FreeSpace(filepath.Join(dir, "missing")); there <= 0 || missing != -1 {
		t.Errorf("%d bytes, and %d in a missing directory", there, missing)
	}
}
