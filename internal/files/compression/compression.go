// Package compression reads and writes gzip, BGZF, zstd, lz4, xz and bzip2 streams.
//
// The format of an input is detected from its first bytes. Go libraries can handle every format, but installed
// programs, called tools here, are used where possible to read and write xz, and to write bzip2. "Text" means uncompressed
// data throughout this package.
package compression

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A Format describes one compression format: how to recognize, read and write it.
type Format struct {
	Name         string
	displayName  string // the name in error messages, if it differs from Name
	extensions   []string
	matches      func(format.Peeker) bool  // reports whether a stream of this format comes next
	readerMemory func(format.Peeker) int64 // estimates the memory needed to read the next stream
	newReader    func(*input) (io.ReadCloser, error)
	newWriter    func(dst io.Writer, workers int) (io.WriteCloser, error)
	writerMemory func(workers int) int64
	tool         *tool // the program that writes the format if it is installed, or nil
}

// formats lists the formats in the order in which they are tried. If an input matches two formats, as BGZF
// also matches gzip, the more specific one comes first.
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

// Check returns an error unless name is a format's name, GzipLikeInput, "none" or empty.
func Check(name string) error {
	if name != "" && name != "none" && name != GzipLikeInput && formatNamed(name) == nil {
		return fmt.Errorf("unknown compression %q", name)
	}
	return nil
}

// WriterMemory estimates the memory needed to write the named format with the given number of workers.
func WriterMemory(name string, workers int) int64 {
	if f := formatNamed(Resolve(name, "")); f != nil {
		return f.writerMemory(workers)
	}
	return 0
}

// WriterWorkers returns how many workers should compress the named format. It starts from limits.Workers and,
// if the format needs memory for each worker, lowers the number until a third of the budget is left for
// lines.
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
func detect(r format.Peeker) *Format {
	return findFormat(func(f *Format) bool { return f.matches(r) })
}

// Memory estimates the memory needed to decompress r. It returns 0 if r is not compressed.
func Memory(r format.Peeker) int64 {
	if f := detect(r); f != nil {
		return f.readerMemory(r)
	}
	return 0
}

// GzipLikeInput is a format name that means BGZF if the first input is BGZF. Otherwise it means gzip with a
// single member, since simple gzip readers stop after the first member.
const GzipLikeInput = "gzip-like-input"

// ForPath returns the name of the format that a file's extension calls for, or "". Letter case does not matter.
func ForPath(path string) string {
	path = strings.ToLower(path)
	endsPath := func(extension string) bool { return strings.HasSuffix(path, extension) }
	switch f := findFormat(func(f *Format) bool { return slices.ContainsFunc(f.extensions, endsPath) }); f {
	case nil:
		return ""
	case &gzipFormat:
		return GzipLikeInput
	default:
		return f.Name
	}
}

// Resolve turns GzipLikeInput into the name of a real format, given the name of the first input's format. It
// returns any other name unchanged.
func Resolve(name, firstInput string) string {
	switch {
	case name != GzipLikeInput:
		return name
	case firstInput == BGZF:
		return BGZF
	}
	return gzipFormat.Name
}
