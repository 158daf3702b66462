//go:build unix && !linux

package child

import "syscall"

// An orphan here ends when it finds its pipes closed.
func dieWithParent(*syscall.SysProcAttr) {}
