//go:build !linux

package limits

import (
	"cmp"

	"github.com/pbnjay/memory"
)

// Free memory leaves out the file cache on these systems, so half the total is
// the better guess at what is available.
func systemMemory() (total, available int64) {
	total = cmp.Or(int64(memory.TotalMemory()), 1<<30)
	return total, total / 2
}

func freeSwap() int64 { return 0 }

func cgroupHeadroom() int64 { return unlimited }

// InMemory reports whether the files in dir are known to take memory.
func InMemory(dir string) bool { return false }

func addressSpaceLeft() int64 { return unlimited }
