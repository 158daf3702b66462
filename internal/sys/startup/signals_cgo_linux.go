//go:build cgo

package startup

/*
void smoothsort_take_signals(void);
void smoothsort_intercept_signals(void);
int smoothsort_await_signal(void);
void smoothsort_die_of(int);
*/
import "C"

import (
	"os/signal"
	"syscall"
)

func takeSignals() {
	signal.Ignore(syscall.SIGPIPE) // or else package os would die of a broken standard output at once
	C.smoothsort_take_signals()
}

func interceptSignals() { C.smoothsort_intercept_signals() }

func awaitSignal() syscall.Signal { return syscall.Signal(C.smoothsort_await_signal()) }

func dieOf(s syscall.Signal) { C.smoothsort_die_of(C.int(s)) }
