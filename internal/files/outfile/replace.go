package outfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/paths"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A replacement is the Output for a file that is also an input. The sorted lines go to a temporary file, and
// the original is not touched until that file is complete and synced. Commit then renames the temporary file
// over the original. If it cannot, or if a rename would break a hard link or lose attributes, it copies the
// lines into the original.
type replacement struct {
	directOutput          // the temporary file, which messages call by the original's name
	original     *os.File // open for writing
	renameTarget string   // the original's path without symbolic links; empty if it must be overwritten

	mu          sync.Mutex // held while Commit changes files, so that an Abort on a signal waits
	tempPath    string     // empty after Abort
	tempHasName bool       // the temporary file is at tempPath, and Abort should remove it
}

func newReplacement(original *os.File, info fs.FileInfo, tempDirs []string) (*replacement, error) {
	r := &replacement{directOutput: directOutput{name: original.Name()}, original: original}
	dirs := append(tempDirs[:len(tempDirs):len(tempDirs)], os.TempDir())
	target, err := filepath.EvalSymlinks(original.Name())
	if now, statErr := os.Lstat(target); err == nil && statErr == nil && os.SameFile(now, info) {
		dirs = append([]string{filepath.Dir(target)}, dirs...)
	} else {
		target = ""
	}
	for i, dir := range dirs {
		if err = r.createTemp(dir); err == nil {
			if i == 0 && target != "" && linkCount(info) == 1 {
				r.renameTarget = target
			}
			return r, nil
		}
	}
	original.Close()
	return nil, fault.About("cannot create temporary file in", dirs[len(dirs)-1], err, "")
}

// createTemp creates the temporary file in dir. It prefers an unnamed file, which not even SIGKILL can leave
// behind.
func (r *replacement) createTemp(dir string) (err error) {
	if dir, err = paths.Clean(dir); err != nil {
		return err
	}
	r.tempPath = filepath.Join(dir, "smoothsort-"+rand.Text()[:10])
	if r.file, err = createUnnamed(dir); err != nil {
		r.file, err = r.createNamed()
	}
	return err
}

func (r *replacement) createNamed() (*os.File, error) {
	file, err := os.OpenFile(r.tempPath, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	r.tempHasName = err == nil
	return file, err
}

// copyToNamedTemp copies the unnamed temporary file to a new file at tempPath. It is the fallback for a
// sandbox or a file system that refuses to link an unnamed file.
func (r *replacement) copyToNamedTemp() error {
	named, err := r.createNamed()
	if err != nil {
		return err
	}
	unnamed := r.file
	defer unnamed.Close()
	r.file = named
	if _, err := io.Copy(named, io.NewSectionReader(unnamed, 0, math.MaxInt64)); err != nil {
		return err
	}
	return syncFile(named)
}

// Tests replace these system calls to make them fail.
var (
	linkFile = link
	fsync    = (*os.File).Sync
)

// syncFile syncs f to disk. It is not an error if the file system does not support syncing.
func syncFile(f *os.File) error {
	err := fsync(f)
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

func (r *replacement) Commit() error {
	// Syncing can take long and is safe to interrupt, so it happens before the lock is taken.
	renamable := r.renameTarget != "" && copyAttributes(r.file, r.original) == nil
	if err := syncFile(r.file); err != nil {
		return fault.File("write failed", r.name, err)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.tempPath == "" {
		return errors.New("the output was abandoned")
	}
	if !r.tempHasName && linkFile(r.file, r.tempPath) != nil {
		if err := r.copyToNamedTemp(); err != nil {
			return fault.File("cannot name the sorted copy", r.tempPath, err)
		}
		renamable = renamable && copyAttributes(r.file, r.original) == nil
	}
	r.tempHasName = true
	if err := r.directOutput.Commit(); err != nil {
		return err
	}
	// From here on, Abort must not remove the temporary file, which may become the only complete copy. If the
	// rename fails, as it does when the original is a bind mount, the original is overwritten instead.
	r.tempHasName = false
	if renamable && os.Rename(r.tempPath, r.renameTarget) == nil {
		return r.closeOriginal(syncDir(filepath.Dir(r.renameTarget)))
	}
	if err := r.closeOriginal(r.overwrite()); err != nil {
		kept := r.tempPath // Abort clears r.tempPath before the message is formatted
		return fault.Wrap(err, func(q quote.Style) string {
			return fault.Message(err, q) + "; the sorted data is safe in " + q.Shell(kept)
		})
	}
	return os.Remove(r.tempPath)
}

func (r *replacement) overwrite() error {
	if err := syncDir(filepath.Dir(r.tempPath)); err != nil {
		return err
	}
	temp, err := os.Open(r.tempPath)
	if err != nil {
		return err
	}
	defer temp.Close()
	// Writing over the old blocks, rather than freeing them first, needs no new
	// space on most file systems.
	size, err := io.Copy(r.original, temp)
	if err == nil {
		err = r.original.Truncate(size)
	}
	if err == nil {
		err = syncFile(r.original)
	}
	return err
}

func (r *replacement) closeOriginal(err error) error {
	return fault.File("write failed", r.name, cmp.Or(err, r.original.Close()))
}

func (r *replacement) Abort() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.tempHasName {
		_ = os.Remove(r.tempPath) // the caller already has a more important error to report
	}
	r.tempHasName = false
	r.tempPath = ""
}
