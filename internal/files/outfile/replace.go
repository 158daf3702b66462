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
	"runtime"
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
	directOutput             // the temporary file, whose errors use the original's name
	original        *os.File // open for writing, or nil once it has been closed for a rename
	tempIsTransient bool     // the system deletes the temporary file when it is closed
	renameTarget    string   // the original's path without symbolic links; empty unless the temporary file is beside it

	mu            sync.Mutex // held while Commit changes files, so that an Abort on a signal waits
	tempPath      string     // empty after Abort
	removeOnAbort bool       // the temporary file is an ordinary file at tempPath, which Abort must remove
}

func newReplacement(original *os.File, info fs.FileInfo, tempDirs []string) (*replacement, error) {
	r := &replacement{directOutput: directOutput{name: original.Name()}, original: original}
	dirs := append(tempDirs[:len(tempDirs):len(tempDirs)], paths.TempDir())
	target, err := filepath.EvalSymlinks(original.Name())
	if now, statErr := os.Lstat(target); err == nil && statErr == nil && os.SameFile(now, info) {
		dirs = append([]string{filepath.Dir(target)}, dirs...)
	} else {
		target = ""
	}
	for i, dir := range dirs {
		if err = r.createTemp(dir); err == nil {
			if i == 0 {
				r.renameTarget = target
			}
			return r, nil
		}
	}
	original.Close()
	return nil, fault.About("cannot create temporary file in", dirs[len(dirs)-1], err, "")
}

// createTemp creates the temporary file in dir. It prefers a transient file, which the system deletes even if
// the process is killed.
func (r *replacement) createTemp(dir string) (err error) {
	if dir, err = paths.Clean(dir); err != nil {
		return err
	}
	r.tempPath = newTempPath(dir)
	r.file, err = createTransient(r.tempPath)
	r.tempIsTransient = err == nil
	if !r.tempIsTransient {
		r.file, err = r.createOrdinary()
	}
	return err
}

func newTempPath(dir string) string { return filepath.Join(dir, "smoothsort-"+rand.Text()[:10]) }

func (r *replacement) createOrdinary() (*os.File, error) {
	file, err := os.OpenFile(r.tempPath, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	r.removeOnAbort = err == nil
	return file, err
}

// copyToOrdinaryTemp replaces the transient temporary file with an ordinary copy. It is the fallback for a
// sandbox or a file system that refuses to make a transient file permanent.
func (r *replacement) copyToOrdinaryTemp() error {
	r.tempPath = newTempPath(filepath.Dir(r.tempPath))
	ordinary, err := r.createOrdinary()
	if err != nil {
		return err
	}
	transient := r.file
	defer transient.Close()
	r.file = ordinary
	if _, err := io.Copy(ordinary, io.NewSectionReader(transient, 0, math.MaxInt64)); err != nil {
		return err
	}
	return syncFile(ordinary)
}

// Tests replace these system calls to make them fail.
var (
	makeFilePermanent = makePermanent
	fsync             = (*os.File).Sync
)

// syncFile syncs f to disk. It is not an error if the file system does not support syncing.
func syncFile(f *os.File) error {
	err := fsync(f)
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// syncDir syncs a directory, so that a new name in it survives a crash. It skips one that it cannot open.
func syncDir(path string) error {
	if runtime.GOOS == "windows" {
		return nil // Windows cannot sync a directory that is opened read-only
	}
	dir, err := os.Open(path)
	if err != nil {
		return nil // a directory may be writable and yet not readable
	}
	return cmp.Or(syncFile(dir), dir.Close())
}

func (r *replacement) Commit() error {
	renamable := r.renameTarget != "" && prepareRename(r.file, r.original)
	// Syncing can take long and is safe to interrupt, so it happens before the lock is taken.
	if err := syncFile(r.file); err != nil {
		return fault.File("write failed", r.name, err)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.tempPath == "" {
		return errors.New("the output was abandoned")
	}
	if r.tempIsTransient && makeFilePermanent(r.file, r.tempPath) != nil {
		if err := r.copyToOrdinaryTemp(); err != nil {
			return fault.File("cannot write temporary file", r.tempPath, err)
		}
		renamable = renamable && prepareRename(r.file, r.original)
	}
	r.removeOnAbort = true
	if err := r.directOutput.Commit(); err != nil {
		return err
	}
	// From here on, Abort must not remove the temporary file, which may become the only complete copy. If the
	// rename fails, as it does when the original is a bind mount, the original is overwritten instead.
	r.removeOnAbort = false
	if renamable {
		r.original.Close() // Windows cannot replace an open file
		r.original = nil
		if os.Rename(r.tempPath, r.renameTarget) == nil {
			return fault.File("write failed", r.name, syncDir(filepath.Dir(r.renameTarget)))
		}
	}
	if err := fault.File("write failed", r.name, r.overwrite()); err != nil {
		kept := r.tempPath // Abort clears r.tempPath before the message is formatted
		return fault.Wrap(err, func(q quote.Style) string {
			return fault.Message(err, q) + "; the sorted data is safe in " + q.Shell(kept)
		})
	}
	return os.Remove(r.tempPath)
}

// overwrite copies the temporary file into the original, and closes the original.
func (r *replacement) overwrite() (err error) {
	if r.original == nil {
		if r.original, err = os.OpenFile(r.renameTarget, os.O_WRONLY, 0); err != nil {
			return err
		}
	}
	defer func() { err = cmp.Or(err, r.original.Close()) }()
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

func (r *replacement) Abort() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.original.Close()
	r.file.Close() // Windows cannot remove an open file
	if r.removeOnAbort {
		_ = os.Remove(r.tempPath) // the caller already has a more important error to report
	}
	r.removeOnAbort = false
	r.tempPath = ""
}
