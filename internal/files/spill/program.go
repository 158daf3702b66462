package spill

import (
	"cmp"
	"context"
	"io"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
	"github.com/smoothsort/smoothsort/internal/sys/child"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// These are the resources that a compress program (--compress-program) costs us. It takes descriptors for two
// pipes and a process handle while it runs, and more while it starts. Its memory is not ours, but charging
// some to the budget limits how many programs run at once.
const (
	programFiles      = 3
	programStartFiles = 4
	programMemory     = 1 << 20

	// The smallest merge runs three programs, for two inputs and one output. Three more descriptors are for a
	// temporary file and the Go runtime's poller.
	minProgramFiles = 3*programFiles + programStartFiles + 3
)

// spillThroughProgram stores a run through the compress program. If the program cannot be started, it warns,
// disables the program for later runs, and returns false. The program is fed uncompressed blocks in the run
// format, so that their checksums also detect a program that corrupts data.
func (s *Store) spillThroughProgram(ctx context.Context, r *run, write func(io.Writer) error) (ran bool, err error) {
	r.program = s.config.Program
	p, err := s.startProgram(ctx)
	if err != nil {
		if ctx.Err() == nil {
			s.config.Warn(fault.About("could not run compress program", r.program, err, ""))
		}
		s.config.Program = ""
		return false, nil
	}
	stored := make(chan error)
	go func() { stored <- copyOrKill(r, p.Stdout, p) }()
	err = s.encode(programWriter{p.Stdin, r.program}, effort.Fixed(effort.None), write)
	if err != nil {
		p.Kill()
	}
	closeErr := p.Stdin.Close()
	err = cmp.Or(<-stored, err, closeErr)
	if p.Wait() != nil {
		err = cmp.Or(err, abnormalExitError(r.program, ""))
	}
	return true, cmp.Or(ctx.Err(), err)
}

// startProgram starts the compress program. Before the first run, it fails if there are too few free
// descriptors to merge runs through the program later.
func (s *Store) startProgram(ctx context.Context) (*child.Process, error) {
	if s.RawBytes == 0 && limits.FreeFiles(minProgramFiles) < minProgramFiles {
		return nil, syscall.EMFILE
	}
	return child.Start(ctx, s.config.Program)
}

// copyOrKill copies src to dst, one of which is a pipe of p, and kills p if the copy fails.
func copyOrKill(dst io.Writer, src io.Reader, p *child.Process) error {
	_, err := io.Copy(dst, src)
	if err != nil {
		p.Kill()
	}
	return err
}

// A programWriter writes to a compress program's standard input. It reports a failed write as an abnormal
// exit of the program, which must have closed the pipe.
type programWriter struct {
	pipe    io.Writer
	program string
}

func (f programWriter) Write(p []byte) (int, error) {
	n, err := f.pipe.Write(p)
	if err != nil {
		err = abnormalExitError(f.program, "")
	}
	return n, err
}

func abnormalExitError(program, flag string) error {
	return fault.New(func(q quote.Style) string {
		return "compress program " + q.Shell(program) + flag + " terminated abnormally"
	})
}

// A programReader reads a run that was stored through a compress program, by running the program with -d.
type programReader struct {
	run        *run
	decoder    *runio.Reader
	ctx        context.Context
	process    *child.Process
	feedResult chan error
	stopped    bool
}

func (r *run) openThroughProgram(ctx context.Context) (io.ReadCloser, error) {
	p, err := child.Start(ctx, r.program, "-d")
	if err != nil {
		return nil, fault.About("could not run compress program", r.program, err, "")
	}
	r.startReading()
	pr := &programReader{run: r, decoder: runio.NewReader(p.Stdout), ctx: ctx, process: p, feedResult: make(chan error, 1)}
	go func() { pr.feedResult <- cmp.Or(copyOrKill(p.Stdin, r, p), p.Stdin.Close()) }()
	return pr, nil
}

func (r *programReader) Read(p []byte) (int, error) {
	n, err := r.decoder.Read(p)
	if err == nil || r.stopped {
		return n, err
	}
	feedErr, exitErr := r.stop(err != io.EOF)
	switch {
	case r.ctx.Err() != nil:
		return n, r.ctx.Err()
	case feedErr != nil && !fault.Is(feedErr, syscall.EPIPE):
		return n, fault.About("cannot read temporary file in", r.run.dir(), feedErr, "")
	case err != io.EOF:
		return n, fault.About("bad output from compress program", r.run.program, err, "")
	case exitErr != nil:
		return n, abnormalExitError(r.run.program, " -d")
	}
	return n, io.EOF
}

func (r *programReader) stop(kill bool) (feedErr, exitErr error) {
	r.stopped = true
	if kill {
		r.process.Kill()
	}
	return <-r.feedResult, r.process.Wait()
}

func (r *programReader) Close() error {
	if !r.stopped {
		_, _ = r.stop(true) // the rest of the run is not wanted
	}
	r.run.release()
	return nil
}

// Size implements lineio.Sizer. It returns the stored size of the run.
func (r *programReader) Size() int64 { return r.run.size() }
