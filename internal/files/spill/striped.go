package spill

import (
	"encoding/binary"
	"io"
	"sync"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// File systems let only one thread at a time write to a file, even if the write only copies to the page cache. With many
// cores, the workers would wait for those copies. So a Store has several lanes, each with temporary files of
// its own, and the writes of a run are dealt out to the lanes in turn:
//
//	lane 0  | size | write 0 | size | write 3 |
//	lane 1  | size | write 1 | size | write 4 |
//	lane 2  | size | write 2 |
//
// The size before each write tells the reader when to move on to the next lane, so no index is kept in memory. This
// layout never outlives the process.

// maxLanes is enough to keep up with dozens of cores. Each lane is one more stream for a disk to seek between.
const maxLanes = 8

// A lane is a set of temporary files, to which one goroutine at a time may write.
type lane struct {
	mu      sync.Mutex
	volumes []volume // one for each directory
}

func (l *lane) dirs() (dirs []string) {
	for i := range l.volumes {
		dirs = append(dirs, l.volumes[i].dir)
	}
	return dirs
}

// countLanes returns how many lanes the Store should have. Writing is less than half of the work of a spill, so one
// lane is enough for two workers. More than one is used only if descriptors are plentiful.
func (s *Store) countLanes() int {
	lanes := min((s.config.Workers()+1)/2, maxLanes)
	wanted := plentifulFiles + lanes*max(len(s.config.Dirs), 1)
	if lanes == 1 || s.config.Program != "" || limits.FreeFiles(wanted) < wanted {
		return 1
	}
	return lanes
}

// A stripedRun is a run whose writes go to all lanes in turn. It is written completely, and then read once.
type stripedRun struct {
	parts   []*run          // one in each lane
	written []chan struct{} // for each part, a channel that is closed when its latest write has ended; nil before the first

	nextWrite int   // the index of the part that gets the next write
	nextRead  int   // the index of the part that has the next write to be read
	current   *run  // the part that has the write that is being read
	unread    int64 // how much is left of that write
}

func newStripedRun(parts []*run) *stripedRun {
	return &stripedRun{parts: parts, written: make([]chan struct{}, len(parts)), current: parts[0]}
}

// Concurrency implements runio.ConcurrentWriter.
func (r *stripedRun) Concurrency() int { return len(r.parts) }

// StartWrite implements runio.ConcurrentWriter. p must not be empty.
func (r *stripedRun) StartWrite(p []byte) (finish func() error) {
	i := r.nextWrite
	r.nextWrite = (i + 1) % len(r.parts)
	previous, done := r.written[i], make(chan struct{})
	r.written[i] = done
	return func() error {
		defer close(done)
		if previous != nil {
			<-previous
		}
		if _, err := r.parts[i].Write(binary.LittleEndian.AppendUint64(nil, uint64(len(p)))); err != nil {
			return err
		}
		_, err := r.parts[i].Write(p)
		return err
	}
}

func (r *stripedRun) Write(p []byte) (int, error) {
	if err := r.StartWrite(p)(); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Read returns the bytes of all writes in order. If a stored size is damaged, so is what Read returns, and the
// checksums of the run's blocks will show that.
func (r *stripedRun) Read(p []byte) (int, error) {
	if r.unread == 0 {
		r.current = r.parts[r.nextRead]
		r.nextRead = (r.nextRead + 1) % len(r.parts)
		var size [8]byte
		if _, err := io.ReadFull(r.current, size[:]); err != nil {
			return 0, err
		}
		r.unread = max(int64(binary.LittleEndian.Uint64(size[:])), 1) // a damaged size may be 0 or negative
	}
	n, err := r.current.Read(p[:min(int64(len(p)), r.unread)])
	r.unread -= int64(n)
	if r.unread == 0 {
		return n, nil
	}
	return n, err
}

func (r *stripedRun) startReading() {
	for _, part := range r.parts {
		part.startReading()
	}
}

func (r *stripedRun) dir() string { return r.current.dir() }

func (r *stripedRun) size() (size int64) {
	for _, part := range r.parts {
		size += part.size()
	}
	return size
}

func (r *stripedRun) release() {
	for _, part := range r.parts {
		part.release()
	}
}
