package format

import "github.com/smoothsort/smoothsort/internal/sys/mem"

// A fileCutter cuts a FileText into chunks without reading them, so that each is read, checked and
// parsed by one worker, within its core's cache. It looks only at a small window for each cut, and
// guesses there where a record starts.
type fileCutter struct {
	FileText
	findRecord func(text []byte) int // Divider.FindRecord, which guesses where a record starts

	next     int64 // the offset of the first byte that is in no chunk yet
	consumed int64 // the end of the chunks that the converter has taken back
	finished bool  // cut will make no more chunks
	window   []byte
}

const (
	minWindow = 1 << 10
	maxWindow = chunkSize / 2

	// fileTail is the least that is left at the end of the file, to be read as a stream. The last
	// chunk, which is searched for a footer, is then made in the same way as for a pipe, and a file
	// that grows is read to its end.
	fileTail = chunkSize
)

// newFileCutter returns a fileCutter for the text from an offset on. It returns nil if that text is
// too short, or if findRecord is nil.
func newFileCutter(text FileText, offset int64, findRecord func([]byte) int) *fileCutter {
	f := &fileCutter{FileText: text, findRecord: findRecord, next: offset, consumed: offset}
	if findRecord == nil || !f.hasChunk() {
		return nil
	}
	f.window = make([]byte, minWindow)
	return f
}

func (f *fileCutter) hasChunk() bool { return f.End-f.next >= chunkSize+maxWindow+fileTail }

// cut gives a chunk its position in the file, and a buffer for its text. It reports false if the
// rest must be read as a stream. It returns no read error, since the stream will meet the error
// again.
func (f *fileCutter) cut(chunk *Chunk) bool {
	for !f.finished && f.hasChunk() {
		if _, err := f.File.ReadAt(f.window, f.next+chunkSize); err != nil {
			break
		}
		if start := f.findRecord(f.window); start > 0 {
			size := chunkSize + start
			chunk.Text = mem.Grow(chunk.Text[:0], chunkSize+len(f.window)+mem.Slack)[:size]
			chunk.offset, chunk.lastByte, chunk.Last = f.next, f.window[start-1], false
			f.next += int64(size)
			return true
		}
		f.finished = !f.widen()
	}
	f.finished = true
	return false
}

// widen doubles the window, and reports false if it is already at its largest. A wider window is
// needed for long records, and for records of several lines, where a guess from only a few lines is
// often wrong.
func (f *fileCutter) widen() bool {
	if len(f.window) == maxWindow {
		return false
	}
	f.window = make([]byte, 2*len(f.window))
	return true
}

// load reads the text of a chunk that cut has positioned, and reports whether it is what the stream
// would have given. It is safe for concurrent use.
func (f *fileCutter) load(chunk *Chunk) bool {
	_, err := f.File.ReadAt(chunk.Text, chunk.offset)
	// If the file has been rewritten since the cut, the chunk may end within a line.
	return err == nil && chunk.Text[len(chunk.Text)-1] == chunk.lastByte && (f.Accepts == nil || f.Accepts(chunk.Text))
}
