// Package child runs helper programs that must not outlive their job.
package child

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"syscall"
)

// A Process is a running filter. It is killed, with any processes that it has
// started, when its context is cancelled.
type Process struct {
	cmd    *exec.Cmd
	cancel context.CancelFunc
	Stdin  io.WriteCloser
	Stdout io.ReadCloser
}

// Start finds and runs a program as execvp would.
func Start(ctx context.Context, name string, args ...string) (*Process, error) {
	path, err := exec.LookPath(name)
	if errors.Is(err, exec.ErrNotFound) {
		return nil, syscall.ENOENT
	} else if err != nil && !errors.Is(err, exec.ErrDot) {
		return nil, err
	}
	p, err := start(ctx, path, append([]string{name}, args...))
	if errors.Is(err, syscall.ENOEXEC) { // a script without #!
		return start(ctx, "/bin/sh", append([]string{"sh", path}, args...))
	}
	return p, err
}

func start(ctx context.Context, path string, argv []string) (_ *Process, err error) {
	ctx, cancel := context.WithCancel(ctx)
	p := &Process{cmd: exec.CommandContext(ctx, path), cancel: cancel}
	p.cmd.Path = path
	p.cmd.Args = argv
	p.cmd.Err = nil
	p.cmd.Stderr = os.Stderr
	confine(p.cmd)
	if p.Stdin, err = p.cmd.StdinPipe(); err == nil {
		// Start refuses to run with Err set, and closes the pipes made so far.
		p.Stdout, p.cmd.Err = p.cmd.StdoutPipe()
		err = p.cmd.Start()
	}
	if err != nil {
		cancel()
		return nil, err
	}
	return p, nil
}

// Kill ends the process early. Wait must still be called.
func (p *Process) Kill() { p.cancel() }

// Wait waits for the process to end, and closes its pipes.
func (p *Process) Wait() error {
	defer p.cancel()
	return p.cmd.Wait()
}
