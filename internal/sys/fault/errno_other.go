//go:build !windows

package fault

import "syscall"

func toPOSIX(errno syscall.Errno) syscall.Errno { return errno }

func describe(errno syscall.Errno) string { return errno.Error() }
