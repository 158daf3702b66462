//go:build cgo

package startup

/*
#cgo LDFLAGS: -Wl,--wrap=mmap -Wl,--wrap=pthread_create

void smoothsort_prefer_huge_pages(void);
*/
import "C"

// PreferHugePages lets the next 64 MiB of the Go heap have huge pages, which are
// quicker to come by but resident as a whole.
func PreferHugePages() { C.smoothsort_prefer_huge_pages() }
