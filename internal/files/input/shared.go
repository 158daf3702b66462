package input

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A merge has all its inputs open at once, and there may be more of those than
// descriptors, or other merges in the process. So a regular file keeps its
// descriptor only while they are plentiful, and is otherwise opened for each read.

// briefly is held, shared, while a file is open for a moment. Whoever finds no
// descriptor free takes it whole, and so waits for those to be closed.
var briefly sync.RWMutex

// withFile opens path and calls use, which closes the file or keeps it.
func withFile(path string, use func(*os.File) error) error {
	attempt := func(lock sync.Locker) error {
		lock.Lock()
		defer lock.Unlock()
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		return use(file)
	}
	err := attempt(briefly.RLocker())
	if errors.Is(err, syscall.EMFILE) {
		return attempt(&briefly)
	}
	return err
}

// openShared opens a regular file for a merge.
func openShared(path string) (opened io.ReadCloser, err error) {
	err = withFile(path, func(file *os.File) error {
		if limits.Plentiful(file) {
			opened = preferCache(file)
			return nil
		}
		info, err := file.Stat()
		opened = &reopener{path: path, info: info}
		return cmp.Or(err, file.Close())
	})
	return opened, err
}

// A reopener reads a file without holding a descriptor.
type reopener struct {
	path   string
	info   fs.FileInfo
	offset int64
}

var errReplaced = errors.New("the file was replaced while it was being merged")

func (r *reopener) Read(p []byte) (n int, err error) {
	err = withFile(r.path, func(file *os.File) error {
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return err
		}
		if !os.SameFile(info, r.info) {
			return errReplaced
		}
		n, err = file.ReadAt(p, r.offset)
		return err
	})
	r.offset += int64(n)
	return n, err
}

func (r *reopener) Close() error { return nil }
