package compression

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"github.com/smoothsort/smoothsort/internal/format"
)

// By "The .xz File Format", a stream is a header, blocks, an index and a footer, and zeros
// may follow it. A footer is a CRC-32 of its next six bytes, and xzEnd.
const (
	xzMagic     = "\xFD7zXZ\x00"
	xzEnd       = "YZ"
	xzFrameSize = 12 // of the header, and of the footer
)

func startsXZ(r *bufio.Reader) bool { return format.StartsWith(r, xzMagic) }

// An xzBlock is what a block's header says. That is its size, flags, up to two sizes, and its
// filters, of which the last is LZMA2: the bytes 21 and 01, and the dictionary as a small float.
type xzBlock struct {
	dictionary int64
	sized      bool // so that threads can take a block each
	filtered   bool // by more than LZMA2
}

// firstXZBlock describes that of the stream which comes next in r, if it has any.
func firstXZBlock(r *bufio.Reader) xzBlock {
	const bothSizes, furtherFilters, largest = 0xC0, 0x03, 40
	head, _ := r.Peek(xzFrameSize + 1)
	if len(head) <= xzFrameSize || head[xzFrameSize] == 0 { // an index, so there is no block
		return xzBlock{}
	}
	head, _ = r.Peek(xzFrameSize + 4*int(head[xzFrameSize])) // all but its checksum
	header := head[xzFrameSize:]
	at := bytes.LastIndex(header, []byte{0x21, 0x01})
	if at < 0 || at+2 >= len(header) {
		return xzBlock{}
	}
	flags := header[1]
	size := min(header[at+2], largest)
	return xzBlock{
		dictionary: int64(2|size&1) << (size/2 + 11),
		sized:      flags&bothSizes == bothSizes,
		filtered:   flags&furtherFilters != 0,
	}
}

// xzStreams reads an input as it is, and takes memory for the dictionary of each stream.
type xzStreams struct {
	in     *input
	within bool   // a stream
	recent []byte // its latest bytes, as many as a footer has

	// What followed some footer is no stream. Only the decoder knows whether that
	// footer was real, or text which would not compress.
	junk bool
}

func (s *xzStreams) Read(p []byte) (int, error) {
	if err := s.checkStart(); err != nil {
		return 0, err
	}
	return s.in.readScanned(p, s.scan)
}

// checkStart looks at what comes after a footer and its padding.
func (s *xzStreams) checkStart() error {
	if s.within {
		return nil
	}
	if head, err := s.in.Peek(1); err != nil || head[0] == 0 {
		return err
	}
	s.within = true
	if !startsXZ(s.in.Reader) {
		s.junk = true
		return nil
	}
	dictionary := firstXZBlock(s.in.Reader).dictionary
	return s.in.allowWindow(dictionary, dictionary+toolMemory)
}

// scan returns how many of the next bytes may pass before a stream could start.
func (s *xzStreams) scan(packed []byte) int {
	if !s.within {
		return len(packed) - len(bytes.TrimLeft(packed, "\x00"))
	}
	// It stops wherever a footer might end, even one that began in an earlier read.
	n := len(packed)
	if at := bytes.Index(packed, []byte(xzEnd)); at >= 0 {
		n = at + len(xzEnd)
	}
	if bytes.HasPrefix(packed, []byte(xzEnd[1:])) {
		n = 1
	}
	s.recent = append(s.recent, packed[max(n-xzFrameSize, 0):n]...)
	s.recent = s.recent[max(len(s.recent)-xzFrameSize, 0):]
	s.within = !isXZFooter(s.recent)
	return n
}

func isXZFooter(b []byte) bool {
	if len(b) != xzFrameSize || !bytes.HasSuffix(b, []byte(xzEnd)) {
		return false
	}
	return binary.LittleEndian.Uint32(b) == crc32.ChecksumIEEE(b[4:xzFrameSize-len(xzEnd)])
}
