package arena

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A mapping detects changes to a file that is mapped as the arena's text. If
// another process wrote to the file, the text would change in the middle of the
// sort.
//
// Usually the file's size and times show that it is unchanged. If they differ,
// the mapped bytes may still be intact, as after touch(1) or an append to a log.
// To find out, the file is read again and compared with checksums.
// Computing them costs almost nothing, because it is part of the scan for
// delimiters.
type mapping struct {
	file        *os.File
	info        fs.FileInfo // from the time of mapping
	justChanged bool        // it changed just before mapping, so its times may not show the next change
	offset      int64       // in the file, of the first byte that has no checksum yet
	checksums   []checksum
}

// A checksum identifies the contents of size bytes of the file at offset.
type checksum struct {
	offset int64
	size   int
	sum    uint64
}

// changedJustNow reports whether a file's last change is so recent that another change could get the same time.
func changedJustNow(info fs.FileInfo) bool {
	changed := changeTime(info)
	resolution := 20 * time.Millisecond // longer than a tick of the kernel's clock
	if changed.Nanosecond() == 0 {
		resolution = 2 * time.Second // HFS+ stores times to 1 second, and FAT to 2 seconds
	}
	return time.Since(changed).Abs() < resolution
}

// mapWhole maps all of a Large file, with spare room for a delimiter and mem.Slack, and starts to watch the
// file from its offset on. It returns nil if mapping fails, or if the file has more than limit bytes.
func (f File) mapWhole(limit int64) (region []byte, _ *mapping) {
	if f.info.Size() > limit {
		return nil, nil
	}
	region, err := mem.MapFile(f.file, int(f.info.Size()), 1+mem.Slack)
	if err != nil {
		return nil, nil
	}
	text := region[:f.info.Size()]
	// The checksum of the file's end is taken now, because the file may be
	// rewritten before indexing gets there.
	var marks [64]uint64
	const size = len(marks) * scan.Width
	end := checksum{int64(len(text) - size), size, scan.Masks(marks[:], text[len(text)-size:], 0)}
	return region, &mapping{file: f.file, info: f.info, justChanged: changedJustNow(f.info), offset: f.offset, checksums: []checksum{end}}
}

// seekToEnd moves the file's offset past the mapped text, as if that had been read.
func (m *mapping) seekToEnd() error {
	_, err := m.file.Seek(m.info.Size(), io.SeekStart)
	return err
}

// addChecksum records the checksum of the file's next size bytes. It does
// nothing if m is nil.
func (m *mapping) addChecksum(size int, sum uint64) {
	if m != nil && m.offset < m.info.Size() { // only a delimiter from FinishLine lies past the end
		m.checksums = append(m.checksums, checksum{m.offset, size, sum})
		m.offset += int64(size)
	}
}

var errChanged = errors.New("the file changed while it was being sorted")

// check returns an error if the mapped text has changed. It returns nil if m is
// nil.
func (m *mapping) check() error {
	if m == nil {
		return nil
	}
	now, err := m.file.Stat()
	switch {
	case err != nil:
	case now.Size() < m.info.Size():
		err = errChanged
	case now.Size() > m.info.Size() || m.justChanged || !sameTimes(now, m.info):
		err = m.verifyChecksums()
	}
	if err != nil {
		return fault.File("read failed", m.file.Name(), err)
	}
	return nil
}

func sameTimes(a, b fs.FileInfo) bool {
	return a.ModTime().Equal(b.ModTime()) && changeTime(a).Equal(changeTime(b))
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
