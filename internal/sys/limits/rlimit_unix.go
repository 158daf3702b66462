//go:build unix

package limits

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"
)

func softLimit(resource int) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil {
		return unlimited
	}
	return int64(min(uint64(limit.Cur), unlimited))
}

// MaxFiles returns the limit on open descriptors.
func MaxFiles() int64 { return softLimit(unix.RLIMIT_NOFILE) }

// FreeFiles returns how many more descriptors can be opened. It stops counting at enough.
func FreeFiles(enough int) int {
	free := 0
	for fd, limit := int64(0), MaxFiles(); fd < limit && free < enough; fd++ {
		if _, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); err != nil {
			free++
		}
	}
	return free
}

// CanKeepOpen reports whether enough descriptors are free that f, which has just been opened, may be kept open.
// The system hands out the lowest free descriptor, so f's number tells how many are in use by all jobs in the
// process.
func CanKeepOpen(f *os.File) (ok bool) {
	const minFree = 12 // enough for a spill through a compress program
	limit := MaxFiles()
	if conn, err := f.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { ok = int64(fd) < limit-max(limit/4, minFree) })
	}
	return ok
}

// MaxFileSize returns the size beyond which no file may be written.
func MaxFileSize() int64 { return softLimit(unix.RLIMIT_FSIZE) }

// MaxThreads returns the limit on the user's processes, which on Linux counts threads.
func MaxThreads() int64 { return softLimit(unix.RLIMIT_NPROC) }

// DescribeMemoryLimits returns the resource limits on memory as shell commands, such as "ulimit -v 65536", or "" if none
// is set.
func DescribeMemoryLimits() string {
	var set []string
	// FreeBSD always has a limit on data, but does not count mapped memory towards it.
	if limit := softLimit(unix.RLIMIT_DATA); limit != unlimited && runtime.GOOS != "freebsd" {
		set = append(set, fmt.Sprint("ulimit -d ", limit>>10))
	}
	if limit := softLimit(unix.RLIMIT_AS); limit != unlimited {
		set = append(set, fmt.Sprint("ulimit -v ", limit>>10))
	}
	return strings.Join(set, " ")
}
