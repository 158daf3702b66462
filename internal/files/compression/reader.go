package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A format is a kind of compressed stream.
type format struct {
	name   string
	memory int64 // about what its reader needs
	open   func(*bufio.Reader) (io.ReadCloser, error)
}

// maxWindow is the zstd program's own default limit.
const maxWindow = 128 << 20

// compression returns the format whose magic bytes start head, or nil.
func compression(head []byte) *format {
	// pzstd starts with a skippable frame, of which there are sixteen kinds.
	skippable := len(head) >= 4 && head[0]&0xF0 == 0x50 && string(head[1:4]) == "\x2A\x4D\x18"
	switch {
	case bytes.HasPrefix(head, []byte("\x1F\x8B\x08")):
		return &format{"gzip", 192 << 10, openGzip}
	case bytes.HasPrefix(head, []byte("\x28\xB5\x2F\xFD")) || skippable:
		window := int64(8 << 20)
		if h := new(zstd.Header); h.Decode(head) == nil && !h.Skippable {
			window = int64(min(h.WindowSize, maxWindow))
			if h.SingleSegment {
				window = int64(min(h.FrameContentSize, maxWindow))
			}
		}
		return &format{"zstd", window + min(window, 2<<20) + 512<<10, openZstd}
	}
	return nil
}

// Memory returns about what input i needs while it is open. It may take a look
// at a regular file.
func (s *Set) Memory(i int) int64 {
	memory := int64(2 * headSize)
	if s.config.Encoding != "" {
		memory += 256 << 10
	}
	f, lazy := s.sources[i].(*File)
	if !lazy || !s.config.Decompress {
		return memory
	}
	if info := Stat(f); info != nil && info.Mode().IsRegular() {
		if file, err := f.open(); err == nil { // errors are reported when it is opened for good
			head := make([]byte, zstd.HeaderMaxSize)
			n, _ := file.Read(head)
			if format := compression(head[:n]); file.Close() == nil && format != nil {
				memory += format.memory
			}
		}
	}
	return memory
}

func (s *Stream) decompress(f *format) (*bufio.Reader, error) {
	d := &decompressor{format: f}
	if d.reader, d.err = f.open(bufio.NewReaderSize(s.raw, 64<<10)); d.err != nil {
		return nil, d.explain(d.err)
	}
	s.closers = append(s.closers, d.reader.Close)
	return bufio.NewReaderSize(d, headSize), nil
}

// A decompressor says which format an error is about, and keeps to it.
type decompressor struct {
	format *format
	reader io.ReadCloser
	err    error
}

func (d *decompressor) Read(p []byte) (n int, _ error) {
	if d.err == nil {
		if n, d.err = d.reader.Read(p); d.err != nil && d.err != io.EOF {
			d.err = d.explain(d.err)
		}
	}
	return n, d.err
}

func (d *decompressor) explain(err error) error {
	if _, fromSource := errors.AsType[*fault.Error](err); fromSource {
		return err
	} else if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is cut short", d.format.name)
	}
	return fmt.Errorf("bad %s data (%w); --no-decompress reads the bytes as they are", d.format.name, err)
}

func openZstd(src *bufio.Reader) (io.ReadCloser, error) {
	d, err := zstd.NewReader(src, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return d.IOReadCloser(), nil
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
