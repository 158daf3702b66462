package spill

import (
	"crypto/rand"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// createUnnamed makes a file that is deleted when it is closed or its process ends, since Windows has no
// unnamed files.
func createUnnamed(dir string) (*os.File, error) {
	name := filepath.Join(dir, "smoothsort"+rand.Text())
	return os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}

func punchHole(f *os.File, offset, size int64) {}

func preallocate(f *os.File, offset, size int64) {}
