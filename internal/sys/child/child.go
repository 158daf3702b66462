// Package child runs helper programs that must not outlive their job.
package child

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
)

// A Process is a running filter. It is killed, with any processes that it has
// started, when its context is cancelled.
type Process struct {
	cmd          *exec.Cmd
	cancel       context.CancelFunc
	parentThread sync.WaitGroup
	ended        chan struct{}
	Stdin        io.WriteCloser
	Stdout       io.ReadCloser
}

// Config holds the environment and the standard error of a process to be started.
type Config struct {
	Env    []string  // nil to inherit this process's environment
	Stderr io.Writer // has received all messages by the time that Wait returns
}

// Start runs a program with our own environment and standard error.
func Start(ctx context.Context, name string, args ...string) (*Process, error) {
	return Config{Stderr: os.Stderr}.Start(ctx, name, args...)
}

// Start finds and runs a program as execvp would.
func (s Config) Start(ctx context.Context, name string, args ...string) (*Process, error) {
	path, err := lookPath(name)
	if err != nil {
		return nil, err
	}
	p, err := s.start(ctx, path, append([]string{name}, args...))
	if errors.Is(err, syscall.ENOEXEC) { // a script without #!
		return s.start(ctx, "/bin/sh", append([]string{"sh", path}, args...))
	}
	return p, err
}

// lookPath is like exec.LookPath, but follows execvp: an empty PATH means the working directory, and an unset
// PATH means /bin and /usr/bin.
func lookPath(name string) (string, error) {
	candidates := []string{name}
	if path, set := os.LookupEnv("PATH"); path == "" && filepath.Base(name) == name {
		candidates = []string{"./" + name}
		if !set {
			candidates = []string{"/bin/" + name, "/usr/bin/" + name}
		}
	}
	var first error
	for _, candidate := range candidates {
		path, err := exec.LookPath(candidate)
		// ErrDot means that the program is in the working directory. Windows looks there even if PATH does not say so.
		if err == nil || errors.Is(err, exec.ErrDot) && runtime.GOOS != "windows" {
			return path, nil
		}
		first = cmp.Or(first, err)
	}
	if errors.Is(first, exec.ErrNotFound) {
		return "", syscall.ENOENT
	}
	return "", first
}

func (s Config) start(ctx context.Context, path string, argv []string) (_ *Process, err error) {
	ctx, cancel := context.WithCancel(ctx)
	p := &Process{cmd: exec.CommandContext(ctx, path), cancel: cancel, ended: make(chan struct{})}
	p.cmd.Path = path
	p.cmd.Args = argv
	p.cmd.Err = nil
	p.cmd.Env = s.Env
	p.cmd.Stderr = s.Stderr
	killWithDescendants(p)
	if p.Stdin, err = p.cmd.StdinPipe(); err == nil {
		// Start refuses to run with Err set, and closes the pipes made so far.
		p.Stdout, p.cmd.Err = p.cmd.StdoutPipe()
		started := make(chan error)
		p.parentThread.Go(func() { p.startAndHoldThread(started) })
		err = <-started
	}
	if err != nil {
		p.release()
		return nil, err
	}
	return p, nil
}

// startAndHoldThread starts the process, and keeps the starting thread alive until the process has ended.
// Linux sends the parent-death signal when the thread that started a child ends, not when its process does,
// and Go ends a thread whenever a goroutine exits while locked to it.
func (p *Process) startAndHoldThread(started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	started <- p.cmd.Start()
	<-p.ended
}

func (p *Process) release() {
	p.cancel()
	close(p.ended)
	p.parentThread.Wait()
}

// Kill ends the process early. Wait must still be called.
func (p *Process) Kill() { p.cancel() }

// Wait waits for the process to end, and closes its pipes. It may be called once.
func (p *Process) Wait() error {
	defer p.release()
	return p.cmd.Wait()
}
