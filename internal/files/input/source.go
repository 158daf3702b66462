package input

import (
	"cmp"
	"io"
	"io/fs"
	"math"
	"os"
	"time"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/files/shared"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/pipe"
)

// A source is the reader of raw bytes below a Stream's layers. Once it has ended it is not read
// again, because a terminal would wait for a second end of file.
type source struct {
	set    *Set
	name   string
	reader io.Reader
	close  func() error // nil if the reader is the caller's

	file          *os.File // the reader, if it is a file
	lastReadShort bool     // the latest read got less than it asked for
	total         int64    // how many bytes have been read
	rewound       int64    // how many of those bytes will be read again after a seek
	err           error

	info     fs.FileInfo // at the time that the file was opened; nil if the reader is not a file
	start    int64       // its offset at that time; standard input may have been read from before
	byOffset io.ReaderAt // nil unless it is a regular file that was opened by its path

	restorePipeSize func() // nil unless widenPipe has enlarged the pipe
	ahead           readAhead
}

func (s *source) Read(p []byte) (n int, _ error) {
	if s.err != nil {
		return 0, s.err
	}
	if s.err = s.set.ctx.Err(); s.err != nil {
		return 0, s.err
	}
	if s.ahead.hasResult() {
		n, s.err = s.ahead.Read(p)
	} else {
		n, s.err = lineio.Read(s.reader, p)
	}
	if s.err != nil && s.err != io.EOF {
		s.err = cmp.Or(s.set.ctx.Err(), fault.Read(s.name, s.err))
	}
	if s.total < pipe.WidenAfter && s.total+int64(n) >= pipe.WidenAfter {
		s.widenPipe()
	}
	s.advance(int64(n))
	s.lastReadShort = n < len(p)
	return n, s.err
}

// advance records that the next read will start distance bytes further on. A negative distance goes
// back. Bytes that are read twice count as progress only once.
func (s *source) advance(distance int64) {
	newBytes := max(distance-s.rewound, 0)
	s.rewound += newBytes - distance
	s.total += newBytes
	s.set.config.Progress(int(newBytes))
}

// FileText implements format.FileTexter. It lets workers read the rest of a regular file by offset.
func (s *source) FileText() (format.FileText, bool) {
	if s.file == nil || !isRegular(s.info) || s.err != nil {
		return s.sharedFileText()
	}
	offset, err := s.file.Seek(0, io.SeekCurrent)
	seek := func(offset int64) error {
		if s.err = s.set.ctx.Err(); s.err != nil {
			return s.err
		}
		if _, err := s.file.Seek(offset, io.SeekStart); err != nil {
			s.err = fault.Read(s.name, err)
			return s.err
		}
		s.advance(offset - s.start - (s.total - s.rewound))
		return nil
	}
	resume := func(offset int64, _ int) error { return seek(offset) }
	return format.FileText{File: s.file, Offset: offset, End: s.size(), Advance: seek, Resume: resume}, err == nil
}

// sharedFileText returns the FileText of a file that openShared has opened. Such a file may have no descriptor
// whose offset could be set, so it is read by offset from then on.
func (s *source) sharedFileText() (format.FileText, bool) {
	if s.byOffset == nil || s.err != nil {
		return format.FileText{}, false
	}
	current := func() int64 { return s.start + s.total - s.rewound }
	seek := func(offset int64) error {
		s.reader = io.NewSectionReader(s.byOffset, offset, math.MaxInt64-offset)
		s.advance(offset - current())
		return s.set.ctx.Err()
	}
	resume := func(offset int64, _ int) error { return seek(offset) }
	return format.FileText{File: s.byOffset, Offset: current(), End: s.size(), InMerge: true, Advance: seek, Resume: resume}, true
}

// widenPipe enlarges a pipe's buffer, so that its writer can continue while we work on what we have
// read. All pipes of a user share a quota (see pipe(7)), so a job widens only one at a time.
func (s *source) widenPipe() {
	if s.file == nil || isRegular(s.info) || !s.set.hasWidePipe.CompareAndSwap(false, true) {
		return
	}
	const wideSize = 1 << 20
	restore := pipe.Widen(s.file, wideSize)
	s.restorePipeSize = func() {
		restore()
		s.set.hasWidePipe.Store(false)
	}
}

// stalled reports whether a read would probably have to wait.
func (s *source) stalled() bool {
	switch {
	case isRegular(s.info) || s.err != nil || s.ahead.hasResult():
		return false
	case s.file != nil && canPoll:
		return !readable(s.file)
	}
	return s.lastReadShort
}

func (s *source) Close() error {
	mem.Unmap(s.ahead.buffer)
	s.ahead = readAhead{}
	if s.restorePipeSize != nil {
		s.restorePipeSize()
	}
	if s.close == nil {
		return nil
	}
	return s.close()
}

// size returns the size that a regular file had when it was opened, and 0 for any other source.
func (s *source) size() int64 {
	if !isRegular(s.info) {
		return 0
	}
	return s.info.Size()
}

// modified returns a regular file's modification time, and the zero time for any other source.
func (s *source) modified() time.Time {
	if !isRegular(s.info) {
		return time.Time{}
	}
	return s.info.ModTime()
}

// openSource returns a source for src, and opens src if it is a *File. It reads nothing, and on
// Linux it does not wait for the writer of a named pipe.
func (s *Set) openSource(src io.Reader) (*source, error) {
	opened := &source{set: s, name: Name(src), reader: src, info: Stat(src), ahead: readAhead{runStart: time.Now()}}
	if f, byPath := src.(*File); !byPath {
		opened.file, _ = src.(*os.File)
		opened.start = offsetOf(opened.file)
	} else if err := opened.openPath(f.Path); err != nil {
		return nil, fault.File("open failed", f.Path, err)
	}
	return opened, nil
}

// openPath opens the file that s.info describes. The path may name another file by then, so s.info
// is replaced by that of the open file, unless it describes a named pipe.
func (s *source) openPath(path string) (err error) {
	var reader io.ReadCloser
	switch {
	case isFIFO(s.info):
		s.file, reader, err = openFIFO(s.set.ctx, path)
	case isRegular(s.info) && s.set.merging:
		reader, err = s.openShared(path)
	default:
		s.file, err = shared.OpenFile(path)
		reader, s.info = s.file, Stat(s.file)
		if isRegular(s.info) {
			s.byOffset, s.start = s.file, offsetOf(s.file)
		}
	}
	if err == nil {
		s.reader, s.close = reader, reader.Close
	}
	return err
}

// offsetOf returns the current offset of a file, or 0 if file is nil or has no offset.
func offsetOf(file *os.File) int64 {
	offset, _ := file.Seek(0, io.SeekCurrent)
	return offset
}

func isRegular(info fs.FileInfo) bool { return info != nil && info.Mode().IsRegular() }

func isFIFO(info fs.FileInfo) bool { return info != nil && info.Mode()&fs.ModeNamedPipe != 0 }
