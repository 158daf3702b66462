// Package compression reads and writes compressed files.
package compression

import (
	"bufio"
	"io"
	"path/filepath"
	"slices"
)

// A Format is a kind of compressed stream.
type Format struct {
	Name       string
	extensions []string
	starts     func(*bufio.Reader) bool  // such a stream comes next
	memory     func(*bufio.Reader) int64 // about what it takes to read that stream
	newReader  func(*input) (io.ReadCloser, error)
	newWriter  func(dst io.Writer, workers int) (io.WriteCloser, error)
}

var formats = []*Format{&gzipFormat, &zstdFormat}

func find(fits func(*Format) bool) *Format {
	if i := slices.IndexFunc(formats, fits); i >= 0 {
		return formats[i]
	}
	return nil
}

// detect returns the format of the stream that comes next in r, or nil.
func detect(r *bufio.Reader) *Format {
	return find(func(f *Format) bool { return f.starts(r) })
}

// Memory returns about what it takes to decompress r, which is 0 for plain text.
func Memory(r *bufio.Reader) int64 {
	if f := detect(r); f != nil {
		return f.memory(r)
	}
	return 0
}

// ForPath returns the name of the format that a file's extension calls for, or "".
func ForPath(path string) string {
	if f := find(func(f *Format) bool { return slices.Contains(f.extensions, filepath.Ext(path)) }); f != nil {
		return f.Name
	}
	return ""
}
