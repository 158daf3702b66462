//go:build !cgo

package startup

import (
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// restoreDefault gives a signal its default action, which package os/signal cannot do. It reports whether it
// succeeded.
func restoreDefault(s syscall.Signal) bool {
	const maskSize = 8
	var action [4]uint64 // all zeros is SIG_DFL, whatever the layout
	_, _, errno := unix.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(s), uintptr(unsafe.Pointer(&action)), 0, maskSize, 0, 0)
	return errno == 0
}
