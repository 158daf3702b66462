// Package pagecache asks the system to read files ahead while the cores do other work, and measures how long
// a write has waited for the disk.
package pagecache

import (
	"os"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// maxRequest is the most bytes that Load asks for at once. Linux truncates a request to the larger of the
// device's read-ahead size and its largest transfer, which is seldom less than this.
const maxRequest = 128 << 10

// Load starts to read part of f into the cache, and waits only if the disk's queue is full.
// It is a hint, which some systems and files ignore, and f may be closed meanwhile.
func Load(f *os.File, offset, size int64) {
	for end := offset + size; offset < end; offset += maxRequest {
		advise(f, offset, min(maxRequest, end-offset))
	}
}

// ReadAheadLimit returns how many bytes may be loaded ahead of their use. If more were loaded, the earliest might be
// evicted from the cache and have to be read twice.
func ReadAheadLimit() int64 { return limits.Headroom() / 4 }
