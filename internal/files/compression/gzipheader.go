package compression

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/gzip"
)

// A gzip member's header, by RFC 1952, is ten bytes and then what the flags in the
// fourth call for, in this order.
const (
	gzipFixedSize = 10

	hasExtra      = 1 << 2 // two bytes of length, and subfields
	hasName       = 1 << 3 // up to a NUL
	hasComment    = 1 << 4 // likewise
	hasChecksum   = 1 << 1 // two bytes of the CRC-32 of all before
	reservedFlags = 7 << 5
)

// skipGzipHeader stands in for the library's, which refuses a name or a comment
// of more than 511 bytes.
func skipGzipHeader(r *bufio.Reader) error {
	sum := crc32.NewIEEE()
	summed := io.TeeReader(r, sum)
	fixed, err := appendFull(nil, summed, gzipFixedSize)
	if err != nil {
		return err
	}
	flags := fixed[len(gzipMagic)]
	if string(fixed[:len(gzipMagic)]) != gzipMagic || flags&reservedFlags != 0 {
		return gzip.ErrHeader
	}
	if flags&hasExtra != 0 {
		length, err := appendFull(nil, summed, 2)
		if err != nil {
			return err
		}
		if _, err := io.CopyN(sum, r, int64(binary.LittleEndian.Uint16(length))); err != nil {
			return err
		}
	}
	for _, flag := range []byte{hasName, hasComment} {
		if flags&flag == 0 {
			continue
		}
		if err := skipString(r, sum); err != nil {
			return err
		}
	}
	if flags&hasChecksum == 0 {
		return nil
	}
	stored, err := appendFull(nil, r, 2)
	if err == nil && binary.LittleEndian.Uint16(stored) != uint16(sum.Sum32()) {
		return gzip.ErrHeader
	}
	return err
}

func skipString(r *bufio.Reader, sum io.Writer) error {
	for {
		text, err := r.ReadSlice(0)
		_, _ = sum.Write(text) // a hash takes all
		if err != bufio.ErrBufferFull {
			return err
		}
	}
}

// A BGZF block is a member whose extra field starts with the subfield BC, which
// holds the member's size less one.
const (
	bgzfHeaderSize = 18
	bgzfBlockLimit = 64 << 10 // of both its text and its size
)

// peekBGZFSize returns the size of the BGZF block that comes next in r, or 0.
func peekBGZFSize(r *bufio.Reader) int {
	const trailerSize = 8
	head, _ := r.Peek(bgzfHeaderSize) // no member is shorter
	if len(head) < bgzfHeaderSize || string(head[:4]) != gzipMagic+"\x04" || string(head[12:16]) != "BC\x02\x00" {
		return 0
	}
	size := int(binary.LittleEndian.Uint16(head[16:])) + 1
	if size < bgzfHeaderSize+trailerSize {
		return 0
	}
	return size
}
