package limits

import (
	"cmp"
	"os"

	"github.com/pbnjay/memory"
	"golang.org/x/sys/unix"
)

func systemMemory() (total, available int64) {
	total = int64(memory.TotalMemory())
	return total, cmp.Or(field(readFile(os.DirFS("/"), "proc/meminfo"), "MemAvailable:")<<10, total/2)
}

func cgroupMemory() (limit, used int64) { return readCgroupMemory(os.DirFS("/")) }

func addressSpaceLeft() int64 {
	left := int64(unlimited)
	for resource, usage := range map[int]string{unix.RLIMIT_DATA: "VmData:", unix.RLIMIT_AS: "VmSize:"} {
		if limit := softLimit(resource); limit != unlimited {
			left = min(left, limit-field(readFile(os.DirFS("/"), "proc/self/status"), usage)<<10)
		}
	}
	return left
}
