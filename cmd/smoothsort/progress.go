package main

import (
	"fmt"
	"io/fs"
	"os"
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

// A progressBar shows progress on standard error. The job only stores its figures, and a
// timer draws them, so a slow terminal or a failure to draw cannot affect the
// job. A nil bar shows nothing.
type progressBar struct {
	progressMu sync.Mutex
	latest     job.Progress
	phaseStart time.Time // when its phase began

	screenMu sync.Mutex
	timer    *time.Timer
	widget   *progressbar.ProgressBar // nil while nothing is on the screen
	phase    job.Phase                // of the drawing
	cells    int                      // likewise
	stopped  bool

	auto               bool // it draws only on a terminal that nothing else is using
	inputIsTerminal    bool // the input is being typed
	outputSharesScreen bool // the output may appear on the same screen
}

// showProgress starts a bar if one is wanted, and returns what removes it.
func (p *process) showProgress(in inputs, out outfile.Output) (stop func()) {
	polite := p.command.Progress == "auto"
	if p.command.Progress == "never" || polite && (!isTerminal(os.Stderr) || os.Getenv("TERM") == "dumb") {
		return func() {}
	}
	b := &progressBar{auto: polite, inputIsTerminal: in.hasStdin && isTerminal(stdin)}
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
	if !polite {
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
		b.widget = nil // what is on the screen is no longer ours to erase
		return
	}
	total := int64(-1) // a spinner
	if progress.Total > 0 {
		// One more than can be reached, since a finished bar stops drawing.
		total = max(progress.Total, progress.Done) + 1
	}
	words, cells := layOutBar(progress, elapsed, screenColumns())
	if b.widget == nil || b.phase != progress.Phase || b.cells != cells || b.widget.GetMax64() != total {
		b.erase()
		b.phase = progress.Phase
		b.cells = cells
		if cells == 0 {
			return
		}
		b.widget = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(cells), progressbar.OptionUseANSICodes(isTerminal(os.Stderr)),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	_ = b.widget.Set64(progress.Done)
	b.widget.Describe(words)
}

// screenColumns returns the width of standard error, or the usual one if it has none.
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

// layOutBar returns the words and the number of cells of a bar that fits the screen,
// since a line that wraps cannot be redrawn. There are no cells if nothing fits.
// It works out the rate itself, as the drawing starts later than the phase.
func layOutBar(progress job.Progress, elapsed time.Duration, columns int) (words string, cells int) {
	const (
		trimmings  = len(" 100% ||  ") + 1 // what the library adds, and the last column, which may wrap
		leastCells = 5
		mostCells  = 20
	)
	rate := float64(progress.Done) / max(elapsed.Seconds(), 1e-3)
	details := []string{fmt.Sprintf(" %9s", formatBytes(progress.Done))}
	details = append(details, fmt.Sprintf(", %9s/s", formatBytes(int64(rate))))
	if progress.Phase == job.SortTasks || progress.Phase == job.MergeTasks {
		details = []string{fmt.Sprintf(", %d of %d tasks", progress.Done, progress.Total)}
	} else if left := progress.Total - progress.Done; left > 0 && rate > 0 {
		details = append(details, fmt.Sprintf(", %4v left", time.Duration(float64(left)/rate+1)*time.Second))
	}
	words = string(progress.Phase)
	for _, detail := range details {
		if len(words)+len(detail)+trimmings+leastCells > columns {
			break
		}
		words += detail
	}
	cells = min(columns-trimmings-len(words), mostCells)
	if cells < leastCells {
		return "", 0
	}
	return words, cells
}

func (b *progressBar) erase() {
	if b.widget != nil {
		_ = b.widget.Clear()
		b.widget = nil
	}
}

// whileHidden takes the bar off the screen while write writes there.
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

// stopOnWrite returns out, made to remove the bar before its first line if that may
// appear on the same screen, directly or by way of a pager.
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
