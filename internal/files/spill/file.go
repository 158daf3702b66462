package spill

import (
	"os"
	"syscall"
)

// Create makes a file in dir that only its owner can read, and that vanishes
// when it is closed.
func Create(dir string) (File, error) {
	if dir == "" {
		return nil, syscall.ENOENT
	}
	if f, err := createUnnamed(dir); err == nil {
		return f, nil
	}
	// Not every file system has unnamed files. This one has a name for an instant.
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
