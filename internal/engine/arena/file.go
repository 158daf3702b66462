package arena

import (
	"io"
	"io/fs"
	"os"
)

// largeFile is the size from which mapping and parallel reads pay off. Files in
// /proc and /sys, whose reported sizes are not real, all report less.
const largeFile = 1 << 20

// A File is a regular file and the offset of its next read.
type File struct {
	file   *os.File
	info   fs.FileInfo
	offset int64
}

// AsFile returns src as a File, if it is a regular *os.File.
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

// Large reports whether enough of the file is left for mapping or parallel
// reads to pay off.
func (f File) Large() bool { return f.remaining() >= largeFile }

func (f File) remaining() int64 { return f.info.Size() - f.offset }
