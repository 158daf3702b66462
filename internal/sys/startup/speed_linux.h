// These functions of speed_linux.c are called from the wrappers of mmap and pthread_create in limits_linux.c.

#include <stddef.h>

typedef void *(*thread_function)(void *);

void smoothsort_advise_huge_pages(void *region, size_t size, int protection, int flags);
thread_function smoothsort_delay_monitor(thread_function run);
