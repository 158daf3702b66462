//go:build unix

package limits

import "golang.org/x/sys/unix"

func softLimit(resource int) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil {
		return unlimited
	}
	return int64(min(uint64(limit.Cur), unlimited))
}

// MaxFiles returns the limit on open descriptors.
func MaxFiles() int64 { return softLimit(unix.RLIMIT_NOFILE) }

// FreeFiles returns how many more descriptors can be opened, counting no
// further than enough.
func FreeFiles(enough int) int {
	free := 0
	for fd, limit := int64(0), MaxFiles(); fd < limit && free < enough; fd++ {
		if _, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); err != nil {
			free++
		}
	}
	return free
}
