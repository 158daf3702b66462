//go:build !linux

package pagecache

import "time"

// TimeWrite calls write, which writes size bytes, and returns how long that took. Of that it
// has probably waited so long for the disk, and spent the rest copying to the cache.
func TimeWrite(size int, write func()) (took, waited time.Duration) {
	const slowestCopy = time.Nanosecond // for each byte
	start := time.Now()
	write()
	took = time.Since(start)
	return took, max(took-time.Duration(size)*slowestCopy, 0)
}
