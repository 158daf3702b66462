// Package outfile writes the output file. If the output is also an input, as in "smoothsort -o f f", no
// failure loses the data in it.
package outfile

import (
	"io/fs"
	"os"
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/pipe"
)

// An Output is the destination of the sorted lines. The caller either completes it with Commit or abandons it
// with Abort. Abort may be called at any time, from any goroutine, and does nothing after a successful
// Commit.
type Output interface {
	Write(p []byte) (int, error)
	Stat() (fs.FileInfo, error) // describes the file that Write writes to
	Commit() error
	Abort()
}

// Stdout returns standard output.
func Stdout() Output { return &directOutput{file: os.Stdout, name: "standard output"} }

// Open opens path for output, creating it if necessary, but does not yet change its contents. If path is one
// of the inputs, replaces is true, and the output goes to a temporary file that replaces it on Commit. The
// temporary file is created next to path if possible, and otherwise in one of tempDirs or the default
// temporary directory.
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

// A directOutput writes straight to its file, without a temporary copy.
type directOutput struct {
	file          *os.File
	name          string
	needsTruncate bool // the file still has its old contents
	written       int64
}

func (d *directOutput) Write(p []byte) (int, error) {
	if err := d.truncate(); err != nil {
		return 0, err
	}
	d.growPipeIfLong(len(p))
	n, err := d.file.Write(p)
	return n, fault.File("write failed", d.name, err)
}

// growPipeIfLong counts a write of size bytes. Once the output reaches pipe.WidenAfter bytes, it enlarges the
// file's buffer if the file is a pipe. The old size is never restored, because a pipe cannot shrink until its
// reader has caught up.
func (d *directOutput) growPipeIfLong(size int) {
	const wide = 512 << 10 // twice this size is hardly faster
	before := d.written
	d.written += int64(size)
	if before < pipe.WidenAfter && d.written >= pipe.WidenAfter {
		pipe.Widen(d.file, wide)
	}
}

// truncate discards the file's old contents, if it has not done so yet. This is put off until the first
// write, when all input has been read, because in "cat f | smoothsort -o f" we cannot tell that f is an
// input.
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
	return fault.File("close failed", d.name, d.file.Close())
}

func (d *directOutput) Abort() {}
