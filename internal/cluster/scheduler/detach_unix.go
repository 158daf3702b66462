//go:build unix

package scheduler

import (
	"os/exec"
	"syscall"
)

// detach puts a command in its own process group, so that signals from the terminal do not reach it.
func detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }
