package limits

import (
	"cmp"

	"github.com/pbnjay/memory"
	"golang.org/x/sys/unix"
)

func systemMemory() (total, available int64) {
	total = int64(memory.TotalMemory())
	return total, cmp.Or(numberAfter(readSystemFile("/proc/meminfo"), "MemAvailable:")<<10, total/2)
}

func freeSwap() int64 { return numberAfter(readSystemFile("/proc/meminfo"), "SwapFree:") << 10 }

func cgroupHeadroom() int64 { return readCgroupHeadroom(readSystemFile) }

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
			left = min(left, limit-numberAfter(readSystemFile("/proc/self/status"), usage)<<10)
		}
	}
	return left
}

// readSystemFile is the fileReader for the small files of /proc and /sys. A job reads several of them before it can
// start, and os.ReadFile would take three times as long, mostly to register each with the runtime's poller.
func readSystemFile(path string) string {
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return ""
	}
	defer unix.Close(fd)
	var text []byte
	var buffer [2048]byte
	for {
		n, err := unix.Read(fd, buffer[:])
		switch {
		case err == unix.EINTR:
		case err != nil:
			return ""
		case n == 0:
			return string(text)
		default:
			text = append(text, buffer[:n]...)
		}
	}
}
