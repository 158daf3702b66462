// The wrappers of mmap and pthread_create in limits_linux.c call these functions to make start-up faster.

#include <pthread.h>
#include <stddef.h>

// These are in hugepages_linux.c.
void *smoothsort_take_from_pool(size_t size);
void smoothsort_use_pooled_stack(pthread_attr_t *attributes);
void smoothsort_advise_huge_pages(void *region, size_t size, int protection, int flags);

// This is in speed_linux.c.
int smoothsort_create_thread(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument);
