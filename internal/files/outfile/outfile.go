// Package outfile writes the output so that no failure loses the input.
package outfile

import (
	"io/fs"
	"os"
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/pipe"
)

// An Output is where the sorted lines go. Exactly one of Commit and Abort ends it,
// but Abort may be called at any time, from any goroutine, and after Commit.
type Output interface {
	Write(p []byte) (int, error)
	Stat() (fs.FileInfo, error) // of the file that Write writes to
	Commit() error
	Abort()
}

// Stdout returns standard output.
func Stdout() Output { return &directOutput{file: os.Stdout, name: "standard output"} }

// Open opens path, creating it if need be, and does not yet change its contents.
// If it is one of the inputs, the output goes to a new file that takes its place
// on Commit, made in one of tempDirs if it cannot be made beside it.
func Open(path string, inputs []fs.FileInfo, tempDirs []string) (_ Output, replaces bool, err error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, false, fault.File("open failed", path, err)
	}
	info, err := f.Stat()
	if err != nil {
		f.Close()
		return nil, false, fault.File("stat failed", path, err)
	}
	regular := info.Mode().IsRegular()
	if regular && slices.ContainsFunc(inputs, func(in fs.FileInfo) bool { return os.SameFile(in, info) }) {
		r, err := newReplacement(f, info, tempDirs)
		return r, true, err
	}
	return &directOutput{file: f, name: path, needsTruncate: regular && info.Size() > 0}, false, nil
}

// A directOutput output is written where it is.
type directOutput struct {
	file          *os.File
	name          string
	needsTruncate bool // it still has its old contents
	written       int64
}

func (d *directOutput) Write(p []byte) (int, error) {
	if err := d.truncate(); err != nil {
		return 0, err
	}
	d.growPipeIfLong(len(p))
	n, err := d.file.Write(p)
	if err != nil {
		err = fault.File("write failed", d.name, err)
	}
	return n, err
}

// growPipeIfLong counts a write, and widens the file, if that is a pipe, when the output proves long.
// It stays wide, as it cannot shrink until the reader has caught up.
func (d *directOutput) growPipeIfLong(size int) {
	const wide = 512 << 10 // twice that is hardly quicker
	before := d.written
	d.written += int64(size)
	if before < pipe.WidenAfter && d.written >= pipe.WidenAfter {
		pipe.Widen(d.file, wide)
	}
}

// truncate is put off until the first write, when all input has been read: in
// "cat f | smoothsort -o f", nothing tells that f is an input.
func (d *directOutput) truncate() error {
	if d.needsTruncate {
		if err := d.file.Truncate(0); err != nil {
			return fault.File("truncate failed", d.name, err)
		}
		d.needsTruncate = false
	}
	return nil
}

func (d *directOutput) Stat() (fs.FileInfo, error) { return d.file.Stat() }

func (d *directOutput) Commit() error {
	if err := d.truncate(); err != nil {
		return err
	}
	if err := d.file.Close(); err != nil {
		return fault.File("close failed", d.name, err)
	}
	return nil
}

func (d *directOutput) Abort() {}
