package compression

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/smoothsort/smoothsort/internal/format"
)

// A gzip member's header (RFC 1952) is ten fixed bytes, followed by the optional fields that the flags in the
// fourth byte select, in the order listed here.
const (
	gzipFixedSize = 10

	hasExtra      = 1 << 2 // a two-byte length, then subfields
	hasName       = 1 << 3 // a NUL-terminated string
	hasComment    = 1 << 4 // a NUL-terminated string
	hasChecksum   = 1 << 1 // the low two bytes of the CRC-32 of the header so far
	reservedFlags = 7 << 5
)

// skipGzipHeader validates and skips a member's header. The library's own parser is not used, because it
// rejects a name or a comment of more than 511 bytes.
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
		_, _ = sum.Write(text) // writing to a hash cannot fail
		if err != bufio.ErrBufferFull {
			return err
		}
	}
}

// A BGZF block is a gzip member whose extra field starts with the subfield "BC", which holds the size of the
// member minus one.
const (
	bgzfHeaderSize = 18
	bgzfBlockLimit = 64 << 10 // the largest size of a block, both compressed and uncompressed
)

// peekBGZFSize returns the compressed size of the BGZF block that comes next in r, or 0 if none does.
func peekBGZFSize(r format.Peeker) int {
	const trailerSize = 8
	head, _ := r.Peek(bgzfHeaderSize) // every gzip member is at least this long
	if len(head) < bgzfHeaderSize || string(head[:4]) != gzipMagic+"\x04" || string(head[12:16]) != "BC\x02\x00" {
		return 0
	}
	size := int(binary.LittleEndian.Uint16(head[16:])) + 1
	if size < bgzfHeaderSize+trailerSize {
		return 0
	}
	return size
}
