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

// A tool is a program that does a format's work in place of a library.
type tool struct {
	name string

	// The variables from which it takes further arguments. They are kept from it, since they
	// could make it stop after one stream, write another format, or read another file.
	optionVariables []string

	// With the probe's arguments and no input, it prints proof and succeeds. One that is broken
	// does not, nor one that can only decompress, like BusyBox's xz.
	probeArgs   []string
	probePrefix string

	// What its messages say, in the C locale.
	truncatedMessage string
	corruptMessages  []string

	compressArgs func(probeOutput string, workers int) []string // its arguments for that
}

// Tools runs the installed programs for one job. It is safe for concurrent use. Where it
// is nil, libraries do all the work.
type Tools struct {
	ctx context.Context // kills them all

	mu               sync.Mutex
	probed           map[*tool]*installedTool // nil for one that cannot be used
	decoderPools     map[*tool]*sync.Pool     // of the decoders that stand in for each
	started, running int
}

// NewTools returns Tools that look for nothing until it is needed.
func NewTools(ctx context.Context) *Tools {
	return &Tools{ctx: ctx, probed: map[*tool]*installedTool{}, decoderPools: map[*tool]*sync.Pool{}}
}

// An installedTool is a tool that has passed its probe.
type installedTool struct {
	*tool
	path        string
	probeOutput string // for the probe
}

// start runs a tool, with the arguments that suit what it probeOutput for its probe. It returns
// nil if a library must do instead.
func (t *Tools) start(wanted *tool, args func(probeOutput string) []string) *toolProcess {
	if t == nil {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	found, probed := t.probed[wanted]
	if probed && found == nil || !t.canStartProcess() { // which looks at every open descriptor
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

// canStartProcess reports whether one more process would leave the job what it needs. A merge may
// have any number of inputs open, and each process takes four descriptors and a thread of ours.
func (t *Tools) canStartProcess() bool {
	const (
		maxRunning    = 64
		minFreeFiles  = 48
		threadDivisor = 16 // of the user's limit, which other programs count against too
	)
	return int64(t.running) < min(maxRunning, limits.MaxThreads()/threadDivisor) && limits.FreeFiles(minFreeFiles) == minFreeFiles
}

// startedMany reports whether the time that it takes to start processes has begun to add up.
func (t *Tools) startedMany() bool {
	const many = 8
	if t == nil {
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.started >= many
}

// locate returns nil unless the tool is there and works. As the user has not named it, one
// in the working directory is not run, whatever PATH says.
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
	p.Process, err = child.Surroundings{Env: append(env, "LC_ALL=C"), Stderr: &p.stderr}.Start(ctx, t.path, args...)
	return p, err
}
