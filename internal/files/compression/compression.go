// Package compression reads and writes compressed files.
package compression

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A Format is a kind of compressed stream.
type Format struct {
	Name         string
	displayName  string // in messages, if that is not its name
	extensions   []string
	matches      func(*bufio.Reader) bool  // such a stream comes next
	readerMemory func(*bufio.Reader) int64 // about what it takes to read that stream
	newReader    func(*input) (io.ReadCloser, error)
	newWriter    func(dst io.Writer, workers int) (io.WriteCloser, error)
	writerMemory func(workers int) int64
	tool         *tool // which writes it, where it is installed; or nil
}

// Where two formats fit an input, the earlier is the more exact.
var formats = []*Format{&bgzfFormat, &gzipFormat, &lz4Format, &zstdFormat, &xzFormat, &bzip2Format}

func findFormat(match func(*Format) bool) *Format {
	if i := slices.IndexFunc(formats, match); i >= 0 {
		return formats[i]
	}
	return nil
}

func formatNamed(name string) *Format {
	return findFormat(func(f *Format) bool { return f.Name == name })
}

// Check returns an error unless NewWriter knows the name.
func Check(name string) error {
	if name != "" && name != "none" && name != GzipLikeInput && formatNamed(name) == nil {
		return fmt.Errorf("unknown compression %q", name)
	}
	return nil
}

// WriterMemory returns about what it takes to write the named format.
func WriterMemory(name string, workers int) int64 {
	if f := formatNamed(Resolve(name, "")); f != nil {
		return f.writerMemory(workers)
	}
	return 0
}

// WriterWorkers is limits.Workers for writing the named format. It leaves a third of the budget for lines.
func WriterWorkers(name string, budget int64, request int) int {
	workers := limits.Workers(budget, request)
	if WriterMemory(name, workers) == WriterMemory(name, 1) {
		return workers
	}
	maxMemory := limits.Budget(budget) / 3 * 2
	for workers > 1 && WriterMemory(name, workers) > maxMemory {
		workers--
	}
	return workers
}

// detect returns the format of the stream that comes next in r, or nil.
func detect(r *bufio.Reader) *Format {
	return findFormat(func(f *Format) bool { return f.matches(r) })
}

// Memory returns about what it takes to decompress r, which is 0 for plain text.
func Memory(r *bufio.Reader) int64 {
	if f := detect(r); f != nil {
		return f.readerMemory(r)
	}
	return 0
}

// GzipLikeInput stands for BGZF if the first input is that, and otherwise for gzip in
// one member, which simple readers need.
const GzipLikeInput = "gzip-like-input"

// ForPath returns the name of the format that a file's extension calls for, or "".
func ForPath(path string) string {
	switch f := findFormat(func(f *Format) bool { return slices.Contains(f.extensions, filepath.Ext(path)) }); f {
	case nil:
		return ""
	case &gzipFormat:
		return GzipLikeInput
	default:
		return f.Name
	}
}

// Resolve returns the name of a format, given that of the first input's.
func Resolve(name, firstInput string) string {
	switch {
	case name != GzipLikeInput:
		return name
	case firstInput == BGZF:
		return BGZF
	}
	return gzipFormat.Name
}
