// Package runfile keeps all the sorted runs of one task in one file, in which any key
// range of any run is found by one read or two.
//
// A run is cut into segments of whole lines. An index follows it, in pages:
//
//	file     | run … | margin … |
//	run      | segment … | page … |
//	segment  | size of the rest (4) | a run of package codec |
//	page     | entry … | CRC-32 (4) |
//
// An entry has a segment's place and its first line. The level above that is not in the file:
// whoever chooses the ranges gets the line that starts each page, and puts into the Layout
// only which range that falls in. A margin, text that belongs below the sorted lines, is a
// run of package codec too.
package runfile

import (
	"bytes"
	"encoding/binary"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
)

const prefixSize = 4

// MaxSegmentSize is the most text that a Writer should be asked to put into one.
const MaxSegmentSize = 256 << 10

// A Layout says what is where in a file.
type Layout struct {
	Runs           []Run
	Margins        []Extent
	LargestSegment int // the most text that a segment has
}

// A Run says where the index of one is.
type Run struct {
	Pages  []int64 // where each starts, and the last ends
	Ranges []int   // in which each but the first starts; see Layout.Locate
}

// A Extent is the bytes from Start to just before End.
type Extent struct{ Start, End int64 }

// A Draft is a file that is being written.
type Draft interface {
	io.Writer
	io.ReaderAt
	Size() int64
}

// A Writer makes a file.
type Writer struct {
	file        File
	draft       Draft
	chooser     *effort.Chooser
	segmentSize int // how much text makes one

	index      indexer // of the current run
	pageStarts []Bound
	textSize   int64 // of the runs before that
	buffer     []byte
}

// NewWriter returns a Writer of the file of some number, whose segments have about so much text each.
func NewWriter(draft Draft, number int, chooser *effort.Chooser, delimiter byte, segmentSize int) *Writer {
	return &Writer{file: File{ReaderAt: draft, Number: number, Delimiter: delimiter}, draft: draft, chooser: chooser, segmentSize: segmentSize}
}

// AddRun stores the whole lines that write writes.
func (w *Writer) AddRun(write func(io.Writer) error) error {
	w.index = indexer{}
	if err := write(w); err != nil || w.index.pages == nil {
		return err
	}
	run := Run{Pages: []int64{w.draft.Size()}}
	for _, page := range w.index.pages {
		if _, err := w.draft.Write(appendChecksum(page)); err != nil {
			return err
		}
		run.Pages = append(run.Pages, w.draft.Size())
	}
	for _, start := range w.index.pageStarts {
		start.File = w.file.Number
		w.pageStarts = append(w.pageStarts, start)
	}
	w.file.Runs = append(w.file.Runs, run)
	w.textSize += w.index.textSize
	return nil
}

// Pack appends lines to dst as segments. It makes a Writer an emit.Packer, so that the
// engine's workers share the compression.
func (w *Writer) Pack(dst, lines []byte) []byte {
	for len(lines) > 0 {
		size := len(lines)
		if size > w.segmentSize+w.segmentSize/2 {
			size = w.segmentSize + bytes.IndexByte(lines[w.segmentSize:], w.file.Delimiter) + 1
		}
		dst = w.appendSegment(dst, lines[:size])
		lines = lines[size:]
	}
	return dst
}

// appendSegment puts before a segment what its entry needs, and the file does not get:
//
//	| size of its text (4) | size of the next (4) | its first line with the delimiter, or nothing |
func (w *Writer) appendSegment(dst, lines []byte) []byte {
	kept := bytes.IndexByte(lines[:min(len(lines), maxIndexedLine)], w.file.Delimiter) + 1
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(lines)))
	dst = binary.LittleEndian.AppendUint32(dst, uint32(kept))
	dst = append(dst, lines[:kept]...)

	start := len(dst)
	out := bytes.NewBuffer(append(dst, make([]byte, prefixSize)...))
	run := runio.NewWriter(out, w.chooser, w.file.Delimiter)
	_, _ = run.Write(lines) // a Buffer takes all
	_ = run.Close()
	dst = out.Bytes()
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-prefixSize))
	return dst
}

// cutSegment is the reverse of appendSegment. It leaves the entry's Extent to the caller.
func cutSegment(packed []byte) (e entry, segment, rest []byte) {
	e.textSize = int64(binary.LittleEndian.Uint32(packed))
	kept := int(binary.LittleEndian.Uint32(packed[4:]))
	packed = packed[8:]
	if kept > 0 {
		e.firstLine = packed[:kept-1]
	}
	packed = packed[kept:]
	size := prefixSize + int(binary.LittleEndian.Uint32(packed))
	return e, packed[:size], packed[size:]
}

// WritePacked adds segments from Pack to the current run.
func (w *Writer) WritePacked(packed []byte) error {
	for len(packed) > 0 {
		e, segment, rest := cutSegment(packed)
		e.Start = w.draft.Size()
		if _, err := w.draft.Write(segment); err != nil {
			return err
		}
		e.End = w.draft.Size()
		w.index.add(e)
		w.file.LargestSegment = max(w.file.LargestSegment, int(e.textSize))
		packed = rest
	}
	return nil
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
	run := runio.NewWriter(w.draft, w.chooser, w.file.Delimiter)
	if err := write(run); err != nil {
		return err
	}
	err := run.Close()
	w.file.Margins = append(w.file.Margins, Extent{start, w.draft.Size()})
	return err
}

// Layout returns that of the finished file, and the heads of its pages, for Layout.Locate.
func (w *Writer) Layout() (_ Layout, pageStarts []Bound) { return w.file.Layout, w.pageStarts }
