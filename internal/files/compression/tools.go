package compression

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"

	"github.com/smoothsort/smoothsort/internal/sys/child"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A tool describes an external program that compresses a format, and perhaps decompresses it, in place of a library.
type tool struct {
	name string

	// optionVariables are the environment variables from which the tool takes extra arguments. They are
	// removed from its environment, since they could make it stop after one stream, write another format, or
	// read another file.
	optionVariables []string

	// A tool is probed before its first use. When run with probeArgs and no input, it must succeed and print
	// something that starts with probePrefix. That rules out a broken program, and one that can only
	// decompress, like BusyBox's xz.
	probeArgs   []string
	probePrefix string

	// These are fragments of the tool's messages, in the C locale, about truncated and corrupt data.
	// They are needed only if the tool is used to decompress.
	truncatedMessage string
	corruptMessages  []string

	compressArgs func(probeOutput string, workers int) []string // returns the arguments for compressing
}

// Tools finds and runs the installed tools for one job. It is safe for concurrent use. With a nil *Tools,
// libraries do all the work.
type Tools struct {
	ctx context.Context // canceling it kills all the processes

	mu               sync.Mutex
	probed           map[*tool]*installedTool // nil for a tool that is missing or failed its probe
	decoderPools     map[*tool]*sync.Pool     // the idle library decoders that replace each tool
	started, running int
}

// NewTools returns the Tools for a job. Each tool is looked up and probed only when it is first needed.
func NewTools(ctx context.Context) *Tools {
	return &Tools{ctx: ctx, probed: map[*tool]*installedTool{}, decoderPools: map[*tool]*sync.Pool{}}
}

// An installedTool is a tool that has been found and has passed its probe.
type installedTool struct {
	*tool
	path        string
	probeOutput string // what the probe printed, which may tell the version
}

// start runs a tool with the arguments that args returns for the tool's probe output. It returns nil if the
// tool is unavailable or resources are short, and the caller must then use a library.
func (t *Tools) start(wanted *tool, args func(probeOutput string) []string) *toolProcess {
	if t == nil {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	found, probed := t.probed[wanted]
	if probed && found == nil || !t.canStartProcess() { // canStartProcess is last because it scans the descriptors
		return nil
	}
	if !probed {
		found = wanted.locate(t.ctx)
		t.probed[wanted] = found
	}
	if found == nil {
		return nil
	}
	p, err := found.start(t.ctx, args(found.probeOutput))
	if err != nil {
		return nil
	}
	t.started++
	t.running++
	p.onExit = t.recordExit
	return p
}

func (t *Tools) recordExit() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.running--
}

// canStartProcess reports whether the job would still have enough descriptors and threads after starting one
// more process. A merge may have any number of inputs open, and each process costs us four descriptors and a
// thread.
func (t *Tools) canStartProcess() bool {
	const (
		maxRunning    = 64
		minFreeFiles  = 48
		threadDivisor = 16 // use at most 1/16 of the user's thread limit, which other programs share
	)
	return int64(t.running) < min(maxRunning, limits.MaxThreads()/threadDivisor) && limits.FreeFiles(minFreeFiles) == minFreeFiles
}

// startedMany reports whether the job has started enough processes for their start-up time to matter.
func (t *Tools) startedMany() bool {
	const many = 8
	if t == nil {
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.started >= many
}

// locate looks the tool up in PATH and probes it. It returns nil if the tool is missing or does not work.
// Since the user did not ask for the tool, a program in the working directory is never run, even if PATH has
// ".".
func (t *tool) locate(ctx context.Context) *installedTool {
	path, err := exec.LookPath(t.name)
	if err != nil {
		return nil
	}
	found := &installedTool{tool: t, path: path}
	p, err := found.start(ctx, t.probeArgs)
	if err != nil {
		return nil
	}
	closeErr := p.Stdin.Close()
	probeOutput, err := io.ReadAll(p.Stdout)
	found.probeOutput = string(probeOutput)
	if cmp.Or(p.wait(), err, closeErr) != nil || !strings.HasPrefix(found.probeOutput, t.probePrefix) {
		return nil
	}
	return found
}

func (t *installedTool) start(ctx context.Context, args []string) (_ *toolProcess, err error) {
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(t.optionVariables, name)
	})
	p := &toolProcess{ctx: ctx, tool: t.tool, onExit: func() {}}
	p.Process, err = child.Config{Env: append(env, "LC_ALL=C"), Stderr: &p.stderr}.Start(ctx, t.path, args...)
	return p, err
}
