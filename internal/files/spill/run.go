package spill

import (
	"errors"
	"io"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A volume is a directory and the one file in it.
type volume struct {
	dir  string
	file File // nil until needed
	size int64
}

type extent struct {
	volume     *volume
	start, end int64
}

// alignUp keeps extents in disk blocks of their own, so each can be freed whole.
func alignUp(offset int64) int64 {
	const block = 4096
	return (offset + block - 1) / block * block
}

// A run is the stored bytes of one run: first written, then read once.
type run struct {
	store   *Store
	volume  int    // being written to
	program string // that compressed it, if any
	extents []extent
	reading int   // the extent being read
	offset  int64 // within it
}

// Write moves on to the next directory when one is full.
func (r *run) Write(p []byte) (written int, err error) {
	for tried := 1; ; tried++ {
		v := &r.store.volumes[r.volume]
		if v.file == nil {
			v.file, err = r.store.config.Create(v.dir)
		}
		if v.file != nil {
			var n int
			n, err = r.appendTo(v, p[written:])
			written += n
		}
		switch {
		case err == nil:
			return written, nil
		case !isFull(err) && v.file == nil:
			return written, fault.About("cannot create temporary file in", v.dir, err, "")
		case !isFull(err):
			return written, fault.About("cannot write temporary file in", v.dir, err, "")
		case tried == len(r.store.volumes):
			return written, fault.About("cannot write temporary file in", v.dir, err,
				"; name a directory with more room with -T, or spill less with --codec=zstd")
		}
		r.volume = (r.volume + 1) % len(r.store.volumes)
	}
}

func (r *run) appendTo(v *volume, p []byte) (int, error) {
	if len(r.extents) == 0 || r.extents[len(r.extents)-1].volume != v {
		v.size = alignUp(v.size)
		r.extents = append(r.extents, extent{v, v.size, v.size})
	}
	n, err := v.file.WriteAt(p, v.size)
	v.size += int64(n)
	r.extents[len(r.extents)-1].end = v.size
	r.store.StoredBytes += int64(n)
	return n, err
}

func isFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}

func (r *run) Read(p []byte) (int, error) {
	for ; r.reading < len(r.extents); r.reading, r.offset = r.reading+1, 0 {
		if e := r.extents[r.reading]; e.start+r.offset < e.end {
			n, err := e.volume.file.ReadAt(p[:min(int64(len(p)), e.end-e.start-r.offset)], e.start+r.offset)
			r.offset += int64(n)
			return n, err
		}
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
