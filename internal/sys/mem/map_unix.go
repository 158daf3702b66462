//go:build unix

package mem

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func mapAnonymous(size int) ([]byte, error) {
	return unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|noReserve)
}

func allocate(size int) ([]byte, error) {
	if size < leastWithHugePages {
		return mapAnonymous(size)
	}
	b, err := mapAligned(size)
	if err == nil {
		preferHugePages(b[:cap(b)])
	}
	return b, err
}

// Unix commits each page when it is first touched, so a reserved region is usable at once.

func reserve(size int) ([]byte, error) { return allocate(size) }

func commit([]byte) error { return nil }

// Unmap frees a region from Map, MapSparse, Reserve or MapFile. It accepts nil.
func Unmap(b []byte) {
	if b != nil {
		_ = unix.Munmap(b[:cap(b)]) // fails only for a slice that is not a region
	}
}

// MapFile returns a region that starts with the first size bytes of f and ends
// with spare writable bytes. If f shrinks, reading the lost part faults.
func MapFile(f *os.File, size, spare int) ([]byte, error) {
	// At an address aligned to HugePage, the kernel can map the file's cached
	// pages in large units.
	b, err := mapAligned(size + spare)
	if err != nil {
		return nil, err
	}
	whole := size - size%os.Getpagesize()
	_, err = unix.MmapPtr(int(f.Fd()), 0, unsafe.Pointer(&b[0]), uintptr(whole), unix.PROT_READ, unix.MAP_PRIVATE|unix.MAP_FIXED)
	if err == nil {
		_, err = f.ReadAt(b[whole:size], int64(whole))
	}
	if err != nil {
		Unmap(b)
		return nil, err
	}
	return b, nil
}
