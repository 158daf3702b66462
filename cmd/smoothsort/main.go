// Smoothsort sorts lines of text as GNU sort does, only faster, and within a
// memory budget. Run it with --help for the options.
package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"runtime/debug"
	"syscall"
	"time"
	_ "time/tzdata" // for --time-zone where the system has no database, as in many containers

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
	"github.com/smoothsort/smoothsort/internal/cluster"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/annotate"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/startup"
)

const (
	exitDisorder = 1
	exitError    = 2
)

func main() {
	p := &process{messages: newMessages(os.Args[0]), signals: startup.TakeSignals()}
	err := p.run(os.Args[1:])
	p.signals.Finish()
	if fault.Is(err, syscall.EPIPE) {
		startup.DieOfBrokenPipe()
	}
	os.Exit(p.reportResult(err))
}

// A process is one run of the command.
type process struct {
	*messages
	signals *startup.Signals
	command *cmdline.Command
}

func (p *process) run(args []string) (err error) {
	if cluster.IsTask(args) {
		return runTask(args)
	}
	if p.command, err = cmdline.Parse(args); err != nil {
		return err
	}
	c := p.command
	switch {
	case c.Help:
		return printToStdout(cmdline.Help(p.name))
	case c.Version:
		return printToStdout("smoothsort " + currentVersion() + "\n")
	}
	if err := adaptToResourceLimits(); err != nil {
		return err
	}
	tuneGoHeap(c.Options.Memory)
	if isSmallBudget(c.Options.Memory) {
		c.Options.FreeGarbage = debug.FreeOSMemory // by itself, the runtime would keep free pages until after the merge
	}
	c.Options.Warn = p.warn
	for _, warning := range c.Warnings {
		p.warn(warning)
	}
	inputs, err := findInputs(c)
	if err != nil {
		return err
	}
	spec, _, err := c.Options.Spec()
	if err != nil {
		return err
	}
	p.chooseLocale(spec)
	if c.RandomSource != nil && c.Options.NeedsSalt(&spec) {
		if c.Options.RandomSalt, err = openFile(*c.RandomSource); err != nil {
			return err
		}
	}

	if c.OrderFile != nil {
		if c.Options.OrderList, err = readOrderFile(*c.OrderFile); err != nil {
			return err
		}
	}

	var stats statistics
	if c.Cluster.Engine != "" {
		stats, err = p.runOnCluster(inputs)
	} else {
		stats.Stats, err = p.runLocally(inputs)
	}
	if err == nil && c.Stats != "" {
		return printStats(os.Stderr, stats, c.Stats)
	}
	return err
}

// runLocally sorts, merges or checks the inputs in this process.
func (p *process) runLocally(inputs inputs) (stats job.Stats, err error) {
	c := p.command
	ctx := context.Background()
	if c.Options.CompressProgram != "" {
		var done func()
		ctx, done = p.signalContext(200 * time.Millisecond)
		defer done()
	}
	if c.Check != 0 {
		defer p.showProgress(inputs, nil)()
		return job.Check(ctx, inputs.sources[0], c.Options)
	}

	out, err := p.openOutput(inputs)
	if err != nil {
		return stats, err
	}
	defer out.Abort()
	defer p.showProgress(inputs, out)()
	do := job.Sort
	if c.Merge {
		do = job.Merge
	}
	if stats, err = do(ctx, p.bar.stopOnWrite(out), inputs.sources, c.Options); err != nil {
		return stats, err
	}
	return stats, out.Commit()
}

// chooseLocale sets the job's locale from the environment. Like setlocale, it falls back on the C locale if
// that locale is unavailable. It also prints the warnings of --debug, the first of which names the locale.
func (p *process) chooseLocale(spec order.Spec) {
	c := p.command
	names, missing := locale.FromEnvironment()
	if missing != nil {
		names = locale.Names{}
	}
	l, err := locale.Load(names)
	if err != nil {
		if !errors.Is(err, locale.ErrUnsupported) || locale.UserExpectsLocale() || c.Options.Debug {
			p.warn(errors.New(err.Error() + "; sorting as in the C locale"))
		}
		names = names.Fallback()
		l = locale.Default()
		l.Names = names
	}
	c.Options.Locale = names
	spec.Locale = l
	if c.Options.Debug && !c.Options.Format().OrdersByTime { // the locale has no effect on times
		if missing != nil {
			p.warn(missing)
		}
		obsolete := map[int]bool{}
		for i := range c.Obsolete {
			obsolete[spec.GroupKeys+i] = true // the keys of --group-by come first
		}
		for _, warning := range annotate.Warnings(spec, obsolete, p.quoteStyle()) {
			p.print(warning)
		}
	}
}

func printToStdout(text string) error {
	out, err := standardOutput()
	if err != nil {
		return err
	}
	_, err = io.WriteString(out, text)
	return cmp.Or(err, out.Commit())
}
