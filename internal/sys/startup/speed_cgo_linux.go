//go:build cgo

package startup

/*
#cgo LDFLAGS: -Wl,--wrap=mmap -Wl,--wrap=pthread_create -Wl,--wrap=pthread_getattr_np

void smoothsort_prefer_huge_pages(void);
void smoothsort_avoid_huge_pages(void);
*/
import "C"

// PreferHugePages lets the next 64 MiB of the Go heap use huge pages. They need fewer page faults, but each
// becomes resident as a whole.
func PreferHugePages() { C.smoothsort_prefer_huge_pages() }

// AvoidHugePages stops asking for huge pages for the Go heap. If the kernel can, it also frees the unused parts
// of the huge pages that the heap got at start-up. Those parts can take as much as 4 MiB.
func AvoidHugePages() { C.smoothsort_avoid_huge_pages() }
