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

// NextBlock returns where the first BGZF block at or after an offset starts, or 0 if none
// is near. Only what a second block follows counts, so chance is all but ruled out;
// and the section before a false start would fail to decode.
func NextBlock(file io.ReaderAt, offset int64) int64 {
	const largestBlock = 64 << 10
	window := make([]byte, 2*largestBlock+bgzfHeaderSize)
	n, _ := file.ReadAt(window, offset) // whoever reads the section meets any error again
	sizeAt := func(at int) int {
		if at >= n || !bytes.HasPrefix(window[at:n], []byte(gzipMagic)) {
			return 0
		}
		return peekBGZFSize(bufio.NewReader(bytes.NewReader(window[at:n])))
	}
	for at := range min(n, largestBlock) {
		if size := sizeAt(at); size > 0 && sizeAt(at+size) > 0 {
			return offset + int64(at)
		}
	}
	return 0
}

// OpenBlocks returns the text of some whole BGZF blocks. Unless they are the last of
// their file, the empty block that ends one is not missed.
func OpenBlocks(blocks io.Reader, last bool, workers int, budget int64) (io.ReadCloser, error) {
	if !last {
		blocks = io.MultiReader(blocks, strings.NewReader(bgzfEOFBlock))
	}
	in := &format.Input{Reader: blocks, Workers: workers, Waiting: func() bool { return false }}
	return in, Decompressor{Budget: func() int64 { return budget }}.Open(in)
}
