//go:build cgo

package startup

/*
#cgo LDFLAGS: -Wl,--wrap=sigaction

void smoothsort_install_handlers(void);
void smoothsort_intercept_signals(void);
int smoothsort_await_signal(void);
void smoothsort_die_of_signal(int);
*/
import "C"

import (
	"os/signal"
	"syscall"
)

func installHandlers() {
	signal.Ignore(syscall.SIGPIPE) // otherwise package os kills the process when standard output is a broken pipe
	C.smoothsort_install_handlers()
}

func interceptSignals() { C.smoothsort_intercept_signals() }

func awaitSignal() syscall.Signal { return syscall.Signal(C.smoothsort_await_signal()) }

func dieOfSignal(s syscall.Signal) { C.smoothsort_die_of_signal(C.int(s)) }
