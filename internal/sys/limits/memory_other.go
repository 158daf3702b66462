//go:build !linux

package limits

import (
	"cmp"

	"github.com/pbnjay/memory"
)

// systemMemory guesses that half of the total is available. That is closer than the free memory that these
// systems report, which leaves out the file cache.
func systemMemory() (total, available int64) {
	total = cmp.Or(int64(memory.TotalMemory()), 1<<30)
	return total, total / 2
}

func freeSwap() int64 { return 0 }

func cgroupHeadroom() int64 { return unlimited }

// InMemory reports whether the files in dir are known to be stored in memory.
func InMemory(dir string) bool { return false }

func addressSpaceLeft() int64 { return unlimited }
