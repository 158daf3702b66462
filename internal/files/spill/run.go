package spill

import (
	"errors"
	"io"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A run is the stored bytes of one run: first written, then read once.
type run struct {
	store   *Store
	volume  int    // being written to
	program string // that compressed it, if any
	early   bool   // see SpillEarly
	extents []extent
	reading int   // the extent being read
	offset  int64 // within it

	preloader preloader
}

// Write moves on to the next directory when one is full.
func (r *run) Write(p []byte) (written int, _ error) {
	s := r.store
	s.mu.Lock()
	defer s.mu.Unlock()
	for tried := 1; written < len(p); {
		n, err := r.appendTo(&s.volumes[r.volume], p[written:])
		written += n
		s.StoredBytes += int64(n)
		if err == nil {
			continue
		}
		if !isFull(err) || tried == len(s.volumes) {
			return written, err
		}
		r.volume = (r.volume + 1) % len(s.volumes)
		tried++
	}
	return written, nil
}

// appendTo writes as much of p as one file of v takes, which may be nothing.
func (r *run) appendTo(v *volume, p []byte) (int, error) {
	failed := func(what string, err error) (int, error) {
		return 0, fault.About("cannot "+what+" temporary file in", v.dir, err, advice(err))
	}
	if v.maxSize == 0 {
		return failed("write", syscall.EFBIG)
	}
	if r.early {
		v.divide(len(p), r.store.config.Create)
	}
	if !r.endsWith(v) {
		v.size = alignUp(v.size)
	}
	if len(v.files) == 0 || v.size >= v.maxSize {
		if err := v.addFile(r.store.config.Create); err != nil {
			return failed("create", err)
		}
	}
	p = p[:min(int64(len(p)), v.maxSize-v.size)]
	if err := v.charge(len(p), r.store.config.headroom); err != nil {
		return failed("write", err)
	}

	v.prepare(len(p))
	file := v.files[len(v.files)-1]
	_, err := file.WriteAt(p, v.size)
	if errors.Is(err, syscall.EFBIG) && v.size > 0 {
		v.maxSize = v.size // the file system's own limit, as FAT's 4 GiB
		return 0, nil
	} else if err != nil {
		return failed("write", err)
	}
	if !r.endsWith(v) {
		r.extents = append(r.extents, extent{v, len(v.files) - 1, file, v.size, v.size})
	}
	v.size += int64(len(p))
	r.extents[len(r.extents)-1].end = v.size
	return len(p), nil
}

// endsWith reports whether r's last extent is the end of what v holds.
func (r *run) endsWith(v *volume) bool {
	if len(r.extents) == 0 {
		return false
	}
	last := r.extents[len(r.extents)-1]
	return last.volume == v && last.index == len(v.files)-1 && last.end == v.size
}

func (r *run) Read(p []byte) (int, error) {
	for r.reading < len(r.extents) {
		e := r.extents[r.reading]
		if left := e.end - e.start - r.offset; left > 0 {
			n, err := e.file.ReadAt(p[:min(int64(len(p)), left)], e.start+r.offset)
			r.offset += int64(n)
			r.preload(n)
			return n, err
		}
		r.reading++
		r.offset = 0
	}
	return 0, io.EOF
}

// dir names the directory that is being read, for messages.
func (r *run) dir() string {
	if len(r.extents) == 0 {
		return r.store.volumes[r.volume].dir
	}
	return r.extents[min(r.reading, len(r.extents)-1)].volume.dir
}

// size returns how much is stored.
func (r *run) size() (size int64) {
	for _, e := range r.extents {
		size += e.end - e.start
	}
	return size
}

// retire lets the Store free r's space.
func (r *run) retire() {
	s := r.store
	s.mu.Lock()
	defer s.mu.Unlock()
	s.merged = append(s.merged, r.extents...)
	s.unread--
}
