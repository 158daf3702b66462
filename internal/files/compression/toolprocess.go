package compression

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/smoothsort/smoothsort/internal/sys/child"
)

// A toolProcess is a tool at work.
type toolProcess struct {
	*child.Process
	ctx    context.Context
	tool   *tool
	stderr stderrBuffer
	onExit func()
}

// wait waits for the process to end, and returns why it failed. It may be called once.
func (p *toolProcess) wait() error {
	defer p.onExit()
	if err := p.Wait(); err != nil {
		return cmp.Or(p.ctx.Err(), p.failure(err))
	}
	return nil
}

func (p *toolProcess) failure(err error) error {
	return &toolError{p.tool, err, strings.TrimSpace(string(p.stderr))}
}

// errEarlyExit is for a process that has succeeded on only some of its input.
var errEarlyExit = errors.New("it ended before its input did")

// A toolError is the failure of a tool's process.
type toolError struct {
	tool   *tool
	err    error
	stderr string
}

func (e *toolError) Error() string {
	message := fmt.Sprintf("%s failed (%v)", e.tool.name, e.err)
	if line := e.firstLine(); line != "" {
		return message + ": " + line
	}
	return message
}

// firstLine returns the tool's first message, without the names that it starts with.
func (e *toolError) firstLine() string {
	line, _, _ := strings.Cut(e.stderr, "\n")
	for _, name := range []string{e.tool.name + ": ", "(stdin): "} {
		if _, rest, found := strings.Cut(line, name); found {
			line = rest
		}
	}
	return line
}

// stderrBuffer keeps the start of what a process prints.
type stderrBuffer []byte

func (m *stderrBuffer) Write(p []byte) (int, error) {
	const maxSize = 1 << 10
	*m = append(*m, p[:min(len(p), maxSize-len(*m))]...)
	return len(p), nil
}
