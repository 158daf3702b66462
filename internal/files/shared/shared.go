// Package shared lets any number of regular files be open at once.
//
// A merge has all its inputs open, and there may be more of those than descriptors, or
// other merges in the process. So a file keeps its descriptor only while they are
// plentiful, and is otherwise opened for each read.
package shared

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"sync"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// openLock is held, shared, while a file is open for a moment. Whoever finds no
// descriptor free takes it whole, and so waits for those to be closed.
var openLock sync.RWMutex

// With opens path and calls use, which closes the file or keeps it.
func With(path string, use func(*os.File) error) error {
	attempt := func(lock sync.Locker) error {
		lock.Lock()
		defer lock.Unlock()
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		return use(file)
	}
	err := attempt(openLock.RLocker())
	if errors.Is(err, syscall.EMFILE) {
		return attempt(&openLock)
	}
	return err
}

// A File is open for reading, whether or not it has a descriptor.
type File struct {
	Held *os.File // nil if descriptors were scarce
	path string
	info fs.FileInfo
}

// Open opens a regular file.
func Open(path string) (*File, error) {
	f := &File{path: path}
	err := With(path, func(file *os.File) (err error) {
		if f.info, err = file.Stat(); err != nil || !limits.Plentiful(file) {
			return cmp.Or(err, file.Close())
		}
		f.Held = file
		return nil
	})
	return f, err
}

// Name returns the file's path.
func (f *File) Name() string { return f.path }

// Size returns the size that the file had when it was opened.
func (f *File) Size() int64 { return f.info.Size() }

// ErrReplaced is returned for a file whose path has come to name another.
var ErrReplaced = errors.New("the file was replaced while it was being merged")

// ReadAt is safe for concurrent use.
func (f *File) ReadAt(p []byte, offset int64) (n int, err error) {
	if f.Held != nil {
		return f.Held.ReadAt(p, offset)
	}
	err = With(f.path, func(file *os.File) error {
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return err
		}
		if !os.SameFile(info, f.info) {
			return ErrReplaced
		}
		n, err = file.ReadAt(p, offset)
		return err
	})
	return n, err
}

// Close gives back any descriptor.
func (f *File) Close() error {
	if f.Held == nil {
		return nil
	}
	return f.Held.Close()
}
