package input

import (
	"cmp"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A File is an input that is given by its path, and is open only while it is being read.
type File struct {
	Path  string
	Alias string   // the name that the user gave, if it differs from Path
	file  *os.File // set only by Read
	err   error
}

// Name returns the file's path.
func (f *File) Name() string { return f.Path }

// Stat describes the file.
func (f *File) Stat() (fs.FileInfo, error) { return StatPath(f.Path) }

func (f *File) open() (*os.File, error) {
	file, err := os.Open(f.Path)
	if err != nil {
		return nil, fault.File("open failed", f.Path, err)
	}
	return file, nil
}

// Read opens the file on the first call, and closes it at the first error, including io.EOF. A Set
// does not call Read, but opens the path itself.
func (f *File) Read(p []byte) (n int, err error) {
	if f.file == nil && f.err == nil {
		f.file, f.err = f.open()
	}
	if f.err == nil {
		n, f.err = f.file.Read(p)
		if f.err != nil {
			f.err = cmp.Or(f.file.Close(), f.err)
		}
	}
	return n, f.err
}

// Name returns the name of src in messages, which is "-" if src has no Name method.
func Name(src io.Reader) string {
	if named, ok := src.(interface{ Name() string }); ok {
		return named.Name()
	}
	return "-"
}

// StdinLabel is the Label of standard input. It is the name that grep gives it.
const StdinLabel = "(standard input)"

// Label returns the name of src in the output.
func Label(src io.Reader) string {
	if f, ok := src.(*File); ok {
		return cmp.Or(f.Alias, f.Path)
	}
	if name := Name(src); name != "-" {
		return name
	}
	return StdinLabel
}

// A Statter is a reader or writer that is a file.
type Statter interface{ Stat() (fs.FileInfo, error) }

// Stat describes a reader that is a file. It returns nil for any other reader, or on an error.
func Stat(src io.Reader) fs.FileInfo {
	if f, ok := src.(Statter); ok {
		if info, err := f.Stat(); err == nil {
			return info
		}
	}
	return nil
}

// IsNull reports whether a file is known to be the null device.
func IsNull(info fs.FileInfo) bool {
	if runtime.GOOS == "windows" { // where os.SameFile takes all consoles, pipes and devices for one file
		return info.Mode()&fs.ModeCharDevice != 0 && strings.EqualFold(info.Name(), os.DevNull)
	}
	null, err := os.Stat(os.DevNull)
	return err == nil && os.SameFile(info, null)
}

// Size returns the total size of the inputs, or 0 if any of them is not a regular file.
func (s *Set) Size() (total int64) {
	for _, src := range s.sources {
		info := Stat(src)
		if !isRegular(info) {
			return 0
		}
		total += info.Size()
	}
	return total
}
