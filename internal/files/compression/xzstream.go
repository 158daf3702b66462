package compression

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"github.com/smoothsort/smoothsort/internal/format"
)

// By "The .xz File Format", a stream is a header, blocks, an index and a footer, and zeros
// may follow it. A footer is a CRC-32 of its next six bytes, and xzFooterMagic.
const (
	xzMagic       = "\xFD7zXZ\x00"
	xzFooterMagic = "YZ"
	xzHeaderSize  = 12 // of the header, and of the footer
)

func startsXZ(r *bufio.Reader) bool { return format.StartsWith(r, xzMagic) }

// An xzBlock is what a block's header says. That is its size, flags, up to two sizes, and its
// filters, of which the last is LZMA2: the bytes 21 and 01, and the dictionary as a small float.
type xzBlock struct {
	dictionarySize  int64
	hasSizes        bool // so that threads can take a block each
	hasExtraFilters bool // by more than LZMA2
}

// firstXZBlock describes that of the stream which comes next in r, if it has any.
func firstXZBlock(r *bufio.Reader) xzBlock {
	const bothSizes, extraFilters, maxDictionaryCode = 0xC0, 0x03, 40
	head, _ := r.Peek(xzHeaderSize + 1)
	if len(head) <= xzHeaderSize || head[xzHeaderSize] == 0 { // an index, so there is no block
		return xzBlock{}
	}
	head, _ = r.Peek(xzHeaderSize + 4*int(head[xzHeaderSize])) // all but its checksum
	header := head[xzHeaderSize:]
	at := bytes.LastIndex(header, []byte{0x21, 0x01})
	if at < 0 || at+2 >= len(header) {
		return xzBlock{}
	}
	flags := header[1]
	size := min(header[at+2], maxDictionaryCode)
	return xzBlock{
		dictionarySize:  int64(2|size&1) << (size/2 + 11),
		hasSizes:        flags&bothSizes == bothSizes,
		hasExtraFilters: flags&extraFilters != 0,
	}
}

// xzStreams reads an input as it is, and takes memory for the dictionary of each stream.
type xzStreams struct {
	in       *input
	inStream bool   // a stream
	recent   []byte // its latest bytes, as many as a footer has

	// What followed some footer is no stream. Only the decoder knows whether that
	// footer was real, or text which would not compress.
	sawJunk bool
}

func (s *xzStreams) Read(p []byte) (int, error) {
	if err := s.checkStart(); err != nil {
		return 0, err
	}
	return s.in.readScanned(p, s.scan)
}

// checkStart looks at what comes after a footer and its padding.
func (s *xzStreams) checkStart() error {
	if s.inStream {
		return nil
	}
	if head, err := s.in.Peek(1); err != nil || head[0] == 0 {
		return err
	}
	s.inStream = true
	if !startsXZ(s.in.Reader) {
		s.sawJunk = true
		return nil
	}
	dictionary := firstXZBlock(s.in.Reader).dictionarySize
	return s.in.reserveWindow(dictionary, dictionary+toolMemory)
}

// scan returns how many of the next bytes may pass before a stream could start.
func (s *xzStreams) scan(compressed []byte) int {
	if !s.inStream {
		return len(compressed) - len(bytes.TrimLeft(compressed, "\x00"))
	}
	// It stops wherever a footer might end, even one that began in an earlier read.
	n := len(compressed)
	if at := bytes.Index(compressed, []byte(xzFooterMagic)); at >= 0 {
		n = at + len(xzFooterMagic)
	}
	if bytes.HasPrefix(compressed, []byte(xzFooterMagic[1:])) {
		n = 1
	}
	s.recent = append(s.recent, compressed[max(n-xzHeaderSize, 0):n]...)
	s.recent = s.recent[max(len(s.recent)-xzHeaderSize, 0):]
	s.inStream = !isXZFooter(s.recent)
	return n
}

func isXZFooter(b []byte) bool {
	if len(b) != xzHeaderSize || !bytes.HasSuffix(b, []byte(xzFooterMagic)) {
		return false
	}
	return binary.LittleEndian.Uint32(b) == crc32.ChecksumIEEE(b[4:xzHeaderSize-len(xzFooterMagic)])
}
