package arena

import (
	"os"
	"sync"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A MappedFile is a file that is mapped into memory, for callers that need no index of its lines. Like
// an Arena, it can tell afterwards whether the file has changed. The file must stay open until then.
type MappedFile struct {
	Text []byte // ends with a delimiter, even if the file does not, and has mem.Slack bytes of spare capacity
	Size int    // how many bytes of Text are from the file

	region    []byte
	offset    int64 // of Text in the file
	delimiter byte
	mu        sync.Mutex // guards the checksums of mapping
	mapping   *mapping
}

// MapFile maps the rest of a file, and leaves the file's offset where it is. It returns nil if file is nil,
// is not Large or has more than limit bytes, or if mapping fails. Otherwise the caller must call Unmap.
func MapFile(file *os.File, delimiter byte, limit int64) *MappedFile {
	f, ok := AsFile(file)
	if !ok || !f.Large() {
		return nil
	}
	region, mapping := f.mapWhole(limit)
	if mapping == nil {
		return nil
	}
	text := region[f.offset:f.info.Size()]
	m := &MappedFile{Text: text, Size: len(text), region: region, offset: f.offset, delimiter: delimiter, mapping: mapping}
	if text[len(text)-1] != delimiter {
		m.Text = append(text, delimiter) // into the region's spare room
	}
	return m
}

// ChecksumAndCount records a checksum of Text[start:end] for CheckUnchanged, and returns the number of lines that end
// there. It must be called before that text is used, and is safe for concurrent use.
func (m *MappedFile) ChecksumAndCount(start, end int) (lines int) {
	if end > m.Size { // the last delimiter is not from the file
		end, lines = m.Size, 1
	}
	var marks [SlabSize / scan.Width]uint64
	for at := start; at < end; at += SlabSize {
		text := m.Text[at:min(at+SlabSize, end)]
		s := slab{marks: marks[:(len(text)+scan.Width-1)/scan.Width]}
		s.mark(text, m.delimiter)
		lines += s.lines
		m.mu.Lock()
		m.mapping.checksums = append(m.mapping.checksums, checksum{m.offset + int64(at), s.size, s.sum})
		m.mu.Unlock()
	}
	return lines
}

// SeekToEnd moves the file's offset past the mapped text, as if that had been read.
func (m *MappedFile) SeekToEnd() error { return m.mapping.seekToEnd() }

// CheckUnchanged returns an error if the text that was given to ChecksumAndCount has changed.
func (m *MappedFile) CheckUnchanged() error { return m.mapping.check() }

// Unmap gives back the memory of Text.
func (m *MappedFile) Unmap() { mem.Unmap(m.region) }
