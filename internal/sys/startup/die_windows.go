package startup

import (
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

// The runtime reports Ctrl-C and Ctrl-Break as SIGINT, and the closing of the console as SIGTERM.
var fatalSignals = []syscall.Signal{syscall.SIGINT, syscall.SIGTERM}

// dieOfSignal exits with the status that Windows gives a process that is interrupted. Windows has no SIGPIPE,
// so for that it uses the status that a Unix shell would show.
func dieOfSignal(s syscall.Signal) {
	if s == syscall.SIGPIPE {
		os.Exit(128 + int(s))
	}
	windows.ExitProcess(uint32(windows.STATUS_CONTROL_C_EXIT))
}
