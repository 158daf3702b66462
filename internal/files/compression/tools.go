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
	settings []string

	// With the probe's arguments and no input, it prints proof and succeeds. One that is broken
	// does not, nor one that can only decompress, like BusyBox's xz.
	probe []string
	proof string

	// What its messages say, in the C locale.
	cutShort string
	damaged  []string

	compress func(printed string, workers int) []string // its arguments for that
}

// Tools runs the installed programs for one job. It is safe for concurrent use. Where it
// is nil, libraries do all the work.
type Tools struct {
	ctx context.Context // kills them all

	mu               sync.Mutex
	probed           map[*tool]*installed // nil for one that cannot be used
	spares           map[*tool]*sync.Pool // of the decoders that stand in for each
	started, running int
}

// NewTools returns Tools that look for nothing until it is needed.
func NewTools(ctx context.Context) *Tools {
	return &Tools{ctx: ctx, probed: map[*tool]*installed{}, spares: map[*tool]*sync.Pool{}}
}

// An installed is a tool that has passed its probe.
type installed struct {
	*tool
	path    string
	printed string // for the probe
}

// start runs a tool, with the arguments that suit what it printed for its probe. It returns
// nil if a library must do instead.
func (t *Tools) start(wanted *tool, args func(printed string) []string) *toolProcess {
	if t == nil {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	found, probed := t.probed[wanted]
	if probed && found == nil || !t.hasRoom() { // which looks at every open descriptor
		return nil
	}
	if !probed {
		found = wanted.find(t.ctx)
		t.probed[wanted] = found
	}
	if found == nil {
		return nil
	}
	p, err := found.start(t.ctx, args(found.printed))
	if err != nil {
		return nil
	}
	t.started++
	t.running++
	p.onEnd = t.noteEnd
	return p
}

func (t *Tools) noteEnd() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.running--
}

// hasRoom reports whether one more process would leave the job what it needs. A merge may
// have any number of inputs open, and each process takes four descriptors and a thread of ours.
func (t *Tools) hasRoom() bool {
	const (
		mostRunning = 64
		spareFiles  = 48
		threadShare = 16 // of the user's limit, which other programs count against too
	)
	return int64(t.running) < min(mostRunning, limits.MaxThreads()/threadShare) && limits.FreeFiles(spareFiles) == spareFiles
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

// find returns nil unless the tool is there and works. As the user has not named it, one
// in the working directory is not run, whatever PATH says.
func (t *tool) find(ctx context.Context) *installed {
	path, err := exec.LookPath(t.name)
	if err != nil {
		return nil
	}
	found := &installed{tool: t, path: path}
	p, err := found.start(ctx, t.probe)
	if err != nil {
		return nil
	}
	closeErr := p.Stdin.Close()
	printed, err := io.ReadAll(p.Stdout)
	found.printed = string(printed)
	if cmp.Or(p.wait(), err, closeErr) != nil || !strings.HasPrefix(found.printed, t.proof) {
		return nil
	}
	return found
}

func (t *installed) start(ctx context.Context, args []string) (_ *toolProcess, err error) {
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(t.settings, name)
	})
	p := &toolProcess{ctx: ctx, tool: t.tool, onEnd: func() {}}
	p.Process, err = child.Surroundings{Env: append(env, "LC_ALL=C"), Stderr: &p.messages}.Start(ctx, t.path, args...)
	return p, err
}
