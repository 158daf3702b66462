package runio

import (
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/pagecache"
)

// A Writer writes one run. It does not buffer: each Write ends a block, so writes should be large.
// Once a write to the destination has failed, Write, WritePacked and Close return that error.
type Writer struct {
	dst       io.Writer
	chooser   *effort.Chooser
	frontCode bool // the run has version 2, which allows front-coded blocks
	delimiter byte

	started bool
	chain   uint32
	size    int64
	scratch []byte
	err     error
}

// NewWriter returns a Writer to dst for lines that end with delimiter. The Writer may read up to mem.Slack
// bytes of spare capacity beyond the text that it is given, and is fastest if the text has that much.
func NewWriter(dst io.Writer, chooser *effort.Chooser, delimiter byte) *Writer {
	return &Writer{dst: dst, chooser: chooser, frontCode: true, delimiter: delimiter}
}

// NewVersion1Writer returns a Writer that treats its data as plain bytes rather than lines, and writes
// version 1 of the format.
func NewVersion1Writer(dst io.Writer, level effort.Level) *Writer {
	return &Writer{dst: dst, chooser: effort.Fixed(level)}
}

// NewFailingWriter returns a Writer whose writes and Close all return err.
func NewFailingWriter(err error) *Writer { return &Writer{dst: io.Discard, err: err} }

// Write adds p to the run.
func (w *Writer) Write(p []byte) (n int, err error) {
	for n < len(p) {
		size, _ := nextBlock(p[n:], w.frontCode, w.delimiter)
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
	if len(text) == 0 || w.chooser == nil { // a zero or failing Writer has no chooser
		return dst
	}
	p := packers.Get().(*packer)
	defer packers.Put(p)
	p.level = w.chooser.Choose(len(text))
	p.frontCode = w.frontCode && p.level != effort.None
	p.delimiter = w.delimiter
	p.result = effort.PackResult{}
	dst = p.appendBlocks(dst, text)
	w.chooser.RecordPacked(p.level, p.result)
	return dst
}

// WritePacked adds blocks from Pack to the run.
func (w *Writer) WritePacked(packed []byte) (err error) {
	for rest := packed; len(rest) > 0; {
		if len(rest) < headerSize || (*header)(rest).storedSize() > int64(len(rest)-headerSize) {
			return errors.New("codec: WritePacked needs whole blocks from Pack")
		}
		h := (*header)(rest)
		w.chain = h.extendChain(w.chain)
		w.size += h.rawSize()
		rest = rest[headerSize+h.storedSize():]
	}
	if !w.chooser.IsAdaptive() {
		return w.write(packed)
	}
	took, waited := pagecache.TimeWrite(len(packed), func() { err = w.write(packed) })
	w.chooser.RecordWrite(len(packed), took, waited)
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
	if w.frontCode {
		return version2
	}
	return version1
}
