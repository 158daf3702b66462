package compression

import (
	"bufio"

	"github.com/smoothsort/smoothsort/internal/format"
)

// A bzip2 stream is its magic, a level, blocks, and an end mark with a checksum. It is
// padded to whole bytes only after that, so the marks may start at any bit.
const (
	bzip2Magic        = "BZh"
	bzip2BlockMark    = "1AY&SY"
	bzip2EndMark      = "\x17\x72\x45\x38\x50\x90"
	bzip2ChecksumSize = 4
)

// startsBzip2 asks for more than the magic, with which text may well start.
func startsBzip2(r *bufio.Reader) bool {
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

// bzip2Streams reads an input's streams as they are, and judges what follows each. The library
// would refuse padding, and the program would drop junk, and any streams after it, and succeed.
//
// The end mark comes by chance once in 35 TB of compressed data, which is then refused.
type bzip2Streams struct {
	in         *input
	recentBits uint64 // the latest bits
	sawEndMark bool   // the end mark has come
	bytesLeft  int    // the stream's bytes after that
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

// scan returns how many of the next bytes may pass before the stream's end is checked.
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
			s.bytesLeft = bzip2ChecksumSize // with the padding, wherever in this byte the mark ends
			n = i + 1
			break
		}
	}
	s.recentBits = recent
	return n
}

const bzip2EndBits = 0x177245385090 // bzip2EndMark

// beforeBzip2End has the eight bytes that can come before the one in which the mark ends.
var beforeBzip2End = func() (table [256]bool) {
	for bits := 1; bits <= 8; bits++ {
		table[byte(uint64(bzip2EndBits)>>bits)] = true
	}
	return table
}()

// hasBzip2End reports whether the end mark ends within the lowest byte of some bits.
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
