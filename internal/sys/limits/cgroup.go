package limits

import (
	"iter"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A cgroupHierarchy says where one version of cgroups reports memory limits and usage.
type cgroupHierarchy struct {
	mount       string
	limitFiles  []string // the names of the files that hold a limit
	limitFields []string // the fields of memory.stat that hold a limit
	usageFields []string // the fields of memory.stat for memory that cannot be reclaimed without swap
}

var (
	cgroupV1 = cgroupHierarchy{
		mount:      "/sys/fs/cgroup/memory",
		limitFiles: []string{"memory.limit_in_bytes"},
		// A container cannot see the files of the groups above its own. This field has the lowest of their limits.
		limitFields: []string{"hierarchical_memory_limit"},
		usageFields: []string{"total_rss", "total_shmem"},
	}
	cgroupV2 = cgroupHierarchy{
		mount:       "/sys/fs/cgroup",
		limitFiles:  []string{"memory.max", "memory.high"},
		usageFields: []string{"anon", "shmem"},
	}
)

// A cgroup is the process's own group for some controller, or one of that group's ancestors.
type cgroup struct {
	isV2 bool
	path string // from the root of its hierarchy
}

// cgroups yields the groups that may limit the process's use of a controller, such as "memory".
// Inside a container the process's group may not exist under the mount point, but the walk up to its
// ancestors still reaches the container's own files.
func cgroups(read fileReader, controller string) iter.Seq[cgroup] {
	return func(yield func(cgroup) bool) {
		for line := range strings.Lines(read("/proc/self/cgroup")) {
			entry := strings.SplitN(strings.TrimSpace(line), ":", 3)
			if len(entry) < 3 {
				continue
			}
			isV2 := entry[1] == ""
			if !isV2 && !slices.Contains(strings.Split(entry[1], ","), controller) {
				continue
			}
			for group := path.Clean("/" + entry[2]); ; group = path.Dir(group) {
				if !yield(cgroup{isV2, group}) {
					return
				}
				if group == "/" {
					break
				}
			}
		}
	}
}

// readCgroupHeadroom returns how much more memory the process may use before its cgroup, or an ancestor of
// its cgroup, reaches a limit.
func readCgroupHeadroom(read fileReader) int64 {
	headroom := int64(unlimited)
	unlimitedInV1 := false // then the remaining groups of version 1 need not be read
	for group := range cgroups(read, "memory") {
		h := cgroupV2
		if !group.isV2 {
			if unlimitedInV1 {
				continue
			}
			h = cgroupV1
		}
		limit, coversAncestors := h.limit(read, group.path)
		unlimitedInV1 = unlimitedInV1 || limit == unlimited && coversAncestors
		if limit != unlimited {
			headroom = min(headroom, max(limit-h.usage(read, group.path), 0))
		}
	}
	return headroom
}

// limit returns the lowest memory limit that a group reports, or unlimited. coversAncestors is true if the group also
// reports the limits of its ancestors.
func (h cgroupHierarchy) limit(read fileReader, group string) (_ int64, coversAncestors bool) {
	lowest := int64(unlimited)
	for _, name := range h.limitFiles {
		text := read(path.Join(h.mount, group, name))
		if limit, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil {
			lowest = min(lowest, limit)
		}
	}
	for _, name := range h.limitFields {
		if limit := numberAfter(read(path.Join(h.mount, group, "memory.stat")), name); limit > 0 {
			lowest = min(lowest, limit)
			coversAncestors = true
		}
	}
	const noLimit = 1 << 62 // version 1 reports about 2⁶³ if there is no limit
	if lowest >= noLimit {
		return unlimited, coversAncestors
	}
	return lowest, coversAncestors
}

func (h cgroupHierarchy) usage(read fileReader, group string) (used int64) {
	stat := read(path.Join(h.mount, group, "memory.stat"))
	for _, name := range h.usageFields {
		used += numberAfter(stat, name)
	}
	return used
}

// A fileReader returns the contents of a file. It returns "" for an unreadable file, which therefore sets no limit.
// It is readSystemFile, except in tests.
type fileReader func(path string) string

// numberAfter returns the number that follows name at the start of a line, or 0.
func numberAfter(table, name string) int64 {
	for line := range strings.Lines(table) {
		if words := strings.Fields(line); len(words) >= 2 && words[0] == name {
			n, _ := strconv.ParseInt(words[1], 10, 64)
			return n
		}
	}
	return 0
}
