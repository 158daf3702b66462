// Package shared lets any number of regular files be open at once, by sharing the available descriptors.
//
// A merge has all its inputs open. There may be more inputs than descriptors, and other merges may be running
// in the same process. So a File keeps its descriptor only if descriptors are plentiful when it is opened,
// and otherwise reopens its path for each read.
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

// OpenFile opens a path for reading. Tests replace it to imitate other operating systems.
var OpenFile = open

// openLock is read-locked during each call of WithOpenFile. A call that finds no free descriptor retries under the
// write lock, and so waits until the other calls have closed their files.
var openLock sync.RWMutex

// WithOpenFile opens path and calls use, which must either close the file or keep it. If no descriptor is free, WithOpenFile
// waits for the other calls of WithOpenFile to finish, and tries once more.
func WithOpenFile(path string, use func(*os.File) error) error {
	attempt := func(lock sync.Locker) error {
		lock.Lock()
		defer lock.Unlock()
		file, err := OpenFile(path)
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

// A File is a regular file that is open for reading, whether or not it holds a descriptor.
type File struct {
	Held *os.File    // the open file, or nil if it is reopened for each read
	Info fs.FileInfo // at the time that the file was opened
	path string
}

// Open opens a regular file.
func Open(path string) (*File, error) {
	f := &File{path: path}
	err := WithOpenFile(path, func(file *os.File) (err error) {
		if f.Info, err = file.Stat(); err != nil || !limits.CanKeepOpen(file) {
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
func (f *File) Size() int64 { return f.Info.Size() }

// ErrReplaced is returned when a File is reopened and its path now names a different file.
var ErrReplaced = errors.New("the file was replaced while it was being merged")

// ReadAt implements io.ReaderAt. It is safe for concurrent use.
func (f *File) ReadAt(p []byte, offset int64) (n int, err error) {
	if f.Held != nil {
		return f.Held.ReadAt(p, offset)
	}
	err = WithOpenFile(f.path, func(file *os.File) error {
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return err
		}
		if !os.SameFile(info, f.Info) {
			return ErrReplaced
		}
		n, err = file.ReadAt(p, offset)
		return err
	})
	return n, err
}

// Close closes the File's descriptor, if it holds one.
func (f *File) Close() error {
	if f.Held == nil {
		return nil
	}
	return f.Held.Close()
}
