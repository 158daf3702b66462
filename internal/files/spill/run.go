package spill

import (
	"io"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A run is the stored bytes of one sorted run, as a list of extents. It is written completely, and then read
// once.
type run struct {
	store       *Store
	lane        *lane
	volume      int    // the index of the volume that is being written to
	program     string // the compress program that the run went through, if any
	beforeMerge bool   // the run comes from SpillEarly, so it may rotate files
	extents     []extent
	readExtent  int   // the index of the extent that is being read
	readOffset  int64 // the read position within that extent

	preloader preloader
}

// Write appends p to the run. When a directory is full, it continues in the next one.
func (r *run) Write(p []byte) (written int, _ error) {
	defer func() { r.store.countStored(written) }()
	r.lane.mu.Lock()
	defer r.lane.mu.Unlock()
	volumes := r.lane.volumes
	for tried := 1; written < len(p); {
		n, err := r.appendTo(&volumes[r.volume], p[written:])
		written += n
		if err == nil {
			continue
		}
		if !isFull(err) || tried == len(volumes) {
			return written, err
		}
		r.volume = (r.volume + 1) % len(volumes)
		tried++
	}
	return written, nil
}

// appendTo writes as much of p as fits in one file of v. It may return 0 and no error, if it has just
// discovered the limit on a file's size; the next call then starts a new file.
func (r *run) appendTo(v *volume, p []byte) (int, error) {
	failed := func(what string, err error) (int, error) {
		return 0, fault.About("cannot "+what+" temporary file in", v.dir, err, hintFor(err))
	}
	if v.maxFileSize == 0 {
		return failed("write", syscall.EFBIG)
	}
	if r.beforeMerge {
		v.rotateIfLarge(len(p), r.store.config.Create)
	}
	if !r.isAtEndOf(v) {
		v.lastSize = alignUp(v.lastSize)
	}
	if len(v.files) == 0 || v.lastSize >= v.maxFileSize {
		if err := v.addFile(r.store.config.Create); err != nil {
			return failed("create", err)
		}
	}
	p = p[:min(int64(len(p)), v.maxFileSize-v.lastSize)]
	if err := v.checkMemory(len(p), r.store.config.headroom, r.store.laneCount()); err != nil {
		return failed("write", err)
	}

	v.preallocateFor(len(p))
	file := v.files[len(v.files)-1]
	_, err := file.WriteAt(p, v.lastSize)
	if fault.Is(err, syscall.EFBIG) && v.lastSize > 0 {
		v.maxFileSize = v.lastSize // the file system has a limit of its own, such as 4 GiB on FAT
		return 0, nil
	} else if err != nil {
		return failed("write", err)
	}
	if !r.isAtEndOf(v) {
		r.extents = append(r.extents, extent{v, len(v.files) - 1, file, v.lastSize, v.lastSize})
	}
	v.lastSize += int64(len(p))
	r.extents[len(r.extents)-1].end = v.lastSize
	return len(p), nil
}

// isAtEndOf reports whether r's last extent ends where v's next write starts, so that the write can extend
// it.
func (r *run) isAtEndOf(v *volume) bool {
	if len(r.extents) == 0 {
		return false
	}
	last := r.extents[len(r.extents)-1]
	return last.volume == v && last.fileIndex == len(v.files)-1 && last.end == v.lastSize
}

func (r *run) Read(p []byte) (int, error) {
	for r.readExtent < len(r.extents) {
		e := r.extents[r.readExtent]
		if left := e.end - e.start - r.readOffset; left > 0 {
			n, err := e.file.ReadAt(p[:min(int64(len(p)), left)], e.start+r.readOffset)
			r.readOffset += int64(n)
			r.preload(n)
			return n, err
		}
		r.readExtent++
		r.readOffset = 0
	}
	return 0, io.EOF
}

// dir names the directory that is being read, for messages.
func (r *run) dir() string {
	if len(r.extents) == 0 {
		return r.lane.volumes[r.volume].dir
	}
	return r.extents[min(r.readExtent, len(r.extents)-1)].volume.dir
}

// size returns the number of bytes stored for the run.
func (r *run) size() (size int64) {
	for _, e := range r.extents {
		size += e.end - e.start
	}
	return size
}

// release tells the Store that r has been read, so that its disk space can be freed.
func (r *run) release() {
	s := r.store
	s.mu.Lock()
	defer s.mu.Unlock()
	s.mergedExtents = append(s.mergedExtents, r.extents...)
	s.unreadRuns--
}
