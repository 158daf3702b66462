package format

import "github.com/smoothsort/smoothsort/internal/sys/mem"

// A fileCutter cuts a FileText into chunks without reading them, so that each is read, checked and
// parsed by one worker, within its core's cache. It looks only at a small window for each cut, and
// guesses there where a record starts.
type fileCutter struct {
	FileText
	findRecord func(text []byte) int // see Divider

	next     int64 // the offset of the first byte that is in no chunk yet
	consumed int64 // the end of the chunks that the converter has taken back
	finished bool  // it makes no more chunks
	window   []byte
}

const (
	minWindow = 1 << 10
	maxWindow = chunkSize / 2

	// fileTail is left to be read as a stream. So the last chunk, in which a footer is looked for,
	// is made as it is for a pipe, and a file that grows is read to its end.
	fileTail = chunkSize
)

// newFileCutter returns a fileCutter for the text from an offset on, or nil if that is too short.
func newFileCutter(text FileText, offset int64, findRecord func([]byte) int) *fileCutter {
	f := &fileCutter{FileText: text, findRecord: findRecord, next: offset, consumed: offset}
	if findRecord == nil || !f.hasChunk() {
		return nil
	}
	f.window = make([]byte, minWindow)
	return f
}

func (f *fileCutter) hasChunk() bool { return f.End-f.next >= chunkSize+maxWindow+fileTail }

// cut gives a chunk its place in the file, and room for its text. It reports false if the rest
// is to be read as a stream. Errors are left for the stream to meet again.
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

// widen doubles the window, if it is not at its largest. Long records need that, and so do
// records of several lines, for which a guess from a few lines is often wrong.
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
