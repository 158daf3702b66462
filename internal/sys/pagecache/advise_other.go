//go:build !linux

package pagecache

import "os"

func advise(f *os.File, offset, size int64) {}
