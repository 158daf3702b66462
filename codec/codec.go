// Package codec reads and writes runs: streams of compressed, checksummed blocks.
//
// A Reader detects a damaged block before it decompresses it. It also detects a block that was lost, repeated
// or moved, and a run that was truncated. A run starts with the version of its format. The layout is
// described in internal/engine/runio/format.go.
package codec

import (
	"fmt"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
)

// BlockSize is the most data that a block holds. A Reader is fastest when it is given a buffer of at least
// this size.
const BlockSize = runio.BlockSize

// ErrCorrupt is returned, wrapped, for a run that is damaged or cut short.
var ErrCorrupt = runio.ErrCorrupt

// A Writer writes one run. It does not buffer: each Write ends a block, so writes should be large.
// Once a write to the destination has failed, all later writes and Close return that error.
type Writer struct {
	run runio.Writer // may read a slice's spare capacity, so the caller's slices are clipped
}

// NewWriter returns a Writer to dst. With Auto, it chooses the compression from dst's speed alone, assumes
// that lines end with a newline, and writes version 2 of the format. The other kinds write version 1, which
// any release can read.
func NewWriter(dst io.Writer, kind Kind) *Writer {
	switch kind {
	case S2:
		return &Writer{*runio.NewVersion1Writer(dst, effort.S2)}
	case Zstd:
		return &Writer{*runio.NewVersion1Writer(dst, effort.Zstd)}
	case None:
		return &Writer{*runio.NewVersion1Writer(dst, effort.None)}
	case Auto:
		return &Writer{*runio.NewWriter(dst, effort.Auto(1, nil), '\n')}
	}
	return &Writer{*runio.NewFailingWriter(fmt.Errorf("codec: unknown codec %v", kind))}
}

// Write adds p to the run.
func (w *Writer) Write(p []byte) (n int, err error) { return w.run.Write(slices.Clip(p)) }

// Pack is the costly half of Write: it appends to dst the blocks that hold p,
// for WritePacked. Any number of goroutines may call it at any time.
func (w *Writer) Pack(dst, p []byte) []byte { return w.run.Pack(dst, slices.Clip(p)) }

// WritePacked adds blocks from Pack to the run.
func (w *Writer) WritePacked(packed []byte) error { return w.run.WritePacked(packed) }

// Size returns the number of bytes in the run so far, before compression.
func (w *Writer) Size() int64 { return w.run.Size() }

// Close marks the end of the run. It does not close the underlying writer.
func (w *Writer) Close() error { return w.run.Close() }

// A Reader reads one run. It returns no byte that has not passed its checksum,
// and io.EOF only when the whole run has proved intact.
type Reader struct{ run runio.Reader }

// NewReader returns a Reader from src, which must end where the run ends.
func NewReader(src io.Reader) *Reader { return &Reader{*runio.NewReader(src)} }

// Read implements io.Reader, decoding at most one block.
func (r *Reader) Read(p []byte) (n int, err error) { return r.run.Read(p) }
