package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/pprof"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
	"github.com/smoothsort/smoothsort/internal/files/outfile"
	"github.com/smoothsort/smoothsort/internal/job"
)

// serialJobs are run by the benchmark's own executable, with -profile, so that they can be profiled.
var serialJobs = []row{
	{"file to file", "SORT @sources >file"},
	{"pipe", "cat @sources | SORT"},
	{"CSV", "SORT --csv --header=0 -k3,3b -k4,4nr @csv >file"},
	{"CSV with quotes", "SORT --csv --by=amount:n @sales.quoted >file"},
	{"spilling", "SORT -S64M @linux >file"},
}

// serial prints the share of each job's CPU time that is serial, and that more cores therefore cannot shorten.
func (b *bench) serial() error {
	b.startTable("serial share", "command", "**outside the workers**", "write calls")
	profile := filepath.Join(b.scratch, "profile")
	for _, j := range b.selectRows("serial", serialJobs) {
		p, err := b.parse(j.withProgram("self -profile " + profile + " --"))
		if err != nil {
			return err
		}
		var total, serial, writing time.Duration
		for least := time.Duration(b.rounds) * 2 * time.Second; total < least; {
			if _, err := p.timedRun(); err != nil {
				return err
			}
			traces, err := exec.Command("go", "tool", "pprof", "-traces", profile).Output()
			if err != nil {
				return fmt.Errorf("go tool pprof: %w", err)
			}
			total += time.Millisecond // so that this ends even if a sort is too quick to be sampled
			for stack, spent := range stacks(string(traces)) {
				switch {
				case strings.Contains(stack, "parallel.spinReceive"): // a worker that waits for work
					continue
				case strings.Contains(stack, "poll.(*FD).Write") || strings.Contains(stack, "poll.(*FD).Pwrite"):
					writing += spent
				case isSerial(stack):
					serial += spent
				}
				total += spent
			}
		}
		percent := func(part time.Duration) string { return fmt.Sprintf("%.1f%%", 100*part.Seconds()/total.Seconds()) }
		b.printRow(j.name, formatCommand(j.withProgram("smoothsort")), "**"+percent(serial)+"**", percent(writing))
	}
	return nil
}

// stacks yields each call stack that pprof has printed, with its time.
func stacks(traces string) iter.Seq2[string, time.Duration] {
	return func(yield func(string, time.Duration) bool) {
		for _, stack := range regexp.MustCompile(`(?m)^-+\+-+$`).Split(traces, -1)[1:] {
			first, _, _ := strings.Cut(strings.TrimSpace(stack), " ")
			if spent, err := time.ParseDuration(first); err == nil && !yield(stack, spent) {
				return
			}
		}
	}
}

// isSerial reports whether a call stack is serial work: it is outside the parallel workers, or it reads a
// stream, which only one worker can do at a time.
func isSerial(stack string) bool {
	// These functions run in goroutines of their own, in parallel with other work.
	if strings.Contains(stack, "parallel.(*Pipeline") || strings.Contains(stack, "populateAhead.func") {
		return false
	}
	return !strings.Contains(stack, "parallel.(*Pool).Each") || strings.Contains(stack, "input.(*Stream).Read")
}

// profileSort runs the sort that args describe, with two workers on one core, and writes a CPU profile to path.
func profileSort(path string, args []string) error {
	c, err := cmdline.Parse(args)
	if err != nil {
		return err
	}
	c.Options.Parallel = 2
	var source io.Reader = os.Stdin
	if len(c.Files) > 0 {
		source = job.File(c.Files[0])
	}
	profile, err := os.Create(path)
	if err != nil {
		return err
	}
	runtime.GOMAXPROCS(1)
	if err := pprof.StartCPUProfile(profile); err != nil {
		return err
	}
	_, err = job.Sort(context.Background(), outfile.Stdout(), []io.Reader{source}, c.Options)
	pprof.StopCPUProfile()
	return cmp.Or(err, profile.Close())
}
