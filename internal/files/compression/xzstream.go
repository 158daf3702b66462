package compression

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"github.com/smoothsort/smoothsort/internal/format"
)

// According to "The .xz File Format", a stream is a header, blocks, an index and a footer, and may be
// followed by zero padding. A footer is a CRC-32, the six bytes that it covers, and xzFooterMagic.
const (
	xzMagic       = "\xFD7zXZ\x00"
	xzFooterMagic = "YZ"
	xzHeaderSize  = 12 // the size of the stream header, and also of the footer
)

func startsXZ(r format.Peeker) bool { return format.StartsWith(r, xzMagic) }

// An xzBlock holds what we need from a block's header. The header has its own size, flags, up to two sizes of
// the block, and a list of filters. The last filter is LZMA2, written as the bytes 0x21 and 0x01 and then the
// dictionary size as a one-byte floating-point number.
type xzBlock struct {
	dictionarySize  int64
	hasSizes        bool // both sizes are stated, so xz can decode blocks in parallel
	hasExtraFilters bool // there are filters besides LZMA2
}

// firstXZBlock peeks at the first block of the stream that comes next in r. It returns the zero xzBlock if
// there is no block, or its header cannot be parsed.
func firstXZBlock(r format.Peeker) xzBlock {
	const bothSizes, extraFilters, maxDictionaryCode = 0xC0, 0x03, 40
	head, _ := r.Peek(xzHeaderSize + 1)
	if len(head) <= xzHeaderSize || head[xzHeaderSize] == 0 { // a zero starts the index, so there is no block
		return xzBlock{}
	}
	head, _ = r.Peek(xzHeaderSize + 4*int(head[xzHeaderSize])) // the block header without its checksum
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

// xzStreams passes the compressed bytes of an input through unchanged. At the start of each stream, it
// reserves memory for the stream's dictionary.
type xzStreams struct {
	in       *input
	inStream bool   // false before the first stream, and after each footer
	recent   []byte // the last bytes of the stream so far, up to the size of a footer

	// sawJunk is set if a footer was followed by something other than a stream. That is an error only if the
	// decoder fails too, because the apparent footer may be incompressible text that xz stored as it is.
	sawJunk bool
}

func (s *xzStreams) Read(p []byte) (int, error) {
	if err := s.checkStart(); err != nil {
		return 0, err
	}
	return s.in.readScanned(p, s.scan)
}

// checkStart examines the next bytes if they come between streams and are not padding. It reserves memory if
// a stream starts there, and sets sawJunk otherwise.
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

// scan returns how many leading bytes of compressed can be passed on before a new stream could start.
func (s *xzStreams) scan(compressed []byte) int {
	if !s.inStream {
		return len(compressed) - len(bytes.TrimLeft(compressed, "\x00"))
	}
	// Stop wherever a footer might end, including a footer that began in an earlier read.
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
