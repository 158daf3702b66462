package spill

import (
	"errors"
	"os"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A volume is a directory and our files in it. One file serves many runs, until
// it is divided, or has the largest size that the file system or the process allows.
type volume struct {
	dir           string
	files         []File // the last is being written
	lastSize      int64  // of the last
	earlierSize   int64  // the size of the others
	preallocated  int64  // how much of the last needs no preallocating
	maxFileSize   int64
	cannotRotate  bool  // it could not be divided, which is not tried again
	inMemory      bool  // the directory is on a tmpfs
	approvedBytes int64 // how much more may be written there before memory is checked
}

// An extent is a stretch of one of a volume's files.
type extent struct {
	volume     *volume
	fileIndex  int // of file among the volume's
	file       File
	start, end int64
}

// alignUp keeps extents in disk blocks of their own, so each can be freed whole.
func alignUp(offset int64) int64 {
	const block = 4096
	return (offset + block - 1) / block * block
}

// defaultDir returns the directory for temporary files if none is given. A /tmp
// that nobody chose, and that takes the very memory which spilling is to save,
// gives way to /var/tmp.
func defaultDir(inMemory func(dir string) bool) string {
	const onDisk = "/var/tmp"
	dir := os.TempDir()
	if os.Getenv("TMPDIR") == "" && inMemory(dir) && !inMemory(onDisk) && writable(onDisk) {
		return onDisk
	}
	return dir
}

// errTmpfsOutOfMemory is a tmpfs that has room, but no memory to back it.
var errTmpfsOutOfMemory = errors.New("it is a tmpfs, and memory is running out")

// checkMemory makes sure that size more bytes in the directory will not get us killed.
func (v *volume) checkMemory(size int, headroom func() int64) error {
	// Others take memory too, so what is found free is not relied on for long.
	const margin, maxApproved = 16 << 20, 32 << 20
	if !v.inMemory {
		return nil
	}
	if v.approvedBytes < int64(size) {
		available := headroom() - margin
		if available < int64(size) {
			return errTmpfsOutOfMemory
		}
		v.approvedBytes = max(min(available/2, maxApproved), int64(size))
	}
	v.approvedBytes -= int64(size)
	return nil
}

// addFile makes a new file the one that is written.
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

// rotateIfLarge lets a write of size bytes start a new file, once the last is half as large as all
// before it, and has used up what it was given. For a terabyte that makes about 30.
func (v *volume) rotateIfLarge(size int, create func(dir string) (File, error)) {
	const minSize, minFreeFiles = 16 << 20, 64
	if v.cannotRotate || v.lastSize < max(minSize, v.earlierSize/2) || v.lastSize+int64(size) <= v.preallocated {
		return
	}
	v.cannotRotate = limits.FreeFiles(minFreeFiles) < minFreeFiles || v.addFile(create) != nil
}

// preallocateFor readies the last file for a write of size bytes, and some more. That is too small
// a share of the file to matter on a disk that is filling up.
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

// isFull reports whether another directory might take what this one would not.
func isFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG) || errors.Is(err, errTmpfsOutOfMemory)
}

// hintFor returns what to do about an error in writing, to end a message.
func hintFor(err error) string {
	switch {
	case errors.Is(err, errTmpfsOutOfMemory):
		return "; name a directory on a disk with -T"
	case errors.Is(err, syscall.EFBIG):
		return ""
	case isFull(err):
		return "; name a directory with more room with -T, or spill less with --codec=zstd"
	}
	return ""
}
