package fault

import (
	"strings"
	"syscall"

	"golang.org/x/sys/windows"
)

// toPOSIX returns the POSIX error that has the same cause as a Windows error. It returns errno itself if we
// have no need to recognise it, or if the Windows error says more, as a sharing violation does.
func toPOSIX(errno syscall.Errno) syscall.Errno {
	switch errno {
	case windows.ERROR_PATH_NOT_FOUND, windows.ERROR_INVALID_NAME: // the second is for a name such as "a*"
		return syscall.ENOENT
	case windows.ERROR_ACCESS_DENIED:
		return syscall.EACCES
	case windows.ERROR_DISK_FULL, windows.ERROR_HANDLE_DISK_FULL:
		return syscall.ENOSPC
	case windows.ERROR_DISK_QUOTA_EXCEEDED:
		return syscall.EDQUOT
	case windows.ERROR_FILE_TOO_LARGE, windows.ERROR_FILE_SYSTEM_LIMITATION:
		return syscall.EFBIG
	case windows.ERROR_BROKEN_PIPE, windows.ERROR_NO_DATA, windows.ERROR_PIPE_NOT_CONNECTED:
		return syscall.EPIPE
	}
	return errno
}

// describe returns the text for an error, without a full stop, since advice may follow it.
func describe(errno syscall.Errno) string {
	if errno == syscall.ENOENT { // package syscall defines this one as a Windows error
		return "no such file or directory"
	}
	return strings.TrimSuffix(errno.Error(), ".")
}
