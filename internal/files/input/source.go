package input

import (
	"cmp"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/pipe"
)

// A source is the bottom of a Stream. Once it has ended it is not read again,
// which on a terminal would wait for a second end of file.
type source struct {
	set    *Set
	name   string
	reader io.Reader
	close  func() error // nil if the reader is the caller's

	file     *os.File  // the reader, if it is a file
	regular  bool      // it never keeps a read waiting
	start    int64     // if it is regular, the offset at which it was opened; standard input may have been read from
	size     int64     // if it is regular
	modified time.Time // likewise
	short    bool      // the latest read got less than it asked for
	total    int64     // how much of it has been read
	rewound  int64     // how much of total is to be read again
	err      error

	narrow func() // gives back what widening the pipe took; nil if it is not wide
}

func (s *source) Read(p []byte) (n int, _ error) {
	if s.err != nil {
		return 0, s.err
	}
	if s.err = s.set.ctx.Err(); s.err != nil {
		return 0, s.err
	}
	n, s.err = lineio.Read(s.reader, p)
	if s.err != nil && s.err != io.EOF {
		s.err = cmp.Or(s.set.ctx.Err(), fault.Read(s.name, s.err))
	}
	if s.total < pipe.WidenAfter && s.total+int64(n) >= pipe.WidenAfter {
		s.widen()
	}
	s.move(int64(n))
	s.short = n < len(p)
	return n, s.err
}

// move notes that the next read will start distance bytes further on. A negative distance goes back.
// Bytes that are read twice count as progress only once.
func (s *source) move(distance int64) {
	fresh := max(distance-s.rewound, 0)
	s.rewound += fresh - distance
	s.total += fresh
	s.set.config.Progress(int(fresh))
}

// FileText makes a source a format.FileTexter.
func (s *source) FileText() (format.FileText, bool) {
	if s.file == nil || !s.regular || s.err != nil {
		return format.FileText{}, false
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
		s.move(offset - s.start - (s.total - s.rewound))
		return nil
	}
	resume := func(offset int64, _ int) error { return seek(offset) }
	return format.FileText{File: s.file, Offset: offset, End: s.size, Advance: seek, Resume: resume}, err == nil
}

// widen lets the writer of a pipe run on while we work on what we have read. All
// pipes of a user share a quota (see pipe(7)), so a job has one wide one at a time.
func (s *source) widen() {
	if s.file == nil || s.regular || !s.set.widePipe.CompareAndSwap(false, true) {
		return
	}
	const wide = 1 << 20
	restore := pipe.Widen(s.file, wide)
	s.narrow = func() {
		restore()
		s.set.widePipe.Store(false)
	}
}

// stalled reports whether a read would probably have to wait.
func (s *source) stalled() bool {
	switch {
	case s.regular || s.err != nil:
		return false
	case s.file != nil && canPoll:
		return !readable(s.file)
	}
	return s.short
}

func (s *source) Close() error {
	if s.narrow != nil {
		s.narrow()
	}
	if s.close == nil {
		return nil
	}
	return s.close()
}

// openSource opens src if it is a *File, and waits for nothing.
func (s *Set) openSource(src io.Reader) (*source, error) {
	opened := &source{set: s, name: Name(src), reader: src}
	info := Stat(src)
	opened.regular = isRegular(info)
	if opened.regular {
		opened.size = info.Size()
		opened.modified = info.ModTime()
	}
	f, lazy := src.(*File)
	if !lazy {
		opened.file, _ = src.(*os.File)
		opened.start = offsetOf(opened.file)
		return opened, nil
	}

	var file io.ReadCloser
	var err error
	switch {
	case isFIFO(info):
		opened.file, file, err = openFIFO(s.ctx, f.Path)
	case opened.regular && s.merging:
		file, err = openShared(f.Path)
	default:
		opened.file, err = os.Open(f.Path)
		file = opened.file
	}
	if err != nil {
		return nil, fault.File("open failed", f.Path, err)
	}
	opened.reader = file
	opened.close = file.Close
	opened.start = offsetOf(opened.file)
	return opened, nil
}

// offsetOf returns the current offset of a file, or 0 if file is nil or has no offset.
func offsetOf(file *os.File) int64 {
	offset, _ := file.Seek(0, io.SeekCurrent)
	return offset
}

func isRegular(info fs.FileInfo) bool { return info != nil && info.Mode().IsRegular() }

func isFIFO(info fs.FileInfo) bool { return info != nil && info.Mode()&fs.ModeNamedPipe != 0 }
