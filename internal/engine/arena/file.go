package arena

import (
	"io"
	"io/fs"
	"os"
)

// largeFile is where mapping and parallel reads start to pay. Files in /proc
// and /sys, whose sizes are fiction, all claim less.
const largeFile = 1 << 20

// A File is a regular file, and where it will be read next.
type File struct {
	file   *os.File
	info   fs.FileInfo
	offset int64
}

// AsFile returns src as a File, if it is one.
func AsFile(src io.Reader) (_ File, ok bool) {
	f, ok := src.(*os.File)
	if !ok {
		return File{}, false
	}
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return File{}, false
	}
	offset, err := f.Seek(0, io.SeekCurrent)
	return File{f, info, offset}, err == nil
}

// Large reports whether much of the file is left to read.
func (f File) Large() bool { return f.remaining() >= largeFile }

func (f File) remaining() int64 { return f.info.Size() - f.offset }
