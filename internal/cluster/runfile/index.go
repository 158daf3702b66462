package runfile

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/smoothsort/smoothsort/codec"
)

// An entry describes a segment. In a page it is four uvarints and the line:
//
//	| start | end - start | text | 0, or 1 + the line's length | line |
type entry struct {
	Span        // of the segment's bytes
	text int64  // its size
	line []byte // its first, without the delimiter; nil if that was too long to keep
}

const (
	pageEntries = 512 // so that there are about as many pages as samples where a job is largest
	longestKept = 64 << 10
	sumSize     = 4
)

// An indexer collects the index of one run.
type indexer struct {
	pages   [][]byte
	entries int     // in the last page
	heads   []Bound // the first line of each page but the first
	text    int64
	kept    int64 // of that, in entries
}

// add takes a run's next segment. The index is held until the run ends, so lines are kept
// only while they are a small part of it.
func (x *indexer) add(e entry) {
	const free, share = 1 << 20, 32
	x.text += e.text
	if x.kept+int64(len(e.line)) > free+x.text/share {
		e.line = nil
	}
	x.kept += int64(len(e.line))

	switch {
	case len(x.pages) == 0:
		x.startPage()
	case x.entries >= pageEntries && e.line != nil:
		x.startPage()
		x.heads = append(x.heads, Bound{Line: string(e.line), Segment: e.Start})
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
	if e.line != nil {
		length = 1 + int64(len(e.line))
	}
	for _, n := range []int64{e.Start, e.End - e.Start, e.text, length} {
		page = binary.AppendUvarint(page, uint64(n))
	}
	return append(page, e.line...)
}

func seal(page []byte) []byte {
	return binary.LittleEndian.AppendUint32(page, crc32.ChecksumIEEE(page))
}

// parsePage returns the entries of a sealed page, of which there is at least one.
func parsePage(sealed []byte) (entries []entry, err error) {
	if len(sealed) <= sumSize {
		return nil, codec.ErrCorrupt
	}
	page := sealed[:len(sealed)-sumSize]
	if binary.LittleEndian.Uint32(sealed[len(page):]) != crc32.ChecksumIEEE(page) {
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
		e := entry{Span: Span{start, start + size}, text: text}
		if length > int64(len(page)) {
			return nil, codec.ErrCorrupt
		}
		if length >= 0 {
			e.line, page = page[:length], page[length:]
		}
		entries = append(entries, e)
	}
	return entries, nil
}
