package compression

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"

	"github.com/smoothsort/smoothsort/internal/format"
)

var xzFormat = Format{
	Name:         "xz",
	extensions:   []string{".xz"},
	starts:       func(r *bufio.Reader) bool { return format.StartsWith(r, xzMagic) },
	memory:       func(r *bufio.Reader) int64 { return xzDictionary(r) + xzMemory },
	newReader:    openXZ,
	newWriter:    newXZWriter,
	writerMemory: func(int) int64 { return 10 << 20 },
}

const (
	xzMagic  = "\xFD7zXZ\x00"
	xzMemory = 256 << 10 // beside the dictionary

	// A stream starts and ends with so many bytes. The last two are xzEnd, and the first
	// four of the footer are the CRC-32 of the six between.
	xzFrameSize = 12
	xzEnd       = "YZ"
)

func newXZWriter(dst io.Writer, _ int) (io.WriteCloser, error) {
	// The library writes in small pieces, and its tables take some seven times its dictionary.
	buffered := bufio.NewWriterSize(dst, readSize)
	w, err := xz.WriterConfig{DictCap: 1 << 20}.NewWriter(buffered)
	return flushingWriter{w, buffered}, err
}

// A flushingWriter is a compressor that writes to a buffer.
type flushingWriter struct {
	io.WriteCloser
	buffer *bufio.Writer
}

func (w flushingWriter) Close() error { return cmp.Or(w.WriteCloser.Close(), w.buffer.Flush()) }

// xzDictionary returns the dictionary size of the stream that comes next in r, or 0.
// A block's header is its size, flags, up to two sizes, and its filters, of which the
// last is LZMA2: the bytes 21 and 01, and the dictionary as a small float.
func xzDictionary(r *bufio.Reader) int64 {
	head, _ := r.Peek(xzFrameSize + 1)
	if len(head) <= xzFrameSize || head[xzFrameSize] == 0 { // an index, so there is no block
		return 0
	}
	head, _ = r.Peek(xzFrameSize + 4*int(head[xzFrameSize])) // all but its checksum
	at := bytes.LastIndex(head[xzFrameSize:], []byte{0x21, 0x01}) + xzFrameSize + 2
	if at < xzFrameSize+2 || at >= len(head) {
		return 0
	}
	const largest = 40
	size := min(head[at], largest)
	return int64(2|size&1) << (size/2 + 11)
}

// An xzSource watches what the library reads. That takes whatever dictionary a stream
// asks for, and takes a file that is cut between two blocks for whole.
type xzSource struct {
	in     *input
	latest []byte // the end of what has been read
	reader *xz.Reader
}

func openXZ(in *input) (_ io.ReadCloser, err error) {
	s := &xzSource{in: in}
	s.reader, err = xz.ReaderConfig{DictCap: 4096}.NewReader(readerFunc(s.readPacked))
	return io.NopCloser(readerFunc(s.readText)), err
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func (s *xzSource) readText(p []byte) (int, error) {
	n, err := s.reader.Read(p)
	if err == io.EOF && !s.afterFooter() {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func (s *xzSource) readPacked(p []byte) (int, error) {
	// The library starts each stream with a read of four bytes.
	if len(p) == 4 && format.StartsWith(s.in.Reader, xzMagic) {
		dictionary := xzDictionary(s.in.Reader)
		if err := s.in.allowWindow(dictionary, dictionary+xzMemory); err != nil {
			return 0, err
		}
	}
	n, err := s.in.Read(p)
	// Streams may be padded with zeros, four at a time.
	if padding := n == 4 && string(p[:n]) == "\x00\x00\x00\x00"; !padding || !s.afterFooter() {
		s.latest = append(s.latest, p[max(n-xzFrameSize, 0):n]...)
	}
	if len(s.latest) > readSize {
		s.latest = append(s.latest[:0], s.latest[len(s.latest)-xzFrameSize:]...)
	}
	return n, err
}

// afterFooter reports whether what has been read ends with the end of a stream.
func (s *xzSource) afterFooter() bool {
	if len(s.latest) < xzFrameSize || !bytes.HasSuffix(s.latest, []byte(xzEnd)) {
		return false
	}
	footer := s.latest[len(s.latest)-xzFrameSize:]
	return binary.LittleEndian.Uint32(footer) == crc32.ChecksumIEEE(footer[4:xzFrameSize-len(xzEnd)])
}
