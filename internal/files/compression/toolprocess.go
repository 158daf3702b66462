package compression

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/smoothsort/smoothsort/internal/sys/child"
)

// A toolProcess is a running tool.
type toolProcess struct {
	*child.Process
	ctx    context.Context
	tool   *tool
	stderr stderrBuffer
	onExit func()
}

// wait waits for the process to exit, and returns an error if it failed. It must be called only once.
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

// errEarlyExit reports a process that exited successfully without reading all of its input.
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

// firstLine returns the first line of the tool's standard error, without prefixes like "xz: (stdin): ".
func (e *toolError) firstLine() string {
	line, _, _ := strings.Cut(e.stderr, "\n")
	for _, name := range []string{e.tool.name + ": ", "(stdin): "} {
		if _, rest, found := strings.Cut(line, name); found {
			line = rest
		}
	}
	return line
}

// A stderrBuffer keeps the first KiB that is written to it, and discards the rest.
type stderrBuffer []byte

func (m *stderrBuffer) Write(p []byte) (int, error) {
	const maxSize = 1 << 10
	*m = append(*m, p[:min(len(p), maxSize-len(*m))]...)
	return len(p), nil
}
