//go:build !linux

package limits

import (
	"cmp"
	"runtime"

	"github.com/pbnjay/memory"
)

func systemMemory() (total, available int64) {
	total = cmp.Or(int64(memory.TotalMemory()), 1<<30)
	if runtime.GOOS == "windows" {
		available = int64(memory.FreeMemory())
	}
	// The free memory that macOS and FreeBSD report leaves out the file cache. Half of the total is a better guess.
	return total, cmp.Or(available, total/2)
}

func freeSwap() int64 { return 0 }

func cgroupHeadroom() int64 { return unlimited }

// InMemory reports whether the files in dir are known to be stored in memory.
func InMemory(dir string) bool { return false }

func addressSpaceLeft() int64 { return unlimited }

// readSystemFile finds no files, because only Linux has cgroups.
func readSystemFile(string) string { return "" }
