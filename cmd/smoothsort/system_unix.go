//go:build unix

package main

import (
	"io/fs"

	"golang.org/x/sys/unix"
)

func checkReadable(name string, _ fs.FileInfo) error {
	return unix.Faccessat(unix.AT_FDCWD, name, unix.R_OK, unix.AT_EACCESS)
}

// canDrawOnTerminal reports whether the progress bar may use the terminal on standard error: this process is
// not in the background, and no pager, editor or password prompt has changed the terminal's mode.
func canDrawOnTerminal() bool {
	own, _ := unix.Getpgid(0)
	if foreground, err := unix.IoctlGetInt(2, unix.TIOCGPGRP); err == nil && foreground > 0 && foreground != own {
		return false
	}
	mode, err := unix.IoctlGetTermios(2, getTermios)
	return err == nil && mode.Lflag&unix.ICANON != 0 && mode.Lflag&unix.ECHO != 0
}
