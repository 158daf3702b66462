package pagecache

import (
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// TimeWrite calls write, which writes size bytes, and returns how long that took. Of that it
// has waited so long for the disk, and spent the rest copying to the cache.
//
// The time alone would not tell. In a virtual machine a copy to fresh pages can be as slow as
// a disk, and on a busy one it may be preempted. But only a write that waits goes to sleep.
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

// threadUsage returns zeros where the calls are forbidden. Getrusage has the time too, but only
// as of the latest tick.
func threadUsage() (sleeps int64, running time.Duration) {
	var usage unix.Rusage
	var clock unix.Timespec
	_ = unix.Getrusage(unix.RUSAGE_THREAD, &usage)
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &clock)
	return int64(usage.Nvcsw), time.Duration(clock.Nano())
}
