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
	dir      string
	files    []File // the last is being written
	size     int64  // of the last
	before   int64  // the size of the others
	prepared int64  // how much of the last needs no preallocating
	maxSize  int64
	whole    bool  // it could not be divided, which is not tried again
	inMemory bool  // the directory is on a tmpfs
	credit   int64 // how much more may be written there before memory is checked
}

// An extent is a stretch of one of a volume's files.
type extent struct {
	volume     *volume
	index      int // of file among the volume's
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

// errTakesMemory is a tmpfs that has room, but no memory to back it.
var errTakesMemory = errors.New("it is a tmpfs, and memory is running out")

// charge makes sure that size more bytes in the directory will not get us killed.
func (v *volume) charge(size int, headroom func() int64) error {
	// Others take memory too, so what is found free is not relied on for long.
	const margin, mostCredit = 16 << 20, 32 << 20
	if !v.inMemory {
		return nil
	}
	if v.credit < int64(size) {
		spare := headroom() - margin
		if spare < int64(size) {
			return errTakesMemory
		}
		v.credit = max(min(spare/2, mostCredit), int64(size))
	}
	v.credit -= int64(size)
	return nil
}

// addFile makes a new file the one that is written.
func (v *volume) addFile(create func(dir string) (File, error)) error {
	file, err := create(v.dir)
	if err != nil {
		return err
	}
	v.files = append(v.files, file)
	v.before += v.size
	v.size, v.prepared = 0, 0
	return nil
}

// divide lets a write of size bytes start a new file, once the last is half as large as all
// before it, and has used up what it was given. For a terabyte that makes about 30.
func (v *volume) divide(size int, create func(dir string) (File, error)) {
	const least, spareFiles = 16 << 20, 64
	if v.whole || v.size < max(least, v.before/2) || v.size+int64(size) <= v.prepared {
		return
	}
	v.whole = limits.FreeFiles(spareFiles) < spareFiles || v.addFile(create) != nil
}

// prepare readies the last file for a write of size bytes, and some more. That is too small
// a share of the file to matter on a disk that is filling up.
func (v *volume) prepare(size int) {
	const share, least, most = 32, 256 << 10, 16 << 20
	f, isFile := v.files[len(v.files)-1].(*os.File)
	end := v.size + int64(size)
	ahead := min((v.before+end)/share, most)
	if isFile && end > v.prepared && ahead >= least {
		preallocate(f, v.size, int64(size)+ahead)
		v.prepared = end + ahead
	}
}

// isFull reports whether another directory might take what this one would not.
func isFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG) || errors.Is(err, errTakesMemory)
}

// advice returns what to do about an error in writing, to end a message.
func advice(err error) string {
	switch {
	case errors.Is(err, errTakesMemory):
		return "; name a directory on a disk with -T"
	case errors.Is(err, syscall.EFBIG):
		return ""
	case isFull(err):
		return "; name a directory with more room with -T, or spill less with --codec=zstd"
	}
	return ""
}
