//go:build unix && !linux

package mem

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const noReserve = 0 // MAP_NORESERVE is used only on Linux

// release maps fresh pages over the old ones, which frees the old pages at once. On macOS and FreeBSD,
// MADV_DONTNEED would only lower their priority, so they would stay resident and could be written to swap.
func release(pages []byte) {
	const flags = unix.MAP_PRIVATE | unix.MAP_ANON | unix.MAP_FIXED
	_, _ = unix.MmapPtr(-1, 0, unsafe.Pointer(&pages[0]), uintptr(len(pages)), unix.PROT_READ|unix.PROT_WRITE, flags)
}
