//go:build cgo

package startup

/*
#cgo LDFLAGS: -Wl,--wrap=mmap -Wl,--wrap=pthread_create -Wl,--wrap=pthread_getattr_np

void smoothsort_prefer_huge_pages(void);
*/
import "C"

// HidesCPUQuota reports whether the Go runtime is kept from reading the CPU quota of the process's cgroup, so that
// GOMAXPROCS may be too high.
const HidesCPUQuota = true

// PreferHugePages lets the next 64 MiB of the Go heap use huge pages. They need fewer page faults, but each
// becomes resident as a whole.
func PreferHugePages() { C.smoothsort_prefer_huge_pages() }
