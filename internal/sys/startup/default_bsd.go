//go:build unix && !linux

package startup

import "syscall"

func restoreDefault(syscall.Signal) bool { return false }
