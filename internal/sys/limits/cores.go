package limits

import (
	"fmt"
	"math"
	"os"
	"path"
	"runtime"
	"sync"
)

// applyCPUQuota is called before GOMAXPROCS is read. It does nothing unless FollowCPUQuota has been called.
var applyCPUQuota = func() {}

// Cores returns how many cores the process may keep busy.
func Cores() int {
	applyCPUQuota()
	return runtime.GOMAXPROCS(0)
}

// FollowCPUQuota makes the first call of Cores lower GOMAXPROCS to the CPU quota of the process's cgroup, unless the
// environment sets GOMAXPROCS. It is for a command that has kept the Go runtime from doing that at start-up, so that
// a job that needs only one core does not wait for the quota to be read. It must be called before any job starts.
func FollowCPUQuota() {
	if os.Getenv("GOMAXPROCS") != "" {
		return
	}
	applyCPUQuota = sync.OnceFunc(func() {
		const fewestCores = 2 // as in the Go runtime
		if runtime.GOMAXPROCS(0) <= fewestCores {
			return
		}
		if cores := max(readCPUQuota(readSystemFile), fewestCores); cores < runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(cores)
		}
	})
}

// readCPUQuota returns the lowest CPU quota of the process's cgroup and its ancestors, rounded up to whole cores. It
// returns math.MaxInt if there is none.
func readCPUQuota(read fileReader) int {
	cores := math.MaxInt
	for group := range cgroups(read, "cpu") {
		// A group may run for quota microseconds in each period. Without a limit, quota is "max" or -1.
		var quotaAndPeriod string
		if group.isV2 {
			quotaAndPeriod = read(path.Join(cgroupV2.mount, group.path, "cpu.max"))
		} else {
			dir := path.Join("/sys/fs/cgroup/cpu", group.path)
			quotaAndPeriod = read(path.Join(dir, "cpu.cfs_quota_us")) + read(path.Join(dir, "cpu.cfs_period_us"))
		}
		var quota, period int
		if _, err := fmt.Sscan(quotaAndPeriod, &quota, &period); err == nil && quota > 0 && period > 0 {
			cores = min(cores, (quota+period-1)/period)
		}
	}
	return cores
}
