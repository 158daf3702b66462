package compression

import (
	"github.com/smoothsort/smoothsort/internal/format"
)

// A bzip2 stream consists of the magic, a level digit, blocks, an end mark and a checksum. Only the end of
// the stream is padded to a byte boundary, so the marks may start at any bit.
const (
	bzip2Magic        = "BZh"
	bzip2BlockMark    = "1AY&SY"
	bzip2EndMark      = "\x17\x72\x45\x38\x50\x90"
	bzip2ChecksumSize = 4
)

// startsBzip2 reports whether a bzip2 stream comes next in r. It also checks the level and the first mark,
// because plain text could well start with "BZh".
func startsBzip2(r format.Peeker) bool {
	if !format.StartsWith(r, bzip2Magic) {
		return false
	}
	head, _ := r.Peek(4)
	if len(head) < 4 || head[3] < '1' || head[3] > '9' {
		return false
	}
	start := string(head)
	return format.StartsWith(r, start+bzip2BlockMark) || format.StartsWith(r, start+bzip2EndMark)
}

// bzip2Streams passes the compressed bytes of an input through unchanged, and checks what follows each
// stream. The library would reject zero padding, and report trailing junk as corrupt data.
//
// The end mark occurs by chance about once in 35 TB of compressed data, and the input is then rejected.
type bzip2Streams struct {
	in         *input
	recentBits uint64 // the last 64 bits that were read
	sawEndMark bool   // the current stream's end mark has been read
	bytesLeft  int    // how many bytes of the stream remain after the end mark
}

func (s *bzip2Streams) Read(p []byte) (int, error) {
	if s.sawEndMark && s.bytesLeft == 0 {
		if err := s.in.checkNextStreamOrPadding(startsBzip2); err != nil {
			return 0, err
		}
		s.sawEndMark = false
	}
	return s.in.readScanned(p, s.scan)
}

// scan returns how many leading bytes of compressed can be passed on. It stops at the end mark and at the end
// of the stream, so that Read can check what follows.
func (s *bzip2Streams) scan(compressed []byte) int {
	if s.sawEndMark {
		n := min(len(compressed), s.bytesLeft)
		s.bytesLeft -= n
		return n
	}
	recent, n := s.recentBits, len(compressed)
	for i, b := range compressed {
		mayEnd := beforeBzip2End[byte(recent)]
		recent = recent<<8 | uint64(b)
		if mayEnd && hasBzip2End(recent) {
			s.sawEndMark = true
			s.bytesLeft = bzip2ChecksumSize // the checksum and padding end 4 bytes on, whatever the bit offset
			n = i + 1
			break
		}
	}
	s.recentBits = recent
	return n
}

const bzip2EndBits = 0x177245385090 // bzip2EndMark as a number

// beforeBzip2End is true for the eight values that can precede the byte in which the end mark ends, one for
// each bit offset. It lets scan skip most calls of hasBzip2End.
var beforeBzip2End = func() (table [256]bool) {
	for bits := 1; bits <= 8; bits++ {
		table[byte(uint64(bzip2EndBits)>>bits)] = true
	}
	return table
}()

// hasBzip2End reports whether bits contains an end mark that ends within its lowest byte.
func hasBzip2End(bits uint64) bool {
	const mask = 1<<48 - 1
	for range 8 {
		if bits&mask == bzip2EndBits {
			return true
		}
		bits >>= 1
	}
	return false
}
