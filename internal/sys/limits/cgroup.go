package limits

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// readCgroupMemory returns the tightest memory limit on the process's cgroup
// and its ancestors, and how much of it is taken by memory that the kernel
// cannot reclaim. root is the file system's root.
//
// Inside a container the path in /proc/self/cgroup may not exist under the
// mount point; walking up from it reaches the container's own files.
func readCgroupMemory(root fs.FS) (limit, used int64) {
	limit = unlimited
	for line := range strings.Lines(readFile(root, "proc/self/cgroup")) {
		entry := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(entry) < 3 {
			continue
		}
		mount := "sys/fs/cgroup"
		limitFiles := []string{"memory.max", "memory.high"}
		usedField := "anon"
		if slices.Contains(strings.Split(entry[1], ","), "memory") {
			mount = "sys/fs/cgroup/memory"
			limitFiles = []string{"memory.limit_in_bytes"}
			usedField = "total_rss"
		} else if entry[1] != "" {
			continue
		}
		for group := path.Clean("/" + entry[2]); ; group = path.Dir(group) {
			for _, name := range limitFiles {
				n, err := strconv.ParseInt(strings.TrimSpace(readFile(root, path.Join(mount, group, name))), 10, 64)
				if err == nil && n < limit {
					limit = n
					used = field(readFile(root, path.Join(mount, group, "memory.stat")), usedField)
				}
			}
			if group == "/" {
				break
			}
		}
	}
	return limit, used
}

// readFile returns "" for a file that cannot be read: it then sets no limit.
func readFile(root fs.FS, name string) string {
	b, _ := fs.ReadFile(root, name)
	return string(b)
}

// field returns the number that follows name at the start of a line, or 0.
func field(table, name string) int64 {
	for line := range strings.Lines(table) {
		if words := strings.Fields(line); len(words) >= 2 && words[0] == name {
			n, _ := strconv.ParseInt(words[1], 10, 64)
			return n
		}
	}
	return 0
}
