package limits

import (
	"cmp"
	"os"

	"github.com/pbnjay/memory"
	"golang.org/x/sys/unix"
)

func systemMemory() (total, available int64) {
	total = int64(memory.TotalMemory())
	return total, cmp.Or(numberAfter(readFile(os.DirFS("/"), "proc/meminfo"), "MemAvailable:")<<10, total/2)
}

func freeSwap() int64 { return numberAfter(readFile(os.DirFS("/"), "proc/meminfo"), "SwapFree:") << 10 }

func cgroupHeadroom() int64 { return readCgroupHeadroom(os.DirFS("/")) }

// InMemory reports whether the files in dir are stored in memory, and so count against the cgroup's limit.
func InMemory(dir string) bool {
	var system unix.Statfs_t
	if unix.Statfs(dir, &system) != nil {
		return false
	}
	return uint32(system.Type) == unix.TMPFS_MAGIC || uint32(system.Type) == unix.RAMFS_MAGIC
}

// addressSpaceLeft returns how much more memory can be mapped under ulimit -d and ulimit -v.
func addressSpaceLeft() int64 {
	left := int64(unlimited)
	for resource, usage := range map[int]string{unix.RLIMIT_DATA: "VmData:", unix.RLIMIT_AS: "VmSize:"} {
		if limit := softLimit(resource); limit != unlimited {
			left = min(left, limit-numberAfter(readFile(os.DirFS("/"), "proc/self/status"), usage)<<10)
		}
	}
	return left
}
