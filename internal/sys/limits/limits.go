// Package limits finds out how much memory, and how many cores and descriptors, the process
// may use.
package limits

import (
	"cmp"
	"math"
)

const unlimited = math.MaxInt64

// Budget returns how many bytes of memory a job may use. A request of 0 gets half of the memory
// that is available now. Every request is capped by what the machine, the cgroup and the resource
// limits allow, but those caps are not lower than a megabyte.
func Budget(request int64) int64 {
	const minBudget = 4 << 20 // small enough to fit in the process's fixed overhead
	total, available := systemMemory()
	headroom := cgroupHeadroom()
	if request == 0 {
		request = max(min(available, headroom)/2, minBudget)
	}
	attainable := max(min(total, headroom)/4*3, minBudget)
	// A run reserves a whole budget of address space for its text and another for its index, since it may
	// turn out to be all text or all index. Resource limits count both, although only one budget is ever
	// touched.
	const runtimeShare = 24 << 20
	mappable := max((addressSpaceLeft()-runtimeShare)/3, 1<<20)
	return min(request, attainable, mappable, math.MaxInt/4)
}

// Headroom returns how much more memory can be used now, by this process or by files on a tmpfs, before the
// kernel would kill a process to free some.
func Headroom() int64 {
	_, available := systemMemory()
	return min(available+freeSwap(), cgroupHeadroom())
}

// PhysicalMemory returns the size of the machine's memory.
func PhysicalMemory() int64 {
	total, _ := systemMemory()
	return total
}

// SplitBudget divides a memory budget between the workers' buffers and the data. It returns the number of workers,
// which is at most request, and the bytes that are left for data. A request of 0 means Cores().
//
// Most of what the first two workers need is part of the process's fixed overhead. Any further workers may
// together take a quarter of the budget.
func SplitBudget(budget int64, request int) (workers int, data int64) {
	const (
		baseWorkers    = 2
		maxWorkers     = 256
		baseMemory     = 4.5 * (1 << 20) // what the base workers need beyond the fixed overhead
		extraMemory    = 4 << 20         // what each further worker needs
		dataOnlyBudget = 2 << 20         // a budget this small goes wholly to data
	)
	affordable := baseWorkers + budget/4/extraMemory
	workers = int(min(int64(cmp.Or(request, Cores())), maxWorkers, affordable))
	// The base workers get all of baseMemory from a budget of 8 MiB up, which is where the promised bound on
	// memory starts to hold.
	forBase := min(max(budget-dataOnlyBudget, 0)/4*3, baseMemory)
	forExtra := int64(max(workers-baseWorkers, 0)) * extraMemory
	return workers, budget - forBase - forExtra
}

// Workers returns the number of workers that SplitBudget would allow. It is for work that holds no data, so a
// budget of 0 stands for 1 GiB and the system is not asked for a default.
func Workers(budget int64, request int) int {
	workers, _ := SplitBudget(cmp.Or(budget, 1<<30), request)
	return workers
}
