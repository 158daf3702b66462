//go:build unix

package main

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/smoothsort/smoothsort/internal/sys/startup"
)

var fatalSignals = []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}

// dieOf ends the process by the signal itself, which tells a shell to stop its
// script too.
func dieOf(s os.Signal) {
	signal.Reset(s)
	_ = syscall.Kill(os.Getpid(), s.(syscall.Signal))
	time.Sleep(time.Second) // process 1 of a container does not die of it
	os.Exit(128 + int(s.(syscall.Signal)))
}

// inheritSIGPIPE makes a broken pipe a write error if the parent asked for that.
func inheritSIGPIPE() {
	if startup.IgnoredSIGPIPE() {
		signal.Ignore(syscall.SIGPIPE)
	}
}

// deferSIGPIPE makes a broken pipe an error for now, so that there is time to tidy.
func deferSIGPIPE() {
	if !startup.IgnoredSIGPIPE() {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	}
}

// dieOfBrokenPipe returns only if SIGPIPE is ignored. The runtime lets that
// signal kill for nothing but a write to a broken standard output, so it makes one.
func dieOfBrokenPipe() {
	var pipe [2]int
	if startup.IgnoredSIGPIPE() || unix.Pipe(pipe[:]) != nil || unix.Close(pipe[0]) != nil || unix.Dup2(pipe[1], 1) != nil {
		return
	}
	signal.Reset(syscall.SIGPIPE)
	_, _ = os.NewFile(1, "").Write([]byte{0})
}

func checkReadable(name string) error {
	return unix.Faccessat(unix.AT_FDCWD, name, unix.R_OK, unix.AT_EACCESS)
}

// terminalIsFree reports whether the terminal on standard error is ours to draw
// on: we are not in the background, and no pager, editor or password prompt has
// changed its mode.
func terminalIsFree() bool {
	own, _ := unix.Getpgid(0)
	if foreground, err := unix.IoctlGetInt(2, unix.TIOCGPGRP); err == nil && foreground > 0 && foreground != own {
		return false
	}
	mode, err := unix.IoctlGetTermios(2, getTermios)
	return err == nil && mode.Lflag&unix.ICANON != 0 && mode.Lflag&unix.ECHO != 0
}
