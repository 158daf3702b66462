package compression

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// BGZF is the name of the gzip that bgzip writes and tabix indexes.
const BGZF = "bgzip"

var bgzfFormat = Format{
	Name:         BGZF,
	called:       "gzip",
	extensions:   []string{".bgz", ".bgzf"},
	starts:       func(r *bufio.Reader) bool { return startsGzip(r) && bgzfSize(r) > 0 },
	memory:       gzipFormat.memory,
	newReader:    openGzip,
	newWriter:    newBGZFWriter,
	writerMemory: gzipFormat.writerMemory,
}

const (
	// bgzfText is how much text a block gets, so that it fits even if it does not shrink.
	bgzfText = 0xFF00
	// bgzfEnd is the empty block that ends a file.
	bgzfEnd = gzipMagic + "\x04\x00\x00\x00\x00\x00\xFF\x06\x00BC\x02\x00\x1B\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"
)

// A bgzfWriter compresses several blocks at once.
type bgzfWriter struct {
	dst      io.Writer
	pipeline *parallel.Pipeline[bgzfBlock]
	filling  *bgzfBlock
	err      error
}

type bgzfBlock struct {
	text   []byte
	packed bytes.Buffer
	writer *gzip.Writer
}

func newBGZFWriter(dst io.Writer, workers int) (io.WriteCloser, error) {
	return &bgzfWriter{dst: dst, pipeline: parallel.NewPipeline[bgzfBlock](workers)}, nil
}

func (w *bgzfWriter) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && w.err == nil; {
		if w.filling == nil {
			if w.pipeline.Spare() == nil {
				w.writeNext()
			}
			w.filling = w.pipeline.Spare()
			w.filling.text = w.filling.text[:0]
		}
		n := min(len(rest), bgzfText-len(w.filling.text))
		w.filling.text = append(w.filling.text, rest[:n]...)
		rest = rest[n:]
		if len(w.filling.text) == bgzfText {
			w.startBlock()
		}
	}
	if w.err != nil {
		return 0, w.err
	}
	return len(p), nil
}

func (w *bgzfWriter) startBlock() {
	w.pipeline.Start((*bgzfBlock).pack)
	w.filling = nil
}

func (w *bgzfWriter) writeNext() {
	block, err := w.pipeline.Next()
	w.err = cmp.Or(w.err, err)
	if w.err == nil {
		_, w.err = w.dst.Write(block.packed.Bytes())
	}
}

func (w *bgzfWriter) Close() error {
	if w.filling != nil {
		w.startBlock()
	}
	for w.pipeline.Len() > 0 {
		w.writeNext()
	}
	if w.err == nil {
		_, w.err = io.WriteString(w.dst, bgzfEnd)
	}
	return w.err
}

func (b *bgzfBlock) pack() error {
	b.packed.Reset()
	if b.writer == nil {
		b.writer = gzip.NewWriter(nil)
	}
	b.writer.Reset(&b.packed)
	b.writer.Extra = []byte("BC\x02\x00\x00\x00")
	b.writer.ModTime = time.Unix(0, 0)
	_, err := b.writer.Write(b.text)
	if err := cmp.Or(err, b.writer.Close()); err != nil {
		return err
	}
	binary.LittleEndian.PutUint16(b.packed.Bytes()[bgzfHeaderSize-2:], uint16(b.packed.Len()-1))
	return nil
}
