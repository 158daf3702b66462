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
	{"spilling", "SORT -S256M @linux >file"}, // a smaller budget would not allow 16 workers
	{"spilling, output discarded", "SORT -S256M @linux"},
	{"one log", "SORT --log @log"},
}

const (
	manyCores      = 16 // the machine for which the speed-up is estimated
	manyCoresLanes = 8  // how many spill writes can run at once with that many workers
)

// serial prints the shares of each job's CPU time that more cores cannot shorten, and the speed-up that they allow.
func (b *bench) serial() error {
	b.startTable("job", "command", "serial work", "work during reads", "serial writes", "concurrent spill writes", fmt.Sprintf("**estimated speed-up on %d cores**", manyCores))
	profile := filepath.Join(b.scratch, "profile")
	for _, j := range b.selectRows("serial", serialJobs) {
		p, err := b.parse(j.withProgram("self -profile " + profile + " --"))
		if err != nil {
			return err
		}
		var t cpuTimes
		for least := time.Duration(b.rounds) * 2 * time.Second; t.total < least; {
			if _, err := p.timedRun(); err != nil {
				return err
			}
			traces, err := exec.Command("go", "tool", "pprof", "-traces", profile).Output()
			if err != nil {
				return fmt.Errorf("go tool pprof: %w", err)
			}
			t.total += time.Millisecond // so that this ends even if a sort is too quick to be sampled
			for stack, spent := range stacks(string(traces)) {
				t.add(stack, spent)
			}
		}
		percent := func(part time.Duration) string { return fmt.Sprintf("%.1f%%", 100*part.Seconds()/t.total.Seconds()) }
		b.printRow(j.name, formatCommand(j.withProgram("smoothsort")), percent(t.serial+t.streamReads), percent(t.duringReads),
			percent(t.serialWrites), percent(t.stripedWrites), "**"+formatRatio(t.estimateSpeedup())+"**")
	}
	return nil
}

// cpuTimes classifies the CPU time of a job by how many cores can share it.
type cpuTimes struct {
	total         time.Duration
	serial        time.Duration // work that only one core can do at a time, apart from streamReads and write calls
	streamReads   time.Duration // the reading of a stream by one worker
	duringReads   time.Duration // what the other workers do meanwhile
	serialWrites  time.Duration // write calls that come one at a time
	stripedWrites time.Duration // write calls to the files of a spilled run, which can run at the same time
}

// add counts the time that a profile gives for a call stack.
func (t *cpuTimes) add(stack string, spent time.Duration) {
	isWrite := strings.Contains(stack, "poll.(*FD).Write") || strings.Contains(stack, "poll.(*FD).Pwrite")
	inStreamRead := strings.Contains(stack, "arena.(*Arena).readStream")
	switch {
	case strings.Contains(stack, "parallel.spinReceive") || strings.Contains(stack, "runtime.mcall"): // waiting or yielding
		return
	case isWrite && strings.Contains(stack, "spill.(*stripedRun)"):
		t.stripedWrites += spent
	case isWrite:
		t.serialWrites += spent
	case inStreamRead && isSerial(stack):
		t.streamReads += spent
	case inStreamRead:
		t.duringReads += spent
	case isSerial(stack):
		t.serial += spent
	}
	t.total += spent
}

// estimateSpeedup returns how many times as fast the job would be on manyCores cores as on one, by Amdahl's law. It
// assumes that the other cores never wait for memory or the disk, and that they are idle during all serial work except
// for the reading of a stream.
func (t *cpuTimes) estimateSpeedup() float64 {
	// Reading a stream lasts as long as its one worker needs, or as long as all cores need for it and for the work
	// that is done meanwhile, whichever is longer.
	reading := max(t.streamReads, (t.streamReads+t.duringReads)/manyCores)
	parallelWork := t.total - t.streamReads - t.duringReads - t.serial - t.serialWrites - t.stripedWrites
	return float64(t.total) / float64(reading+t.serial+t.serialWrites+t.stripedWrites/manyCoresLanes+parallelWork/manyCores)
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
	for _, function := range []string{
		"parallel.(*Pipeline", "populateAhead.func", "input.(*preloader)", "runtime.gcBgMarkWorker", "runtime.bgsweep",
		"logs.(*reader).Deposit.func",
	} {
		if strings.Contains(stack, function) {
			return false
		}
	}
	return !strings.Contains(stack, "parallel.(*Pool).Each") || strings.Contains(stack, "input.(*Stream).Read")
}

// profileSort runs the sort that args describe, with the workers and threads that it would have on manyCores cores, and writes a CPU profile to path.
func profileSort(path string, args []string) error {
	c, err := cmdline.Parse(args)
	if err != nil {
		return err
	}
	c.Options.Parallel = manyCores
	var source io.Reader = os.Stdin
	if len(c.Files) > 0 {
		source = job.File(c.Files[0])
	}
	profile, err := os.Create(path)
	if err != nil {
		return err
	}
	runtime.GOMAXPROCS(manyCores)
	if err := pprof.StartCPUProfile(profile); err != nil {
		return err
	}
	_, err = job.Sort(context.Background(), outfile.Stdout(), []io.Reader{source}, c.Options)
	pprof.StopCPUProfile()
	return cmp.Or(err, profile.Close())
}
