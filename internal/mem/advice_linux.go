package mem

import "golang.org/x/sys/unix"

const noReserve = unix.MAP_NORESERVE

// preferHugePages saves most page faults, and most TLB misses when lines are
// later gathered from all over the region.
func preferHugePages(b []byte) { _ = unix.Madvise(b, unix.MADV_HUGEPAGE) }
