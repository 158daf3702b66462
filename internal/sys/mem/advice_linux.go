package mem

import "golang.org/x/sys/unix"

const noReserve = unix.MAP_NORESERVE

// preferHugePages saves most page faults, and most TLB misses when lines are
// later gathered from all over the region.
func preferHugePages(b []byte) { _ = unix.Madvise(b, unix.MADV_HUGEPAGE) }

// Populate makes region[from:to] resident, even while it is being written.
func Populate(region []byte, from, to int) { advise(region, from, to, unix.MADV_POPULATE_WRITE) }
