package runio

import (
	"errors"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// A Writer writes one run. It does not buffer: each Write ends a block, so
// writes should be large. After an error, every call returns that error.
type Writer struct {
	dst     io.Writer
	level   effort.Level
	started bool
	chain   uint32
	size    int64
	scratch []byte
	err     error
}

// NewWriter returns a Writer to dst.
func NewWriter(dst io.Writer, level effort.Level) *Writer { return &Writer{dst: dst, level: level} }

// Failing returns a Writer that refuses all with err.
func Failing(err error) *Writer { return &Writer{dst: io.Discard, err: err} }

// Write adds p to the run.
func (w *Writer) Write(p []byte) (n int, err error) {
	for block := range slices.Chunk(p, BlockSize) {
		w.scratch = w.Pack(w.scratch[:0], block)
		if err := w.WritePacked(w.scratch); err != nil {
			return n, err
		}
		n += len(block)
	}
	return n, w.err
}

// Pack is the costly half of Write: it appends to dst the blocks that hold p,
// for WritePacked. Any number of goroutines may call it at any time.
func (w *Writer) Pack(dst, p []byte) []byte {
	for raw := range slices.Chunk(p, BlockSize) {
		start := len(dst)
		var method byte
		dst, method = compress(append(dst, make([]byte, headerSize)...), raw, w.level)
		h := (*header)(dst[start:])
		payload := dst[start+headerSize:]
		*h = newHeader(method, len(raw), len(payload))
		h.setChecksum(h.sum(payload))
	}
	return dst
}

// WritePacked adds blocks from Pack to the run.
func (w *Writer) WritePacked(packed []byte) error {
	for rest := packed; len(rest) > 0; {
		if len(rest) < headerSize || (*header)(rest).stored() > int64(len(rest)-headerSize) {
			return errors.New("codec: WritePacked needs whole blocks from Pack")
		}
		h := (*header)(rest)
		w.chain = h.extend(w.chain)
		w.size += h.raw()
		rest = rest[headerSize+h.stored():]
	}
	return w.write(packed)
}

// Size returns the number of bytes in the run so far, before compression.
func (w *Writer) Size() int64 { return w.size }

// Close marks the end of the run. It does not close the underlying writer.
func (w *Writer) Close() error {
	end := endHeader(w.chain)
	err := w.write(end[:])
	if err == nil {
		w.err = errors.New("codec: the Writer is closed")
	}
	return err
}

func (w *Writer) write(b []byte) error {
	if w.dst == nil {
		w.err = errors.New("codec: the Writer has no destination; use NewWriter")
	}
	dst := lineio.StrictWriter{Writer: w.dst}
	if w.err == nil && !w.started {
		w.started = true
		_, w.err = dst.Write(append([]byte(magic), version))
	}
	if w.err == nil {
		_, w.err = dst.Write(b)
	}
	return w.err
}
