// Package pagecache has the system read files while the cores do other work, and tells
// when a write has had to wait for the disk.
package pagecache

import (
	"os"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// maxRequest is what one request is sure to get. Linux cuts a request down to the larger of the
// device's read-ahead and its largest transfer, which is seldom less than this.
const maxRequest = 128 << 10

// Load starts to read part of f into the cache, and waits only if the disk's queue is full.
// It is a hint, which some systems and files ignore, and f may be closed meanwhile.
func Load(f *os.File, offset, size int64) {
	for end := offset + size; offset < end; offset += maxRequest {
		advise(f, offset, min(maxRequest, end-offset))
	}
}

// Room returns how much may be loaded ahead of its use. More might push itself out of the
// cache, and be read twice.
func Room() int64 { return limits.Headroom() / 4 }
