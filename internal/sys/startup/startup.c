//go:build cgo && unix

#define _GNU_SOURCE
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stddef.h>
#ifdef __GLIBC__
#include <malloc.h>
#include <unistd.h>
#endif

// Bits 0 to 2 say which standard descriptors were closed at startup, and bit 3 whether SIGPIPE was ignored.
int smoothsort_inherited;

__attribute__((constructor)) static void before_go(void) {
	for (int fd = 0; fd < 3; fd++)
		if (fcntl(fd, F_GETFD) < 0)
			smoothsort_inherited |= 1 << fd;
	struct sigaction action;
	if (sigaction(SIGPIPE, NULL, &action) == 0 && action.sa_handler == SIG_IGN)
		smoothsort_inherited |= 1 << 3;

#ifdef __GLIBC__
	// Each thread would reserve 8 MiB of stack and 64 MiB for malloc, which count
	// against ulimit -d and -v, and the runtime crashes if it cannot start one.
	// Our threads only ever call strcoll and strxfrm.
	pthread_attr_t attributes;
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, 128 << 10);
	pthread_setattr_default_np(&attributes);
	pthread_attr_destroy(&attributes);
	mallopt(M_ARENA_MAX, 1);
#endif
}

#ifdef __GLIBC__ // glibc passes main's arguments to constructors
// A merge keeps a descriptor open for each argument. Linux doubles its descriptor table as needed, but once
// the process has threads, each doubling waits some milliseconds for an RCU grace period. Using a high
// descriptor now, before there are threads, grows the table in one step and without that wait. The priority makes
// this run before withhold_descriptors in limits_linux.c.
__attribute__((constructor(101))) static void grow_descriptor_table(int argc) {
	enum { first_size = 64, besides_inputs = 16, most_inputs = 1024 };
	int highest = (argc < most_inputs ? argc : most_inputs) + besides_inputs;
	if (highest < first_size)
		return;
	int low = open("/", O_RDONLY);
	if (low < 0)
		return;
	int high = fcntl(low, F_DUPFD, highest);
	if (high >= 0)
		close(high);
	close(low);
}
#endif
