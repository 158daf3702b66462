//go:build cgo

// A script may call sort hundreds of times on a few lines, and then the start of the Go runtime is most of the
// work. This file and hugepages_linux.c shorten that start by changing how the runtime's calls of the C library are
// answered. The runtime works correctly with or without any of these changes.

#define _GNU_SOURCE
#include <pthread.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "speed_linux.h"

int __real_pthread_getattr_np(pthread_t, pthread_attr_t *);

// The runtime asks where the main thread's stack ends, and glibc finds out by parsing /proc/self/maps. The runtime
// uses the answer only to limit its own few frames on that stack, so a part of the stack is a good enough answer.
int __wrap_pthread_getattr_np(pthread_t thread, pthread_attr_t *attributes) {
	int is_main_thread = pthread_equal(thread, pthread_self()) && syscall(SYS_gettid) == getpid();
	if (!is_main_thread)
		return __real_pthread_getattr_np(thread, attributes);
	enum { BELOW_THIS_FRAME = 252 << 10, ABOVE_THIS_FRAME = 4 << 10 };
	char *frame = __builtin_frame_address(0);
	pthread_attr_init(attributes);
	return pthread_attr_setstack(attributes, frame - BELOW_THIS_FRAME, BELOW_THIS_FRAME + ABOVE_THIS_FRAME);
}

static thread_function run_monitor;

static void *sleep_and_run_monitor(void *argument) {
	const struct timespec delay = {.tv_nsec = 2 * 1000 * 1000};
	nanosleep(&delay, NULL);
	return run_monitor(argument);
}

// smoothsort_delay_monitor returns the function that a new thread should run in place of run.
//
// The runtime's first thread is its monitor, sysmon, which preempts goroutines that have run or blocked for too long.
// At first it wakes up every 20 microseconds, and that slows down the main thread. So it starts 2 ms late, and by
// then a small sort is over.
thread_function smoothsort_delay_monitor(thread_function run) {
	if (run_monitor != NULL) // this is set before there is a second thread, so it need not be atomic
		return run;
	run_monitor = run;
	return sleep_and_run_monitor;
}
