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

func cgroupMemory() (limit, used int64) { return unlimited, 0 }

func addressSpaceLeft() int64 { return unlimited }
