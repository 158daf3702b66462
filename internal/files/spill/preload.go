package spill

import (
	"os"

	"github.com/smoothsort/smoothsort/internal/sys/pagecache"
)

// A merge reads its runs a block at a time and in turns, and all workers wait for the slowest
// read of a round. So each run has its next blocks on their way from the disk.

// maxPreload makes even a spinning disk spend more time reading than seeking.
const maxPreload = 4 << 20

// A preloader keeps some of a run loaded ahead of its reader.
type preloader struct {
	distance int64
	ahead    int64 // how much has been loaded and not read
	extent   int   // from which more will be
	offset   int64 // within that
}

// startReading readies r for its first Read. All runs share the room in the cache.
func (r *run) startReading() {
	s := r.store
	s.mu.Lock()
	r.preloader.distance = min(s.preloadBudget()/int64(max(s.unreadRuns, 1)), maxPreload)
	s.mu.Unlock()
	r.preload(0)
}

// preload notes that size bytes have been read, and once half of the distance has, makes that good.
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
