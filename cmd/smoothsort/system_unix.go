//go:build unix

package main

import (
	"golang.org/x/sys/unix"
)

func checkReadable(name string) error {
	return unix.Faccessat(unix.AT_FDCWD, name, unix.R_OK, unix.AT_EACCESS)
}

// canDrawOnTerminal reports whether the terminal on standard error is ours to draw
// on: we are not in the background, and no pager, editor or password prompt has
// changed its mode.
func canDrawOnTerminal() bool {
	own, _ := unix.Getpgid(0)
	if foreground, err := unix.IoctlGetInt(2, unix.TIOCGPGRP); err == nil && foreground > 0 && foreground != own {
		return false
	}
	mode, err := unix.IoctlGetTermios(2, getTermios)
	return err == nil && mode.Lflag&unix.ICANON != 0 && mode.Lflag&unix.ECHO != 0
}
