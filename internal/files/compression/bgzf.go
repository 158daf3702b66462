package compression

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/format"
)

// BGZF is the format name of blocked gzip, which bgzip writes and tabix indexes.
const BGZF = "bgzip"

var bgzfFormat = Format{
	Name:         BGZF,
	displayName:  "gzip",
	extensions:   []string{".bgz", ".bgzf", ".vcf.gz", ".bed.gz", ".gff.gz", ".gff3.gz", ".gtf.gz", ".sam.gz"}, // with the formats that tabix indexes
	matches:      func(r format.Peeker) bool { return startsGzip(r) && peekBGZFSize(r) > 0 },
	readerMemory: gzipFormat.readerMemory,
	newReader:    openGzip,
	newWriter:    newBGZFWriter,
	writerMemory: gzipFormat.writerMemory,
}

const (
	// bgzfTextPerBlock is how much text goes into a block. It is small enough that the block stays within
	// bgzfBlockLimit even if the text is incompressible.
	bgzfTextPerBlock = 0xFF00
	// bgzfEOFBlock is the empty block that ends a file.
	bgzfEOFBlock = gzipMagic + "\x04\x00\x00\x00\x00\x00\xFF\x06\x00BC\x02\x00\x1B\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"
)

// A bgzfWriter writes BGZF, compressing several blocks in parallel.
type bgzfWriter struct {
	dst      io.Writer
	pipeline *parallel.Pipeline[bgzfBlock]
	current  *bgzfBlock
	err      error
}

type bgzfBlock struct {
	text       []byte
	compressed bytes.Buffer
	writer     *gzip.Writer
}

func newBGZFWriter(dst io.Writer, workers int) (io.WriteCloser, error) {
	return &bgzfWriter{dst: dst, pipeline: parallel.NewPipeline[bgzfBlock](workers)}, nil
}

func (w *bgzfWriter) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && w.err == nil; {
		if w.current == nil {
			if w.pipeline.FreePart() == nil {
				w.writeNext()
			}
			w.current = w.pipeline.FreePart()
			w.current.text = w.current.text[:0]
		}
		n := min(len(rest), bgzfTextPerBlock-len(w.current.text))
		w.current.text = append(w.current.text, rest[:n]...)
		rest = rest[n:]
		if len(w.current.text) == bgzfTextPerBlock {
			w.startBlock()
		}
	}
	if w.err != nil {
		return 0, w.err
	}
	return len(p), nil
}

func (w *bgzfWriter) startBlock() {
	w.pipeline.Start((*bgzfBlock).compress)
	w.current = nil
}

func (w *bgzfWriter) writeNext() {
	block, err := w.pipeline.Next()
	w.err = cmp.Or(w.err, err)
	if w.err == nil {
		_, w.err = w.dst.Write(block.compressed.Bytes())
	}
}

func (w *bgzfWriter) Close() error {
	if w.current != nil {
		w.startBlock()
	}
	for w.pipeline.Len() > 0 {
		w.writeNext()
	}
	if w.err == nil {
		_, w.err = io.WriteString(w.dst, bgzfEOFBlock)
	}
	return w.err
}

func (b *bgzfBlock) compress() error {
	b.compressed.Reset()
	if b.writer == nil {
		b.writer = gzip.NewWriter(nil)
	}
	b.writer.Reset(&b.compressed)
	b.writer.Extra = []byte("BC\x02\x00\x00\x00")
	b.writer.ModTime = time.Unix(0, 0)
	_, err := b.writer.Write(b.text)
	if err := cmp.Or(err, b.writer.Close()); err != nil {
		return err
	}
	binary.LittleEndian.PutUint16(b.compressed.Bytes()[bgzfHeaderSize-2:], uint16(b.compressed.Len()-1))
	return nil
}
