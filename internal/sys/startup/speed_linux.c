//go:build cgo

// A script may call sort hundreds of times on a few lines, and then the start of the Go runtime is most of the
// work. This file and hugepages_linux.c shorten that start by changing how the runtime's calls of the C library are
// answered. The runtime works correctly with or without any of these changes.

#define _GNU_SOURCE
#include <pthread.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "speed_linux.h"

int __real_pthread_getattr_np(pthread_t, pthread_attr_t *);

// The runtime asks where the main thread's stack ends, and glibc finds out by parsing /proc/self/maps. The runtime
// uses the answer only to check for overflow, and keeps few frames on that stack. So it is told of 256 KiB around the
// current frame, which is far more than it needs.
int __wrap_pthread_getattr_np(pthread_t thread, pthread_attr_t *attributes) {
	int is_main_thread = pthread_equal(thread, pthread_self()) && syscall(SYS_gettid) == getpid();
	if (!is_main_thread)
		return __real_pthread_getattr_np(thread, attributes);
	enum { BELOW_THIS_FRAME = 252 << 10, ABOVE_THIS_FRAME = 4 << 10 };
	char *frame = __builtin_frame_address(0);
	pthread_attr_init(attributes);
	return pthread_attr_setstack(attributes, frame - BELOW_THIS_FRAME, BELOW_THIS_FRAME + ABOVE_THIS_FRAME);
}

int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

// The runtime's first thread is its monitor, sysmon, which takes the processor from goroutines that have run or blocked
// for too long. It wakes up every 20 microseconds, at first and after each time that it has had to act. Each of those
// wake-ups takes time from a thread that is working, so the kernel is allowed to postpone them. Linux calls the
// allowed delay a thread's timer slack.
enum { MONITOR_SLACK_NANOSECONDS = 1000 * 1000 };

static int usual_slack; // 0 until the monitor has been started

// smoothsort_create_thread is like pthread_create, but gives the monitor its timer slack and other threads the usual
// one. A new thread inherits the slack of its creator, which may be the monitor.
int smoothsort_create_thread(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
	int own_slack = prctl(PR_GET_TIMERSLACK);
	int new_slack = usual_slack;
	if (usual_slack == 0) { // there is only one thread, so this need not be atomic
		usual_slack = own_slack;
		new_slack = MONITOR_SLACK_NANOSECONDS;
	}
	if (new_slack == own_slack || own_slack <= 0) // a real-time thread has no slack
		return __real_pthread_create(thread, attributes, run, argument);
	prctl(PR_SET_TIMERSLACK, (unsigned long)new_slack);
	int error = __real_pthread_create(thread, attributes, run, argument);
	prctl(PR_SET_TIMERSLACK, (unsigned long)own_slack);
	return error;
}
