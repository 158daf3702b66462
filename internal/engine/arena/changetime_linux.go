package arena

import (
	"io/fs"
	"syscall"
	"time"
)

// changeTime returns the time of a file's last change, which unlike its
// modification time no program can set back.
func changeTime(info fs.FileInfo) time.Time {
	return time.Unix(info.Sys().(*syscall.Stat_t).Ctim.Unix())
}
