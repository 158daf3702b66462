//go:build !linux && !darwin && !freebsd

package arena

import (
	"io/fs"
	"time"
)

func changeTime(info fs.FileInfo) time.Time { return info.ModTime() }
