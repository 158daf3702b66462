//go:build !linux

package pagecache

import "time"

// TimeWrite calls write, which writes size bytes. It returns how long the call took, and an estimate of how
// much of that time it waited for the disk. The rest was spent copying to the page cache.
func TimeWrite(size int, write func()) (took, waited time.Duration) {
	const slowestCopy = time.Nanosecond // for each byte
	start := time.Now()
	write()
	took = time.Since(start)
	return took, max(took-time.Duration(size)*slowestCopy, 0)
}
