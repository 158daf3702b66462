package main

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/files/outfile"
	"github.com/smoothsort/smoothsort/internal/job"
)

const (
	barDelay    = time.Second
	barInterval = 100 * time.Millisecond
)

// A progressBar shows progress on standard error. The job only stores its latest progress, and a timer
// draws it, so neither a slow terminal nor a failure to draw can affect the job. A nil progressBar shows
// nothing.
type progressBar struct {
	progressMu sync.Mutex // guards latest and phaseStart
	latest     job.Progress
	phaseStart time.Time // when latest.Phase began

	screenMu sync.Mutex // guards the screen and the fields of this group
	timer    *time.Timer
	widget   *progressbar.ProgressBar // nil while nothing is on the screen
	phase    job.Phase                // the phase that widget shows
	cells    int                      // the width of widget's bar
	stopped  bool

	auto               bool // --progress=auto: draw only on a terminal that nothing else is using
	inputIsTerminal    bool // the user is typing the input
	outputSharesScreen bool // the sorted output may appear on the same screen as the bar
}

// showProgress starts a progress bar if one is wanted, and returns a function that removes it.
func (p *process) showProgress(in inputs, out outfile.Output) (stop func()) {
	auto := p.command.Progress == "auto"
	if p.command.Progress == "never" || auto && (!isTerminal(os.Stderr) || os.Getenv("TERM") == "dumb") {
		return func() {}
	}
	b := &progressBar{auto: auto, inputIsTerminal: in.hasStdin && isTerminal(stdin)}
	if out != nil && isTerminal(os.Stderr) {
		info, err := out.Stat()
		b.outputSharesScreen = err != nil || info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0 || info.Mode()&fs.ModeCharDevice != 0 && !input.IsNull(info)
	}
	p.bar = b
	p.command.Options.Progress = b.update
	start := sync.OnceFunc(func() { p.signals.OnSignal(b.stop) })
	tick := func() { start(); b.draw() }

	b.screenMu.Lock()
	b.timer = time.AfterFunc(barDelay, tick)
	b.screenMu.Unlock()
	if !auto {
		b.update(job.Progress{Phase: job.Reading})
		tick()
	}
	return b.stop
}

func isTerminal(f *os.File) (is bool) {
	if conn, err := f.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { is = term.IsTerminal(int(fd)) })
	}
	return is
}

// understandsANSI reports whether ANSI codes may be sent to f. A Windows console understands them only in a
// mode that we would have to set and restore, so there the bar is erased with spaces.
func understandsANSI(f *os.File) bool { return runtime.GOOS != "windows" && isTerminal(f) }

func (b *progressBar) update(progress job.Progress) {
	b.progressMu.Lock()
	defer b.progressMu.Unlock()
	if progress.Phase != b.latest.Phase {
		b.phaseStart = time.Now()
	}
	b.latest = progress
}

func (b *progressBar) draw() {
	b.progressMu.Lock()
	progress := b.latest
	elapsed := time.Since(b.phaseStart)
	b.progressMu.Unlock()

	b.screenMu.Lock()
	defer b.screenMu.Unlock()
	if b.stopped {
		return
	}
	b.timer.Reset(barInterval)
	if b.auto && (!canDrawOnTerminal() || b.inputIsTerminal && progress.Phase == job.Reading) {
		b.widget = nil // something else may have written over the bar, so it must not be erased
		return
	}
	total := int64(-1) // a spinner
	if progress.Total > 0 {
		// The library stops drawing a bar that is full, so the total is one more than can be reached.
		total = max(progress.Total, progress.Done) + 1
	}
	description, cells := layOutBar(progress, elapsed, screenColumns())
	if b.widget == nil || b.phase != progress.Phase || b.cells != cells || b.widget.GetMax64() != total {
		b.erase()
		b.phase = progress.Phase
		b.cells = cells
		if cells == 0 {
			return
		}
		b.widget = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(cells), progressbar.OptionUseANSICodes(understandsANSI(os.Stderr)),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	_ = b.widget.Set64(progress.Done)
	b.widget.Describe(description)
}

// screenColumns returns the width of standard error, or 80 if it is not a terminal with a known width.
func screenColumns() int {
	columns := 0
	if conn, err := os.Stderr.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { columns, _, _ = term.GetSize(int(fd)) })
	}
	if columns <= 0 {
		return 80
	}
	return columns
}

// layOutBar returns the description of a progress bar and its width in cells. Together they fit in the given
// number of columns, because a line that wraps cannot be redrawn. The width is 0 if no bar fits.
//
// The rate is computed here, from the time elapsed in the phase. The library would compute it from the time
// of the first drawing, which is later.
func layOutBar(progress job.Progress, elapsed time.Duration, columns int) (description string, cells int) {
	const (
		overhead = len(" 100% ||  ") + 1 // what the library adds, and the last column, which may wrap
		minCells = 5
		maxCells = 20
	)
	rate := float64(progress.Done) / max(elapsed.Seconds(), 1e-3)
	details := []string{fmt.Sprintf(" %9s", formatBytes(progress.Done))}
	details = append(details, fmt.Sprintf(", %9s/s", formatBytes(int64(rate))))
	if progress.Phase == job.SortTasks || progress.Phase == job.MergeTasks {
		details = []string{fmt.Sprintf(", %d of %d tasks", progress.Done, progress.Total)}
	} else if left := progress.Total - progress.Done; left > 0 && rate > 0 {
		details = append(details, fmt.Sprintf(", %4v left", time.Duration(float64(left)/rate+1)*time.Second))
	}
	description = string(progress.Phase)
	for _, detail := range details {
		if len(description)+len(detail)+overhead+minCells > columns {
			break
		}
		description += detail
	}
	cells = min(columns-overhead-len(description), maxCells)
	if cells < minCells {
		return "", 0
	}
	return description, cells
}

func (b *progressBar) erase() {
	if b.widget != nil {
		_ = b.widget.Clear()
		b.widget = nil
	}
}

// whileHidden erases the bar and calls write. The bar is not drawn again until write has returned.
func (b *progressBar) whileHidden(write func()) {
	if b != nil {
		b.screenMu.Lock()
		defer b.screenMu.Unlock()
		b.erase()
	}
	write()
}

func (b *progressBar) stop() {
	b.whileHidden(func() {
		b.stopped = true
		b.timer.Stop()
	})
}

// stopOnWrite wraps out so that its first write removes the bar. It returns out itself unless the output may
// appear on the same screen as the bar, directly or through a pager.
func (b *progressBar) stopOnWrite(out outfile.Output) outfile.Output {
	if b == nil || !b.outputSharesScreen {
		return out
	}
	return barStoppingOutput{out, sync.OnceFunc(b.stop)}
}

type barStoppingOutput struct {
	outfile.Output
	stop func()
}

func (o barStoppingOutput) Write(p []byte) (int, error) {
	o.stop()
	return o.Output.Write(p)
}
