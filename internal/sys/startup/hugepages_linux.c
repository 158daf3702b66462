//go:build cgo

// A page fault costs microseconds in a virtual machine, and starting the runtime and the libraries causes hundreds.
// Three kinds of memory therefore get huge pages: the executable, the start of the Go heap, and a pool from which the
// runtime's first tables and thread stacks are taken. Where memory is plentiful, more of the heap gets them too.
//
// A huge page becomes resident as a whole, which can waste 5 MiB of private memory in all. So none is requested if the
// user may have set a memory budget, until the command has found that budget to be large.

#define _GNU_SOURCE
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "speed_linux.h"

// The runtime maps its heap in chunks of 4 MiB. It starts at a random offset in the first, so start-up may use two.
enum { HUGE_PAGE = 2 << 20, HEAP_CHUNK = 4 << 20, STARTUP_CHUNKS = 2 };

static atomic_int huge_chunks; // how many more chunks of the heap get huge pages
static char *pool;             // one huge page, or NULL
static atomic_size_t pool_used;

void smoothsort_prefer_huge_pages(void) { huge_chunks = 16; }

#ifdef __GLIBC__ // glibc passes main's arguments to constructors
// may_set_budget reports whether an argument could be -S, an abbreviation of --buffer-size, or the option that starts
// a cluster's task, whose budget is in a file. The options have not been parsed yet, so it also matches some arguments
// that set no budget, such as -tS. Those runs only start a little more slowly.
static int may_set_budget(const char *argument) {
	if (argument[0] != '-')
		return 0;
	if (argument[1] != '-')
		return strchr(argument, 'S') != NULL;
	return strncmp(argument, "--bu", 4) == 0 || strcmp(argument, "--cluster-task") == 0;
}

void *__real_mmap(void *, size_t, int, int, int, off_t);

// The linker defines these symbols at the start of the executable's image and at the end of its initialized data.
extern char __executable_start[], edata[];

// read_executable_in_huge_pages asks Linux to read and cache the executable in pieces of 2 MiB instead of 4 KiB. It takes
// effect only if the file is not cached yet, as after a reboot, and if its file system supports that. Large pieces are
// cheaper to map and unmap, so later small sorts take about a tenth less time.
static void read_executable_in_huge_pages(void) {
	madvise(__executable_start, (uintptr_t)edata - (uintptr_t)__executable_start, MADV_HUGEPAGE);
}

__attribute__((constructor)) static void use_huge_pages(int argc, char **argv) {
	for (int i = 1; i < argc; i++)
		if (may_set_budget(argv[i]))
			return;
	huge_chunks = STARTUP_CHUNKS;
	read_executable_in_huge_pages();

	// A region of twice the size contains an aligned huge page. The rest of it is never touched.
	char *region = __real_mmap(NULL, 2 * HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (region == MAP_FAILED)
		return;
	pool = region + (-(uintptr_t)region % HUGE_PAGE);
	madvise(pool, HUGE_PAGE, MADV_HUGEPAGE);
}
#endif

// smoothsort_take_from_pool returns size bytes of zeroed memory that start at a page boundary, or NULL if the pool has
// no room. The memory is never given out again, so the caller may unmap it as if it had come from mmap.
void *smoothsort_take_from_pool(size_t size) {
	const size_t largest = 256 << 10; // the runtime touches only a small part of its larger regions
	if (pool == NULL || size > largest)
		return NULL;
	size_t page = getpagesize();
	size = (size + page - 1) / page * page;
	size_t offset = atomic_fetch_add(&pool_used, size);
	return offset + size <= HUGE_PAGE ? pool + offset : NULL;
}

// smoothsort_use_pooled_stack gives a new thread a stack from the pool, if the pool has room. That stack has no guard
// page. Go code checks the stack's bounds itself, and the C functions that we call do not recurse.
void smoothsort_use_pooled_stack(pthread_attr_t *attributes) {
	size_t size;
	if (pthread_attr_getstacksize(attributes, &size) != 0)
		return;
	void *stack = smoothsort_take_from_pool(size);
	if (stack != NULL)
		pthread_attr_setstack(attributes, stack, size);
}

// smoothsort_advise_huge_pages asks for huge pages if region is a new chunk of the heap. The runtime holds a lock
// while it grows the heap.
void smoothsort_advise_huge_pages(void *region, size_t size, int protection, int flags) {
	int grows_heap = flags & MAP_FIXED && protection & PROT_WRITE && size % HEAP_CHUNK == 0;
	if (!grows_heap || huge_chunks <= 0)
		return;
	huge_chunks--;
	madvise(region, HEAP_CHUNK, MADV_HUGEPAGE);
}
