// Package limits finds out how much memory and how many descriptors the process
// may use.
package limits

import (
	"cmp"
	"math"
	"runtime"
)

const unlimited = math.MaxInt64

// Budget returns the bytes that a job may use. A request of 0 gets half of the
// memory that is available now. No request gets more than the machine, the
// cgroup and the resource limits can give.
func Budget(request int64) int64 {
	const minBudget = 4 << 20 // which the fixed overhead covers
	total, available := systemMemory()
	headroom := cgroupHeadroom()
	if request == 0 {
		request = max(min(available, headroom)/2, minBudget)
	}
	attainable := max(min(total, headroom)/4*3, minBudget)
	// A run reserves address space for both extremes, all text and all index,
	// and resource limits count both although only one budget is ever touched.
	const runtimeShare = 24 << 20
	mappable := max((addressSpaceLeft()-runtimeShare)/3, 1<<20)
	return min(request, attainable, mappable, math.MaxInt/4)
}

// Headroom returns how much more memory can be taken now, by this process or by
// files on a tmpfs, before the kernel would kill something to make room.
func Headroom() int64 {
	_, available := systemMemory()
	return min(available+freeSwap(), cgroupHeadroom())
}

// PhysicalMemory returns the size of the machine's memory.
func PhysicalMemory() int64 {
	total, _ := systemMemory()
	return total
}

// Share divides a budget between workers' buffers and data. Most of what the first
// two workers need is part of the process's fixed overhead; further ones may take
// a quarter of the budget. A request of 0 means GOMAXPROCS, which follows the CPU
// quota.
func Share(budget int64, request int) (workers int, data int64) {
	const (
		baseWorkers    = 2
		maxWorkers     = 256
		baseMemory     = 4.5 * (1 << 20) // what the first two need beyond the fixed overhead
		extraMemory    = 4 << 20         // for each of the others
		dataOnlyBudget = 2 << 20         // a budget this small goes wholly to data
	)
	affordable := baseWorkers + budget/4/extraMemory
	workers = int(min(int64(cmp.Or(request, runtime.GOMAXPROCS(0))), maxWorkers, affordable))
	// They get all of it from 8 MiB up, where the bound on memory starts to hold.
	forBase := min(max(budget-dataOnlyBudget, 0)/4*3, baseMemory)
	forExtra := int64(max(workers-baseWorkers, 0)) * extraMemory
	return workers, budget - forBase - forExtra
}

// Workers is Share for work that holds no data, and so need not ask the system
// for a default budget.
func Workers(budget int64, request int) int {
	workers, _ := Share(cmp.Or(budget, 1<<30), request)
	return workers
}
