package runio

import (
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/pagecache"
)

// A Writer writes one run. It does not buffer: each Write ends a block, so
// writes should be large. After an error, every call returns that error.
type Writer struct {
	dst       io.Writer
	chooser   *effort.Chooser
	byLines   bool // the run is of the version that has such blocks
	delimiter byte

	started bool
	chain   uint32
	size    int64
	scratch []byte
	err     error
}

// NewWriter returns a Writer of lines to dst. It is fastest if the text that it is given
// has mem.Slack bytes of spare capacity, which it may read.
func NewWriter(dst io.Writer, chooser *effort.Chooser, delimiter byte) *Writer {
	return &Writer{dst: dst, chooser: chooser, byLines: true, delimiter: delimiter}
}

// NewOpaqueWriter returns a Writer that takes no note of lines, and so writes version 1.
func NewOpaqueWriter(dst io.Writer, level effort.Level) *Writer {
	return &Writer{dst: dst, chooser: effort.Fixed(level)}
}

// Failing returns a Writer that refuses all with err.
func Failing(err error) *Writer { return &Writer{dst: io.Discard, err: err} }

// Write adds p to the run.
func (w *Writer) Write(p []byte) (n int, err error) {
	for n < len(p) {
		size, _ := nextBlock(p[n:], w.byLines, w.delimiter)
		w.scratch = w.Pack(w.scratch[:0], p[n:n+size])
		if err := w.WritePacked(w.scratch); err != nil {
			return n, err
		}
		n += size
	}
	return n, w.err
}

// Pack is the costly half of Write: it appends to dst the blocks that hold text,
// for WritePacked. Any number of goroutines may call it at any time.
func (w *Writer) Pack(dst, text []byte) []byte {
	if len(text) == 0 || w.chooser == nil { // such a Writer can only fail
		return dst
	}
	p := packers.get()
	defer packers.put(p)
	p.level = w.chooser.Choose(len(text))
	p.byLines = w.byLines && p.level != effort.None
	p.delimiter = w.delimiter
	p.result = effort.Result{}
	dst = p.appendBlocks(dst, text)
	w.chooser.Packed(p.level, p.result)
	return dst
}

// WritePacked adds blocks from Pack to the run.
func (w *Writer) WritePacked(packed []byte) (err error) {
	for rest := packed; len(rest) > 0; {
		if len(rest) < headerSize || (*header)(rest).stored() > int64(len(rest)-headerSize) {
			return errors.New("codec: WritePacked needs whole blocks from Pack")
		}
		h := (*header)(rest)
		w.chain = h.extend(w.chain)
		w.size += h.raw()
		rest = rest[headerSize+h.stored():]
	}
	if !w.chooser.Adapts() {
		return w.write(packed)
	}
	took, waited := pagecache.TimeWrite(len(packed), func() { err = w.write(packed) })
	w.chooser.Wrote(len(packed), took, waited)
	return err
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
		_, w.err = dst.Write(append([]byte(magic), w.version()))
	}
	if w.err == nil {
		_, w.err = dst.Write(b)
	}
	return w.err
}

func (w *Writer) version() byte {
	if w.byLines {
		return version
	}
	return opaqueVersion
}
