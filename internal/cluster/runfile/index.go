package runfile

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/smoothsort/smoothsort/codec"
)

// An entry is the index entry of a segment. In a page it is stored as four uvarints and the segment's first
// line:
//
//	| start | end - start | text size | 0, or 1 + the line's length | line |
type entry struct {
	Extent           // where the segment is in the file
	textSize  int64  // the size of the segment's uncompressed text
	firstLine []byte // without the delimiter; nil if the line was too long to store
}

const (
	pageEntries    = 512 // gives the largest jobs about as many pages as samples
	maxIndexedLine = 64 << 10
	sumSize        = 4
)

// An indexer collects the index of one run.
type indexer struct {
	pages      [][]byte
	entries    int     // the number of entries in the last page
	pageStarts []Bound // the first line of each page but the first
	textSize   int64
	lineBytes  int64 // the total size of the first lines stored in entries
}

// add adds the entry for a run's next segment. The index stays in memory until the run ends, so first lines
// are stored only while they total at most 1 MiB plus 1/32 of the run's text.
func (x *indexer) add(e entry) {
	const allowance, textPerLineByte = 1 << 20, 32
	x.textSize += e.textSize
	if x.lineBytes+int64(len(e.firstLine)) > allowance+x.textSize/textPerLineByte {
		e.firstLine = nil
	}
	x.lineBytes += int64(len(e.firstLine))

	switch {
	case len(x.pages) == 0:
		x.startPage()
	case x.entries >= pageEntries && e.firstLine != nil:
		x.startPage()
		x.pageStarts = append(x.pageStarts, Bound{Line: string(e.firstLine), Segment: e.Start})
	}
	last := &x.pages[len(x.pages)-1]
	*last = e.append(*last)
	x.entries++
}

func (x *indexer) startPage() {
	x.pages = append(x.pages, nil)
	x.entries = 0
}

func (e entry) append(page []byte) []byte {
	var length int64
	if e.firstLine != nil {
		length = 1 + int64(len(e.firstLine))
	}
	for _, n := range []int64{e.Start, e.End - e.Start, e.textSize, length} {
		page = binary.AppendUvarint(page, uint64(n))
	}
	return append(page, e.firstLine...)
}

func appendChecksum(page []byte) []byte {
	return binary.LittleEndian.AppendUint32(page, crc32.ChecksumIEEE(page))
}

// parsePage verifies the checksum that ends a stored page, and returns the page's entries. A valid page has
// at least one.
func parsePage(stored []byte) (entries []entry, err error) {
	if len(stored) <= sumSize {
		return nil, codec.ErrCorrupt
	}
	page := stored[:len(stored)-sumSize]
	if binary.LittleEndian.Uint32(stored[len(page):]) != crc32.ChecksumIEEE(page) {
		return nil, codec.ErrCorrupt
	}
	for len(page) > 0 {
		var fields [4]int64
		for i := range fields {
			n, size := binary.Uvarint(page)
			if size <= 0 || int64(n) < 0 {
				return nil, codec.ErrCorrupt
			}
			fields[i], page = int64(n), page[size:]
		}
		start, size, text, length := fields[0], fields[1], fields[2], fields[3]-1
		e := entry{Extent: Extent{start, start + size}, textSize: text}
		if length > int64(len(page)) {
			return nil, codec.ErrCorrupt
		}
		if length >= 0 {
			e.firstLine, page = page[:length], page[length:]
		}
		entries = append(entries, e)
	}
	return entries, nil
}
