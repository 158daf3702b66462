package spill

import (
	"os"

	"github.com/smoothsort/smoothsort/internal/sys/pagecache"
)

// A merge reads a block at a time from each run in turn, and all workers wait for the slowest read of a
// round. To avoid that wait, each run asks the system to load its next blocks into the page cache in advance.

// maxPreload is the farthest that a run is loaded ahead of its reader. It is large enough that even a
// spinning disk spends more time reading than seeking.
const maxPreload = 4 << 20

// A preloader tracks how far a run has been loaded into the page cache ahead of its reader.
type preloader struct {
	distance int64 // how many bytes to keep loaded ahead
	ahead    int64 // how many bytes have been loaded but not yet read
	extent   int   // the index of the extent in which the next load starts
	offset   int64 // where in that extent the next load starts
}

// startReading starts to preload r, before its first Read. The preload budget is divided evenly among the
// runs that have not been merged yet.
func (r *run) startReading() {
	s := r.store
	s.mu.Lock()
	r.preloader.distance = min(s.preloadBudget()/int64(max(s.unreadRuns, 1)), maxPreload)
	s.mu.Unlock()
	r.preload(0)
}

// preload records that size bytes have been read. If no more than half of the preload distance is still
// loaded ahead of the reader, it loads up to the full distance again.
func (r *run) preload(size int) {
	p := &r.preloader
	p.ahead -= int64(size)
	if p.ahead > p.distance/2 || p.distance == 0 {
		return
	}
	for p.ahead < p.distance && p.extent < len(r.extents) {
		e := r.extents[p.extent]
		from := e.start + p.offset
		size := min(p.distance-p.ahead, e.end-from)
		r.store.config.load(e.file, from, size)
		p.ahead += size
		p.offset += size
		if from+size == e.end {
			p.extent++
			p.offset = 0
		}
	}
}

func loadFile(file File, offset, size int64) {
	if f, ok := file.(*os.File); ok {
		pagecache.Load(f, offset, size)
	}
}
