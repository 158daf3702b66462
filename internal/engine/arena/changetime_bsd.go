//go:build darwin || freebsd

package arena

import (
	"io/fs"
	"syscall"
	"time"
)

// changeTime returns a file's ctime. Unlike the modification time, it cannot be
// set back by a program.
func changeTime(info fs.FileInfo) time.Time {
	return time.Unix(info.Sys().(*syscall.Stat_t).Ctimespec.Unix())
}
