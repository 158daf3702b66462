package spill

import (
	"errors"
	"os"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/paths"
)

// A volume is one temporary directory and a lane's files in it. Runs are appended to the last file. A new file is
// started by rotateIfLarge, or when the last one reaches the size limit of the file system or the process.
type volume struct {
	dir           string
	files         []File // only the last one is written to
	lastSize      int64  // the size of the last file
	earlierSize   int64  // the total size of the other files
	preallocated  int64  // the offset up to which the last file has been preallocated
	maxFileSize   int64
	cannotRotate  bool  // rotateIfLarge has failed, and is not tried again
	inMemory      bool  // the directory is on a tmpfs
	approvedBytes int64 // how much more may be written to the tmpfs before memory is checked again
}

// An extent is a contiguous range of bytes in one of a volume's files.
type extent struct {
	volume     *volume
	fileIndex  int // the index of file in volume.files
	file       File
	start, end int64
}

// alignUp rounds offset up to a disk block. Extents never share a block, so each can be freed completely.
func alignUp(offset int64) int64 {
	const block = 4096
	return (offset + block - 1) / block * block
}

// defaultDir returns the directory for temporary files if none is given. If TMPDIR is not set and /tmp is a
// tmpfs, it prefers /var/tmp, because spilling to a tmpfs uses the memory that spilling is meant to save.
func defaultDir(inMemory func(dir string) bool) string {
	const onDisk = "/var/tmp"
	dir := paths.TempDir()
	if os.Getenv("TMPDIR") == "" && inMemory(dir) && !inMemory(onDisk) && writable(onDisk) {
		return onDisk
	}
	return dir
}

// errTmpfsOutOfMemory reports that a tmpfs has free space, but the system lacks the memory to back it.
var errTmpfsOutOfMemory = errors.New("it is a tmpfs, and memory is running out")

// checkMemory returns errTmpfsOutOfMemory if v is a tmpfs and writing size more bytes to it could get the
// process killed for lack of memory. lanes is how many volumes may be taking that memory at once.
func (v *volume) checkMemory(size int, headroom func() int64, lanes int) error {
	// Other processes take memory too, so one check approves only a limited number of bytes.
	const margin, maxApproved = 16 << 20, 32 << 20
	if !v.inMemory {
		return nil
	}
	if v.approvedBytes < int64(size) {
		available := headroom() - margin
		if available < int64(size) {
			return errTmpfsOutOfMemory
		}
		v.approvedBytes = max(min(available/2, maxApproved)/int64(lanes), int64(size))
	}
	v.approvedBytes -= int64(size)
	return nil
}

// addFile creates a new file, to which the following writes go.
func (v *volume) addFile(create func(dir string) (File, error)) error {
	file, err := create(v.dir)
	if err != nil {
		return err
	}
	v.files = append(v.files, file)
	v.earlierSize += v.lastSize
	v.lastSize, v.preallocated = 0, 0
	return nil
}

// plentifulFiles is how many descriptors must stay free if the Store opens files that it could do without.
const plentifulFiles = 64

// rotateIfLarge starts a new file before a write of size bytes, if the last file is half as large as all
// earlier files together and has used up its preallocated space. A terabyte ends up in about 30 files.
func (v *volume) rotateIfLarge(size int, create func(dir string) (File, error)) {
	const minSize = 16 << 20
	if v.cannotRotate || v.lastSize < max(minSize, v.earlierSize/2) || v.lastSize+int64(size) <= v.preallocated {
		return
	}
	v.cannotRotate = limits.FreeFiles(plentifulFiles) < plentifulFiles || v.addFile(create) != nil
}

// preallocateFor preallocates space in the last file for a write of size bytes and some way beyond. The extra
// is at most 1/32 of what the volume holds, which is too little to matter on a disk that is filling up.
func (v *volume) preallocateFor(size int) {
	const divisor, minAhead, maxAhead = 32, 256 << 10, 16 << 20
	f, isFile := v.files[len(v.files)-1].(*os.File)
	end := v.lastSize + int64(size)
	ahead := min((v.earlierSize+end)/divisor, maxAhead)
	if isFile && end > v.preallocated && ahead >= minAhead {
		preallocate(f, v.lastSize, int64(size)+ahead)
		v.preallocated = end + ahead
	}
}

// isFull reports whether err means that a directory is out of space, so that another directory is worth
// trying.
func isFull(err error) bool {
	return fault.Is(err, syscall.ENOSPC) || fault.Is(err, syscall.EDQUOT) || fault.Is(err, syscall.EFBIG) || errors.Is(err, errTmpfsOutOfMemory)
}

// hintFor returns advice to append to the message for a write error, or "" if there is none.
func hintFor(err error) string {
	switch {
	case errors.Is(err, errTmpfsOutOfMemory):
		return "; name a directory on a disk with -T"
	case fault.Is(err, syscall.EFBIG):
		return ""
	case isFull(err):
		return "; name a directory with more room with -T, or spill less with --codec=zstd"
	}
	return ""
}
