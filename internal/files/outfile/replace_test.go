package outfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

// replace creates a file that holds "old", opens a replacement for it, and writes "new" without committing.
func replace(t *testing.T, hardLink bool) (r *replacement, path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "file")
	err := os.WriteFile(path, []byte("old"), 0o640)
	if hardLink && err == nil {
		err = os.Link(path, filepath.Join(t.TempDir(), "twin"))
	}
	info, _ := os.Stat(path)
	out, _, openErr := Open(path, []fs.FileInfo{info}, nil)
	if err != nil || openErr != nil {
		t.Fatal(err, openErr)
	}
	if _, err := out.Write([]byte("new")); err != nil {
		t.Fatal(err)
	}
	return out.(*replacement), path
}

// contents returns the contents of all files in path's directory, joined by spaces. The file at path is
// first.
func contents(path string) string {
	paths, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*"))
	var all []string
	for _, p := range paths {
		text, _ := os.ReadFile(p)
		all = append(all, string(text))
	}
	return strings.Join(all, " ")
}

func TestOnlyCommitChangesTheOriginal(t *testing.T) {
	for _, hardLink := range []bool{false, true} {
		r, path := replace(t, hardLink)
		r.Abort()
		if r.Commit() == nil || contents(path) != "old" {
			t.Errorf("hard link %v, aborted: %q", hardLink, contents(path))
		}
		r, path = replace(t, hardLink)
		if err := r.Commit(); err != nil || contents(path) != "new" {
			t.Errorf("hard link %v, committed: %q, %v", hardLink, contents(path), err)
		}
	}
}

func TestFailedSyncLeavesTheOriginal(t *testing.T) {
	r, path := replace(t, false)
	r.file.Close()
	err := r.Commit()
	r.Abort()
	if err == nil || contents(path) != "old" {
		t.Errorf("%q, %v", contents(path), err)
	}
}

func TestFailedOverwriteKeepsTheSortedCopy(t *testing.T) {
	r, path := replace(t, true)
	r.original.Close()
	copyPath, err := r.tempPath, r.Commit()
	r.Abort()
	if err == nil || !strings.Contains(err.Error(), copyPath) || contents(path) != "old new" {
		t.Errorf("%q, %v", contents(path), err)
	}
}

func TestCommitWorksWithoutLinkAndSync(t *testing.T) {
	makeFilePermanent = func(*os.File, string) error { return syscall.EPERM }
	fsync = func(*os.File) error { return syscall.EINVAL }
	defer func() { makeFilePermanent, fsync = makePermanent, (*os.File).Sync }()
	for _, hardLink := range []bool{false, true} {
		r, path := replace(t, hardLink)
		before, _ := os.Stat(path)
		err := r.Commit()
		if after, _ := os.Stat(path); err != nil || contents(path) != "new" || after.Mode() != before.Mode() {
			t.Errorf("hard link %v: %q, %v, %v", hardLink, contents(path), after.Mode(), err)
		}
	}
}

func TestReplacementIsAtomicWhereNothingIsLostByIt(t *testing.T) {
	if runtime.GOOS != "linux" && runtime.GOOS != "windows" {
		t.Skip("this system always overwrites the original")
	}
	for _, hardLink := range []bool{false, true} {
		r, path := replace(t, hardLink)
		before, _ := r.original.Stat()
		err := r.Commit()
		after, _ := os.Stat(path)
		if overwritten := os.SameFile(before, after); err != nil || overwritten != hardLink {
			t.Errorf("hard link %v: overwritten %v, %v", hardLink, overwritten, err)
		}
	}
}

// Windows refuses to rename over a file that is open.
func TestFileThatAnotherProgramIsReadingIsReplaced(t *testing.T) {
	r, path := replace(t, false)
	reader, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	if err := r.Commit(); err != nil || contents(path) != "new" {
		t.Errorf("%q, %v", contents(path), err)
	}
}
