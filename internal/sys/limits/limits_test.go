package limits

import (
	"math"
	"testing"
)

func TestReadCgroupHeadroom(t *testing.T) {
	const v1, v2 = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none":         {nil, unlimited},
		"v2 unlimited": {map[string]string{"proc/self/cgroup": "0::/a\n", v2 + "a/memory.max": "max\n"}, unlimited},
		"v1 unlimited": {map[string]string{"proc/self/cgroup": "4:memory:/\n", v1 + "memory.limit_in_bytes": "9223372036854771712\n"}, unlimited},
		"v2 parent is tighter": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", v2 + "a/b/memory.max": "900\n", v2 + "a/memory.high": "500\n", v2 + "a/memory.stat": "anon_thp 1\nanon 70\n",
		}, 430},
		"v2 parent is larger but fuller": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", v2 + "a/b/memory.max": "500\n", v2 + "a/memory.max": "900\n", v2 + "a/memory.stat": "anon 500\nfile 380\nshmem 300\n",
		}, 100},
		"v1 in a container": {map[string]string{
			"proc/self/cgroup": "5:cpu:/x\n4:memory,pids:/docker/1f\n", v1 + "memory.limit_in_bytes": "800\n", v1 + "memory.stat": "total_rss 20\ntotal_shmem 80\n",
		}, 700},
		"v1 in a container whose parent has the limit": {map[string]string{
			"proc/self/cgroup": "4:memory:/pod/1f\n", v1 + "memory.limit_in_bytes": "9223372036854771712\n",
			v1 + "memory.stat": "hierarchical_memory_limit 600\nhierarchical_memsw_limit 5\ntotal_rss 20\n",
		}, 580},
		"v1 in a container without any limit": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", v1 + "memory.stat": "hierarchical_memory_limit 9223372036854771712\ntotal_rss 20\n",
		}, unlimited},
	} {
		if got := readCgroupHeadroom(readerOf(c.files)); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestWorkerMemoryComesOutOfTheBudget(t *testing.T) {
	for _, c := range []struct{ budget, request, workers, data int64 }{
		{1 << 20, 64, 2, 1 << 20}, {4 << 20, 64, 2, 2.5 * (1 << 20)}, {8 << 20, 64, 2, 3.5 * (1 << 20)}, {64 << 20, 64, 6, 43.5 * (1 << 20)},
		{1 << 30, 1, 1, 1019.5 * (1 << 20)}, {1 << 30, 4, 4, 1011.5 * (1 << 20)},
	} {
		if workers, data := SplitBudget(c.budget, int(c.request)); int64(workers) != c.workers || data != c.data {
			t.Errorf("%+v: %d workers, %d bytes", c, workers, data)
		}
	}
}

func TestReadCPUQuota(t *testing.T) {
	const v1, v2 = "sys/fs/cgroup/cpu/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  int
	}{
		"none":          {nil, math.MaxInt},
		"v2 unlimited":  {map[string]string{"proc/self/cgroup": "0::/a\n", v2 + "a/cpu.max": "max 100000\n"}, math.MaxInt},
		"v2 rounded up": {map[string]string{"proc/self/cgroup": "0::/a\n", v2 + "a/cpu.max": "250000 100000\n"}, 3},
		"v2 parent is tighter": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", v2 + "a/b/cpu.max": "800000 100000\n", v2 + "a/cpu.max": "200000 50000\n",
		}, 4},
		"v1 unlimited": {map[string]string{
			"proc/self/cgroup": "3:cpu,cpuacct:/\n", v1 + "cpu.cfs_quota_us": "-1\n", v1 + "cpu.cfs_period_us": "100000\n",
		}, math.MaxInt},
		"v1 in a container": {map[string]string{
			"proc/self/cgroup": "4:cpuset:/x\n3:cpu,cpuacct:/docker/1f\n0::/\n", v1 + "cpu.cfs_quota_us": "500000\n", v1 + "cpu.cfs_period_us": "100000\n",
		}, 5},
	} {
		if got := readCPUQuota(readerOf(c.files)); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

// readerOf returns a fileReader for files whose paths are given without the leading slash.
func readerOf(files map[string]string) fileReader {
	return func(path string) string { return files[path[1:]] }
}
