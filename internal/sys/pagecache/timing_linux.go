package pagecache

import (
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// TimeWrite calls write, which writes size bytes. It returns how long the call took, and how much of that
// time it waited for the disk. The rest was spent copying to the page cache.
//
// The elapsed time alone does not show a wait: in a virtual machine a copy to fresh pages can be as slow as a
// disk, and on a busy machine the thread may be preempted. But only a write that waits puts its thread to
// sleep.
func TimeWrite(size int, write func()) (took, waited time.Duration) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	sleeps, running := threadUsage()
	start := time.Now()
	write()
	took = time.Since(start)
	if sleepsNow, runningNow := threadUsage(); sleepsNow > sleeps {
		waited = max(took-(runningNow-running), 0)
	}
	return took, waited
}

// threadUsage returns how often the current thread has slept and how much CPU time it has used, or zeros if
// the system calls are forbidden. Getrusage reports CPU time too, but only as of the latest clock tick.
func threadUsage() (sleeps int64, running time.Duration) {
	var usage unix.Rusage
	var clock unix.Timespec
	_ = unix.Getrusage(unix.RUSAGE_THREAD, &usage)
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &clock)
	return int64(usage.Nvcsw), time.Duration(clock.Nano())
}
