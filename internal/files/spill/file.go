package spill

import (
	"os"
	"syscall"
)

// Create makes a temporary file in dir. Only its owner can read it, and it disappears when it is closed.
func Create(dir string) (File, error) {
	if dir == "" {
		return nil, syscall.ENOENT
	}
	if f, err := createUnnamed(dir); err == nil {
		return f, nil
	}
	// Not every file system supports unnamed files, so create a named one and remove it at once.
	f, err := os.CreateTemp(dir, "smoothsort")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}
