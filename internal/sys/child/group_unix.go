//go:build unix

package child

import (
	"os/exec"
	"syscall"
)

// Detach puts a command in a process group of its own, so that signals from the terminal do not reach it.
func Detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// killWithDescendants puts p in a process group of its own, so that a script's children can be killed along
// with it.
func killWithDescendants(p *Process) {
	cmd := p.cmd
	Detach(cmd)
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
