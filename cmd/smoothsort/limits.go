package main

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"syscall"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/startup"
)

// fewDescriptors is the number of free descriptors below which each one counts.
const fewDescriptors = 8

// adaptToResourceLimits keeps the runtime within the limits on descriptors and threads, as it
// would crash on reaching them.
func adaptToResourceLimits() error {
	const forPoller = 2
	if free := limits.FreeFiles(fewDescriptors); free <= forPoller {
		return syscall.EMFILE
	} else if free < fewDescriptors {
		// The first timer starts the poller, which must not find all taken by files.
		time.AfterFunc(time.Hour, func() {}).Stop()
	}
	// Each core may need a second thread while its first waits in a system call.
	const forRuntime = 6
	if cores := (limits.MaxThreads() - forRuntime) / 2; cores < int64(runtime.GOMAXPROCS(0)) {
		runtime.GOMAXPROCS(int(max(cores, 1)))
	}
	return nil
}

// closeUnusedStandardFiles closes standard input and output if descriptors are scarce and
// nothing will use them, by whatever name.
func closeUnusedStandardFiles(in inputs, output string) {
	if limits.FreeFiles(fewDescriptors) >= fewDescriptors {
		return
	}
	used := in.infos
	if info, err := os.Stat(output); err == nil {
		used = append(slices.Clip(used), info)
	}
	for _, f := range []*os.File{stdin, os.Stdout} {
		info, err := f.Stat()
		if err == nil && !slices.ContainsFunc(used, func(u fs.FileInfo) bool { return os.SameFile(u, info) }) {
			f.Close()
		}
	}
}

// annotateWithLimit adds to an error the resource limit that is behind it, if there is one.
func annotateWithLimit(err error) error {
	switch {
	case errors.Is(err, mem.ErrExhausted) && limits.OnMemory() != "":
		return fmt.Errorf("cannot work within %s: %w", limits.OnMemory(), err)
	case errors.Is(err, syscall.EMFILE):
		return fmt.Errorf("cannot work within ulimit -n %d: %w", limits.MaxFiles(), err)
	case errors.Is(err, syscall.EFBIG) && limits.MaxFileSize() < math.MaxInt64:
		return fmt.Errorf("cannot work within ulimit -f, of %d bytes: %w", limits.MaxFileSize(), err)
	}
	return err
}

// isSmallBudget reports whether a budget is so small that the Go heap's garbage matters beside it.
func isSmallBudget(budget int64) bool { return 0 < budget && budget < 1<<30 }

// tuneGC suits the Go heap to the budget. It holds only buffers, but its garbage
// comes on top of the budget.
func tuneGC(budget int64) {
	if isSmallBudget(budget) {
		debug.SetGCPercent(25)
	} else if limits.OnMemory() == "" {
		startup.PreferHugePages()
		delayFirstGC()
	}
}

// delayFirstGC lets the heap reach 16 MiB, not 4, before it is first collected. A
// job's buffers mostly fit in that, and each collection would hold a short job up for a
// millisecond.
func delayFirstGC() {
	usual := debug.SetGCPercent(400)
	restore := func(percent int) { debug.SetGCPercent(percent) }
	runtime.AddCleanup(new([64]byte), restore, usual) // too large to share a block with anything alive
}
