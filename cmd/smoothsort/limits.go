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

// fewDescriptors is the number of free file descriptors below which the command takes steps to save them.
const fewDescriptors = 8

// adaptToResourceLimits keeps the Go runtime within the CPU quota, and within the limits on file descriptors and
// threads, because the runtime crashes if it reaches either of those.
// It returns EMFILE if too few descriptors are free to work.
func adaptToResourceLimits() error {
	if startup.HidesCPUQuota {
		limits.FollowCPUQuota()
	}
	const forPoller = 2
	if free := limits.FreeFiles(fewDescriptors); free <= forPoller {
		return syscall.EMFILE
	} else if free < fewDescriptors {
		// The first timer starts the runtime's poller. Start it now, before files take the descriptors it needs.
		time.AfterFunc(time.Hour, func() {}).Stop()
	}
	// Each core may need a second thread while its first waits in a system call.
	const forRuntime = 6
	if cores := (limits.MaxThreads() - forRuntime) / 2; cores < int64(runtime.GOMAXPROCS(0)) {
		runtime.GOMAXPROCS(int(max(cores, 1)))
	}
	return nil
}

// closeUnusedStandardFiles closes standard input and standard output if few descriptors are free. It keeps
// open either one that is the same file as an input or the output, which may be named /dev/stdout, say.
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

// annotateWithLimit adds to err the name of the resource limit that caused it, if one did.
func annotateWithLimit(err error) error {
	switch {
	case errors.Is(err, mem.ErrExhausted) && limits.DescribeMemoryLimits() != "":
		return fmt.Errorf("cannot work within %s: %w", limits.DescribeMemoryLimits(), err)
	case errors.Is(err, syscall.EMFILE):
		return fmt.Errorf("cannot work within ulimit -n %d: %w", limits.MaxFiles(), err)
	case errors.Is(err, syscall.EFBIG) && limits.MaxFileSize() < math.MaxInt64:
		return fmt.Errorf("cannot work within ulimit -f, of %d bytes: %w", limits.MaxFileSize(), err)
	}
	return err
}

// isSmallBudget reports whether a memory budget is so small that garbage in the Go heap would add noticeably
// to it. A budget of 0 stands for the default, and does not count as small.
func isSmallBudget(budget int64) bool { return 0 < budget && budget < 1<<30 }

// tuneGoHeap configures the Go heap for a memory budget. The heap holds only buffers, but the budget counts
// neither its garbage nor the unused parts of its huge pages. So under a small budget, garbage is collected more
// often and the heap gets no huge pages.
//
// The first collection comes when the heap reaches the collector's percentage of 4 MiB. That percentage starts higher,
// so that a short job ends without any collection, each of which would delay it by a millisecond.
func tuneGoHeap(budget int64) {
	if isSmallBudget(budget) {
		debug.SetGCPercent(100)
		setGCPercentAfterFirstGC(25)
	} else if limits.DescribeMemoryLimits() == "" {
		startup.PreferHugePages()
		usual := debug.SetGCPercent(400)
		setGCPercentAfterFirstGC(usual)
	}
}

func setGCPercentAfterFirstGC(percent int) {
	// The first collection frees this object and so changes the setting. A tiny object could share its
	// memory block with a live one, and would then not be freed.
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, percent)
}
