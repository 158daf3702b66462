package mem

import "golang.org/x/sys/unix"

const noReserve = unix.MAP_NORESERVE

// preferHugePages asks the kernel to back b with huge pages. That saves most
// page faults, and most TLB misses when lines are later read from all over the
// region.
func preferHugePages(b []byte) { _ = unix.Madvise(b, unix.MADV_HUGEPAGE) }

// Populate makes region[from:to] resident. Other goroutines may write to it
// meanwhile.
func Populate(region []byte, from, to int) {
	if pages := wholePages(region, from, to); pages != nil {
		_ = unix.Madvise(pages, unix.MADV_POPULATE_WRITE) // the advice is optional
	}
}

func release(pages []byte) { _ = unix.Madvise(pages, unix.MADV_DONTNEED) }
