//go:build cgo

// When the system refuses it a thread, a mapping or a descriptor, the Go runtime crashes with a stack trace,
// sometimes before any of our Go code has run. The linker redirects the runtime's calls of mmap and
// pthread_create to this file, which turns a refusal into a one-line message and exit status 2.

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "speed_linux.h"

static int describe_limit(char *dst, size_t size, int resource, const char *option, int unit) {
	struct rlimit limit;
	if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
		return 0;
	return snprintf(dst, size, " ulimit -%s %llu", option, (unsigned long long)limit.rlim_cur / unit);
}

// exit_with_limits prints the problem and exits. limits lists the ulimit settings that may have caused it,
// and may be empty. If several threads fail at once, only the first prints.
static _Noreturn void exit_with_limits(const char *limits, const char *problem) {
	static atomic_flag reported = ATOMIC_FLAG_INIT;
	while (atomic_flag_test_and_set(&reported))
		pause();
	char line[256];
	int n = snprintf(line, sizeof line, "%.64s: %s%s%s%s\n", program_invocation_short_name,
	                 *limits ? "cannot work within" : "", limits, *limits ? ": " : "", problem);
	ssize_t ignored = write(2, line, n);
	(void)ignored;
	_exit(2);
}

static _Noreturn void out_of_memory(void) {
	char limits[80] = "";
	int n = describe_limit(limits, sizeof limits, RLIMIT_DATA, "d", 1024);
	describe_limit(limits + n, sizeof limits - n, RLIMIT_AS, "v", 1024);
	exit_with_limits(limits, "memory exhausted");
}

void *__real_mmap(void *, size_t, int, int, int, off_t);

void *__wrap_mmap(void *address, size_t size, int protection, int flags, int fd, off_t offset) {
	int is_plain_memory = address == NULL && protection == (PROT_READ | PROT_WRITE) && flags == (MAP_PRIVATE | MAP_ANONYMOUS);
	void *region = is_plain_memory ? smoothsort_take_from_pool(size) : NULL;
	if (region != NULL)
		return region;
	region = __real_mmap(address, size, protection, flags, fd, offset);
	if (region == MAP_FAILED && errno == ENOMEM)
		out_of_memory();
	if (region != MAP_FAILED)
		smoothsort_advise_huge_pages(region, size, protection, flags);
	return region;
}

// check_free_descriptors exits unless there are enough free descriptors for the runtime's poller, which needs two,
// and for one file.
static void check_free_descriptors(const struct rlimit *limit) {
	const int many = 256; // above this limit, only inherited descriptors could cause a shortage
	if (limit->rlim_max > many)
		return; // the runtime raises the soft limit before it needs to
	enum { NEEDED = 3 };
	int unused = 0;
	for (int fd = STDERR_FILENO + 1; (rlim_t)fd < limit->rlim_cur && unused < NEEDED; fd++)
		unused += fcntl(fd, F_GETFD) < 0;
	if (unused < NEEDED) {
		char limits[40] = "";
		describe_limit(limits, sizeof limits, RLIMIT_NOFILE, "n", 1);
		exit_with_limits(limits, "too many open files");
	}
}

// As it starts, the runtime looks for its cgroup's CPU quota, and keeps two of the cgroup's files open. That takes a
// twentieth of the time of a small sort, and descriptors that may be scarce. So the runtime is allowed no descriptors
// but the standard three until it starts its first thread, and it then does without the quota. The command reads the
// quota itself if it needs to (see limits.FollowCPUQuota).
static struct rlimit descriptor_limit;
static int descriptors_withheld;

__attribute__((constructor)) static void withhold_descriptors(void) {
	if (getrlimit(RLIMIT_NOFILE, &descriptor_limit) != 0)
		return;
	check_free_descriptors(&descriptor_limit);
	struct rlimit only_standard = {.rlim_cur = STDERR_FILENO + 1, .rlim_max = descriptor_limit.rlim_max};
	descriptors_withheld = setrlimit(RLIMIT_NOFILE, &only_standard) == 0;
}

static void release_descriptors(void) {
	if (!descriptors_withheld) // this is cleared before there is a second thread, so it need not be atomic
		return;
	descriptors_withheld = 0;
	setrlimit(RLIMIT_NOFILE, &descriptor_limit);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
	release_descriptors(); // the runtime starts its first thread just after it reads the cgroup
	smoothsort_use_pooled_stack((pthread_attr_t *)attributes); // the runtime has made these for this thread alone
	const struct timespec moment = {.tv_nsec = 10 * 1000 * 1000};
	for (int tries = 0; tries < 20; tries++) {
		if (smoothsort_create_thread(thread, attributes, run, argument) == 0)
			return 0;
		nanosleep(&moment, NULL);
	}
	// The cause may be a lack of memory for the thread's stack. If so, this mapping fails too and reports
	// that.
	const size_t stack = 1 << 20;
	munmap(__wrap_mmap(NULL, stack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), stack);
	char limits[40] = "";
	describe_limit(limits, sizeof limits, RLIMIT_NPROC, "u", 1);
	exit_with_limits(limits, "cannot start a thread");
}
