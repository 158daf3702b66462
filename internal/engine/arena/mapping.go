package arena

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A mapping watches a file whose pages are the arena's text, and so would change
// in the middle of the sort if someone wrote to it.
//
// Usually the file's size and times show that nobody has. Otherwise it may only
// have grown, as a log does, or it may have been rewritten, even to a larger size.
// To tell which, the file is read again and compared with checksums that were
// taken as its lines were found, where they cost next to nothing.
type mapping struct {
	file        *os.File
	info        fs.FileInfo // as it was when mapped
	justChanged bool        // it had only just changed, so its times may not show the next change
	offset      int64       // in the file, of the first byte that has no checksum yet
	checksums   []checksum
}

// A checksum is what a stretch of the file held.
type checksum struct {
	offset int64
	size   int
	sum    uint64
}

// clockTick is more than the steps in which Linux's file times advance.
const clockTick = 20 * time.Millisecond

// newMapping starts to watch f, which is mapped at text, from offset on.
func newMapping(f *os.File, info fs.FileInfo, offset int64, text []byte) *mapping {
	// The end is noted at once, as a rewrite may come before its lines are found.
	var marks [64]uint64
	const size = len(marks) * scan.Width
	end := checksum{int64(len(text) - size), size, scan.Masks(marks[:], text[len(text)-size:], 0)}
	justChanged := time.Since(changeTime(info)).Abs() < clockTick
	return &mapping{file: f, info: info, justChanged: justChanged, offset: offset, checksums: []checksum{end}}
}

// addChecksum records the checksum of the file's next size bytes. A nil mapping ignores it.
func (m *mapping) addChecksum(size int, sum uint64) {
	if m != nil && m.offset < m.info.Size() { // beyond that is a delimiter of our own
		m.checksums = append(m.checksums, checksum{m.offset, size, sum})
		m.offset += int64(size)
	}
}

var errChanged = errors.New("the file changed while it was being sorted")

// check returns an error if the mapped text is not what it was. A nil mapping has none.
func (m *mapping) check() error {
	if m == nil {
		return nil
	}
	now, err := m.file.Stat()
	switch {
	case err != nil:
	case now.Size() < m.info.Size():
		err = errChanged
	case now.Size() == m.info.Size() && !now.ModTime().Equal(m.info.ModTime()):
		err = errChanged
	case now.Size() > m.info.Size() || m.justChanged || !changeTime(now).Equal(changeTime(m.info)):
		err = m.verifyChecksums()
	}
	if err != nil {
		return fault.File("read failed", m.file.Name(), err)
	}
	return nil
}

func (m *mapping) verifyChecksums() error {
	text := make([]byte, SlabSize)
	marks := make([]uint64, SlabSize/scan.Width)
	for _, c := range m.checksums {
		if _, err := m.file.ReadAt(text[:c.size], c.offset); err == io.EOF {
			return errChanged
		} else if err != nil {
			return err
		}
		if scan.Masks(marks, text[:c.size], 0) != c.sum {
			return errChanged
		}
	}
	return nil
}
