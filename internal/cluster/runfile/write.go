// Package runfile stores all the sorted runs of one task in one file, with an index that finds any key range
// of a run in one or two reads.
//
// A run is cut into segments of whole lines, and is followed by its index, which is divided into pages:
//
//	file     | run … | trailer … |
//	run      | segment … | page … |
//	segment  | size of the rest (4) | a run of package codec |
//	page     | entry … | CRC-32 (4) |
//
// An index entry holds a segment's position and its first line. The file has no index of the pages. Instead,
// the process that chooses the key ranges is given the first line of each page, and records in the Layout
// which range each page starts in.
//
// A trailer is text that goes after the sorted lines in the output, such as a footer. It is also stored as a
// run of package codec.
package runfile

import (
	"bytes"
	"encoding/binary"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
)

// prefixSize is the size of the length field that starts a segment.
const prefixSize = 4

// MaxSegmentSize is the largest segmentSize that should be passed to NewWriter.
const MaxSegmentSize = 256 << 10

// A Layout says where the runs and trailers are in a file.
type Layout struct {
	Runs           []Run
	Trailers       []Extent
	LargestSegment int // the size of the largest segment's text
}

// A Run says where the index pages of one run are.
type Run struct {
	Pages  []int64 // the offset of each page, followed by the end of the last page
	Ranges []int   // the range in which each page after the first starts; see Layout.Locate
}

// An Extent is the part of a file from offset Start up to, but not including, End.
type Extent struct{ Start, End int64 }

// A Draft is a file that is being written.
type Draft interface {
	io.Writer
	io.ReaderAt
	Size() int64
}

// A Writer writes a file of runs and trailers.
type Writer struct {
	file        File
	draft       Draft
	chooser     *effort.Chooser
	segmentSize int // the target size of a segment's text

	index      indexer // the index of the current run
	pageStarts []Bound
	textSize   int64 // the total text in the finished runs
	buffer     []byte
}

// NewWriter returns a Writer to draft. number is the file's number within the job, and segmentSize is about
// how much text each segment should hold.
func NewWriter(draft Draft, number int, chooser *effort.Chooser, delimiter byte, segmentSize int) *Writer {
	return &Writer{file: File{ReaderAt: draft, Number: number, Delimiter: delimiter}, draft: draft, chooser: chooser, segmentSize: segmentSize}
}

// AddRun adds a run. It calls write, which must write the run's text in whole lines.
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

// Pack compresses lines into segments for WritePacked, and appends them to dst. It implements emit.Packer,
// which lets the engine's workers compress in parallel.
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

// appendSegment appends one segment to dst. Before the segment it puts a header with the data for the index
// entry, which WritePacked strips off:
//
//	| text size (4) | first line's size (4) | first line with the delimiter, or nothing |
func (w *Writer) appendSegment(dst, lines []byte) []byte {
	kept := bytes.IndexByte(lines[:min(len(lines), maxIndexedLine)], w.file.Delimiter) + 1
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(lines)))
	dst = binary.LittleEndian.AppendUint32(dst, uint32(kept))
	dst = append(dst, lines[:kept]...)

	start := len(dst)
	out := bytes.NewBuffer(append(dst, make([]byte, prefixSize)...))
	run := runio.NewWriter(out, w.chooser, w.file.Delimiter)
	_, _ = run.Write(lines) // writing to a bytes.Buffer cannot fail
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

// AddTrailer adds a trailer, whose text is written by write. Trailers must be added after all runs.
func (w *Writer) AddTrailer(write func(io.Writer) error) error {
	start := w.draft.Size()
	run := runio.NewWriter(w.draft, w.chooser, w.file.Delimiter)
	if err := write(run); err != nil {
		return err
	}
	err := run.Close()
	w.file.Trailers = append(w.file.Trailers, Extent{start, w.draft.Size()})
	return err
}

// Layout returns the layout of the finished file, and the first lines of its index pages, which Layout.Locate
// needs.
func (w *Writer) Layout() (_ Layout, pageStarts []Bound) { return w.file.Layout, w.pageStarts }
