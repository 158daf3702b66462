//go:build cgo

// A script may call sort hundreds of times on a few lines, and then the start of the Go runtime is most of the
// work. This file shortens that start by changing how the runtime's calls of the C library are answered. The
// runtime works correctly with or without any of these changes.

#define _GNU_SOURCE
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "speed_linux.h"

// A page fault costs microseconds in a virtual machine, and initializing the libraries alone causes hundreds
// in the Go heap. So the start of the heap gets huge pages, and where memory is plentiful so does more of it.
// The runtime maps its heap in chunks of 4 MiB. It starts at a random offset in the first, so start-up may use two.
enum { HUGE_PAGE = 2 << 20, HEAP_CHUNK = 4 << 20, STARTUP_CHUNKS = 2 };
static atomic_int huge_chunks = STARTUP_CHUNKS; // how many more chunks get huge pages
static char *_Atomic startup_chunks[STARTUP_CHUNKS];

void smoothsort_prefer_huge_pages(void) { huge_chunks = 16; }

// smoothsort_avoid_huge_pages frees the unused parts of the huge pages from start-up, which are at most 2 MiB at
// each end of the heap. MADV_COLD on a part of a huge page splits it, and MADV_NOHUGEPAGE keeps the kernel from
// joining it again. Since Linux 6.12, a split frees the small pages that hold only zeros; older kernels keep them.
// The contents of memory do not change, so this is safe while the heap is in use.
void smoothsort_avoid_huge_pages(void) {
	huge_chunks = 0;
	for (int i = 0; i < STARTUP_CHUNKS && startup_chunks[i] != NULL; i++) {
		madvise(startup_chunks[i], HEAP_CHUNK, MADV_NOHUGEPAGE);
#ifdef MADV_COLD
		for (int offset = 0; offset < HEAP_CHUNK; offset += HUGE_PAGE)
			madvise(startup_chunks[i] + offset, getpagesize(), MADV_COLD);
#endif
	}
}

// smoothsort_advise_huge_pages asks for huge pages if region is a new chunk of the heap, and records the first
// chunks in startup_chunks. The runtime holds a lock while it grows the heap, so startup_chunk_count need not be
// atomic.
void smoothsort_advise_huge_pages(void *region, size_t size, int protection, int flags) {
	static int startup_chunk_count;
	int grows_heap = flags & MAP_FIXED && protection & PROT_WRITE && size % HEAP_CHUNK == 0;
	if (!grows_heap || huge_chunks <= 0)
		return;
	huge_chunks--;
	madvise(region, HEAP_CHUNK, MADV_HUGEPAGE);
	if (startup_chunk_count < STARTUP_CHUNKS)
		startup_chunks[startup_chunk_count++] = region;
}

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
