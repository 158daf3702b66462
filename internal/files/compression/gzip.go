package compression

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"sync"
	"time"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/pgzip"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

var gzipFormat = Format{
	Name:         "gzip",
	extensions:   []string{".gz"},
	matches:      startsGzip,
	readerMemory: func(format.Peeker) int64 { return gzipMemory },
	newReader:    openGzip,
	newWriter:    newGzipWriter,
	writerMemory: func(workers int) int64 { return int64(workers+1) * (3 << 19) },
}

const (
	gzipMagic  = "\x1F\x8B\x08"
	gzipMemory = 192 << 10
)

func startsGzip(r format.Peeker) bool { return format.StartsWith(r, gzipMagic) }

func newGzipWriter(dst io.Writer, workers int) (io.WriteCloser, error) {
	w := pgzip.NewWriter(dst)
	w.ModTime = time.Unix(0, 0) // a zero timestamp in the header means no date
	return w, w.SetConcurrency(256<<10, workers)
}

// A gzipSplitter splits a gzip input into its members. BGZF members state their size in the header, so they
// can be decoded in parallel. Other members are decoded as a stream.
type gzipSplitter struct {
	in            *input
	inflater      io.Reader
	needsEOFBlock bool // the last member was a BGZF block with text, so the input must not end here
	readers       sync.Pool
}

func openGzip(in *input) (io.ReadCloser, error) {
	in.reserveMemory(gzipMemory)
	return newPartReader(in, &gzipSplitter{in: in}), nil
}

func (m *gzipSplitter) split(p *part) (io.Reader, error) {
	for text := 0; text < partSize && (text == 0 || !m.in.wouldBlock()); text += bgzfBlockLimit {
		if err := m.checkEnd(); err != nil {
			return nil, err
		}
		size := peekBGZFSize(m.in.Reader)
		if size == 0 || m.in.Workers == 1 {
			return m.streamMember(size > 0)
		}
		var err error
		if p.compressed, err = appendFull(p.compressed, m.in, size); err != nil {
			return nil, err
		}
		m.needsEOFBlock = binary.LittleEndian.Uint32(p.compressed[len(p.compressed)-4:]) > 0 // the member's uncompressed size
	}
	return nil, nil
}

// checkEnd returns nil if another member follows, and io.EOF at a proper end of the input. A BGZF file that
// lacks its final empty block counts as truncated.
func (m *gzipSplitter) checkEnd() error {
	err := m.in.checkNextStreamOrPadding(startsGzip)
	if err == io.EOF && m.needsEOFBlock {
		return io.ErrUnexpectedEOF
	}
	return err
}

// streamMember returns a reader that decodes the next member incrementally.
func (m *gzipSplitter) streamMember(bgzf bool) (io.Reader, error) {
	if err := skipGzipHeader(m.in.Reader); err != nil {
		return nil, lineio.NoEOF(err)
	}
	m.needsEOFBlock = false
	if m.inflater == nil {
		m.inflater = flate.NewReader(m.in.Reader)
	} else if err := m.inflater.(flate.Resetter).Reset(m.in.Reader, nil); err != nil {
		return nil, err
	}
	return &gzipMemberReader{gzipSplitter: m, bgzf: bgzf}, nil
}

// A gzipMemberReader reads the text of one member, and checks its checksum and size against the trailer.
type gzipMemberReader struct {
	*gzipSplitter
	bgzf      bool
	sum, size uint32
}

func (m *gzipMemberReader) Read(p []byte) (int, error) {
	n, err := m.inflater.Read(p)
	m.sum = crc32.Update(m.sum, crc32.IEEETable, p[:n])
	m.size += uint32(n)
	m.needsEOFBlock = m.needsEOFBlock || m.bgzf && n > 0
	if err != io.EOF {
		return n, err
	}
	trailer, err := appendFull(nil, m.in, 8)
	if err != nil {
		return n, err
	}
	if binary.LittleEndian.Uint32(trailer) != m.sum || binary.LittleEndian.Uint32(trailer[4:]) != m.size {
		return n, gzip.ErrChecksum
	}
	return n, io.EOF
}

func (m *gzipSplitter) decode(p *part) error {
	r, ok := m.readers.Get().(*gzip.Reader)
	if !ok {
		r = new(gzip.Reader)
	}
	defer m.readers.Put(r)
	if err := r.Reset(bytes.NewReader(p.compressed)); err != nil {
		return err
	}
	text := mem.Grow(p.text[:0], partSize+1)[:partSize+1]
	n, err := lineio.Fill(context.Background(), r, text)
	p.text = text[:n]
	switch err {
	case io.EOF:
		return nil
	case nil:
		return errors.New("a BGZF block is too large")
	}
	return err
}
