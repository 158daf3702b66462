package child

import "os/exec"

// Detach does nothing on Windows.
func Detach(*exec.Cmd) {}

// killWithDescendants arranges that killing p also ends the programs that it has started, as a .cmd file or a
// launcher does. Windows kills only p itself. The others end when they find that their output is closed.
func killWithDescendants(p *Process) {
	p.cmd.Cancel = func() error {
		defer p.Stdout.Close()
		return p.cmd.Process.Kill()
	}
}
