//go:build unix && (!cgo || !linux)

package startup

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

var fatalSignals = []syscall.Signal{
	unix.SIGINT, unix.SIGTERM, unix.SIGHUP, unix.SIGQUIT, unix.SIGABRT,
	unix.SIGALRM, unix.SIGXCPU, unix.SIGVTALRM, unix.SIGUSR1, unix.SIGUSR2,
}

// dieOfSignal ends the process by the signal itself where the runtime allows that. Otherwise it exits with
// the status that a shell would show for the signal.
func dieOfSignal(s syscall.Signal) {
	switch {
	case restoreDefault(s):
	case s == unix.SIGINT || s == unix.SIGTERM || s == unix.SIGHUP:
		signal.Reset(s)
	default:
		os.Exit(128 + int(s))
	}
	_ = unix.Kill(os.Getpid(), s)
	time.Sleep(time.Second) // process 1 of a container survives the signal
	os.Exit(128 + int(s))
}
