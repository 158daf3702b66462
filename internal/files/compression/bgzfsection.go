package compression

import (
	"bufio"
	"bytes"
	"io"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
)

// NameOf returns the name of the format that r is in, or "" for plain text.
func NameOf(r io.Reader) string {
	if f := detect(bufio.NewReaderSize(r, format.HeadSize)); f != nil {
		return f.Name
	}
	return ""
}

// NextBlock returns the position of the first BGZF block that starts at or after offset, or 0 if none starts
// within 64 KiB. A block header counts only if a second one follows the block, so a chance match is very
// unlikely. If one did occur, the section of the file before it would fail to decode.
func NextBlock(file io.ReaderAt, offset int64) int64 {
	window := make([]byte, 2*bgzfBlockLimit+bgzfHeaderSize)
	n, _ := file.ReadAt(window, offset) // any error recurs when the section is read
	sizeAt := func(at int) int {
		if at >= n || !bytes.HasPrefix(window[at:n], []byte(gzipMagic)) {
			return 0
		}
		return peekBGZFSize(bufio.NewReader(bytes.NewReader(window[at:n])))
	}
	for at := range min(n, bgzfBlockLimit) {
		if size := sizeAt(at); size > 0 && sizeAt(at+size) > 0 {
			return offset + int64(at)
		}
	}
	return 0
}

// OpenBlocks returns a reader of the text in a sequence of complete BGZF blocks. The empty block that ends a
// BGZF file is required only if last is true, which means that the sequence reaches the end of its file.
func OpenBlocks(blocks io.Reader, last bool, workers int, budget int64) (io.ReadCloser, error) {
	if !last {
		blocks = io.MultiReader(blocks, strings.NewReader(bgzfEOFBlock))
	}
	in := &format.Input{Reader: blocks, Workers: func() int { return workers }, SourceStalled: func() bool { return false }}
	return in, Decompressor{Budget: func() int64 { return budget }}.Open(in)
}
