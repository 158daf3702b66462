//go:build !unix

package startup

import (
	"os"
	"syscall"
)

var fatalSignals = []syscall.Signal{syscall.SIGINT}

func dieOfSignal(syscall.Signal) { os.Exit(2) }
