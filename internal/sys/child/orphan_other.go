//go:build unix && !linux

package child

import "syscall"

// dieWithParent does nothing on these systems, where an orphan ends when it finds its pipes closed.
func dieWithParent(*syscall.SysProcAttr) {}
