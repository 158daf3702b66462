package compression

import (
	"bufio"
	"bytes"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/pgzip"

	"github.com/smoothsort/smoothsort/internal/format"
)

var gzipFormat = Format{
	Name:       "gzip",
	extensions: []string{".gz"},
	starts:     func(r *bufio.Reader) bool { return format.StartsWith(r, "\x1F\x8B\x08") },
	memory:     func(*bufio.Reader) int64 { return 192 << 10 },
	newReader:  openGzip,
	newWriter:  newGzipWriter,
}

func newGzipWriter(dst io.Writer, workers int) (io.WriteCloser, error) {
	w := pgzip.NewWriter(dst)
	return w, w.SetConcurrency(256<<10, workers)
}

// members reads gzip member by member, to see the empty one that must end a file
// from bgzip. Without it such a file was cut between two members.
type members struct {
	src    *bufio.Reader
	member *gzip.Reader
	open   bool // the latest member was bgzip's, and held data
	bgzip  bool
}

func openGzip(src *bufio.Reader) (io.ReadCloser, error) {
	m := &members{src: src, member: new(gzip.Reader)}
	return m, m.next()
}

func (m *members) next() error {
	if _, err := m.src.Peek(1); err == io.EOF && m.open {
		return io.ErrUnexpectedEOF
	} else if err != nil {
		return err
	}
	if err := m.member.Reset(m.src); err == io.EOF {
		return io.ErrUnexpectedEOF
	} else if err != nil {
		return err
	}
	m.member.Multistream(false)
	m.bgzip = bytes.HasPrefix(m.member.Extra, []byte("BC"))
	m.open = false
	return nil
}

func (m *members) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil {
		n, err = m.member.Read(p)
		m.open = m.open || m.bgzip && n > 0
		if err == io.EOF {
			err = m.next()
		}
	}
	return n, err
}

// Close has nothing to free, and Read has reported any error.
func (m *members) Close() error { return nil }
