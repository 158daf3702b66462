// Package runfile keeps all the sorted runs of one task in one file, in which any key
// range of any run can be found without reading the rest.
//
// A run is cut into segments of whole lines, and an index says where each starts:
//
//	file     | segment … | margin … | entry … |
//	segment  | stored size (4) | text size (4) | a run of package codec |
//	entry    | offset (8) | CRC-32 of the offset and the entry's number (4) |
//
// A segment's first line has a block to itself, so a binary search decodes little. A
// margin, text that belongs below the sorted lines, is a run of package codec too.
package runfile

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
)

const (
	prefixSize = 8
	entrySize  = 12
)

// A Layout says what is where in a file.
type Layout struct {
	Runs    []Span // of segments, by number
	Margins []Span // of bytes
	Index   int64  // its offset
	Largest int    // the most text that a segment has
}

// A Span runs from Start to just before End.
type Span struct{ Start, End int64 }

// A Writer makes a file.
type Writer struct {
	draft     *workdir.Draft
	chooser   *effort.Chooser
	delimiter byte
	segment   int // how much text makes one

	layout  Layout
	offsets []int64 // of the segments
	sizes   []int   // of their text
	buffer  []byte
}

// NewWriter returns a Writer whose segments have about so much text each.
func NewWriter(draft *workdir.Draft, chooser *effort.Chooser, delimiter byte, segment int) *Writer {
	return &Writer{draft: draft, chooser: chooser, delimiter: delimiter, segment: segment}
}

// AddRun stores the whole lines that write writes.
func (w *Writer) AddRun(write func(io.Writer) error) error {
	start := len(w.offsets)
	err := write(w)
	w.layout.Runs = append(w.layout.Runs, Span{int64(start), int64(len(w.offsets))})
	return err
}

// Pack appends lines to dst as segments. It makes a Writer an emit.Packer, so that the
// engine's workers share the compression.
func (w *Writer) Pack(dst, lines []byte) []byte {
	for len(lines) > 0 {
		size := len(lines)
		if size > w.segment+w.segment/2 {
			size = w.segment + bytes.IndexByte(lines[w.segment:], w.delimiter) + 1
		}
		dst = w.appendSegment(dst, lines[:size])
		lines = lines[size:]
	}
	return dst
}

func (w *Writer) appendSegment(dst, lines []byte) []byte {
	start := len(dst)
	out := bytes.NewBuffer(append(dst, make([]byte, prefixSize)...))
	run := runio.NewWriter(out, w.chooser, w.delimiter)
	first := bytes.IndexByte(lines, w.delimiter) + 1
	// A Buffer takes all.
	_, _ = run.Write(lines[:first])
	_, _ = run.Write(lines[first:])
	_ = run.Close()
	dst = out.Bytes()
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start))
	binary.LittleEndian.PutUint32(dst[start+4:], uint32(len(lines)))
	return dst
}

// WritePacked adds segments from Pack to the current run.
func (w *Writer) WritePacked(packed []byte) error {
	for at := 0; at < len(packed); at += int(binary.LittleEndian.Uint32(packed[at:])) {
		size := int(binary.LittleEndian.Uint32(packed[at+4:]))
		w.offsets = append(w.offsets, w.draft.Size()+int64(at))
		w.sizes = append(w.sizes, size)
		w.layout.Largest = max(w.layout.Largest, size)
	}
	_, err := w.draft.Write(packed)
	return err
}

func (w *Writer) Write(lines []byte) (int, error) {
	w.buffer = w.Pack(w.buffer[:0], lines)
	if err := w.WritePacked(w.buffer); err != nil {
		return 0, err
	}
	return len(lines), nil
}

// AddMargin stores the text that write writes. It comes after all runs.
func (w *Writer) AddMargin(write func(io.Writer) error) error {
	start := w.draft.Size()
	run := runio.NewWriter(w.draft, w.chooser, w.delimiter)
	if err := write(run); err != nil {
		return err
	}
	err := run.Close()
	w.layout.Margins = append(w.layout.Margins, Span{start, w.draft.Size()})
	return err
}

// Finish writes the index.
func (w *Writer) Finish() (Layout, error) {
	w.layout.Index = w.draft.Size()
	var index []byte
	for number, offset := range w.offsets {
		index = binary.LittleEndian.AppendUint64(index, uint64(offset))
		index = binary.LittleEndian.AppendUint32(index, entrySum(offset, int64(number)))
	}
	_, err := w.draft.Write(index)
	return w.layout, err
}

func entrySum(offset, number int64) uint32 {
	both := binary.LittleEndian.AppendUint64(nil, uint64(offset))
	return crc32.ChecksumIEEE(binary.LittleEndian.AppendUint64(both, uint64(number)))
}

// TextSize returns that of all runs.
func (w *Writer) TextSize() (total int64) {
	for _, size := range w.sizes {
		total += int64(size)
	}
	return total
}
