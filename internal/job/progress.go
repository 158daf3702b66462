package job

import "sync"

// A Phase is a part of a job.
type Phase string

// The phases. Merge and Check, which stream, are Reading throughout.
const (
	Reading Phase = "reading" // and sorting and spilling runs
	Merging Phase = "merging" // runs into fewer runs
	Writing Phase = "writing"

	// A job on a cluster has these in place of the first two. They count tasks, not bytes.
	SortTasks  Phase = "sorting slices"
	MergeTasks Phase = "merging ranges"
)

// Progress says how far a phase has come, in bytes. Total is an estimate, and 0
// if there is none.
type Progress struct {
	Phase       Phase
	Done, Total int64
}

// A reporter makes the calls of Options.Progress and Options.Warn one at a time.
type reporter struct {
	mu         sync.Mutex
	onProgress func(Progress)
	onWarning  func(error)
	progress   Progress
}

func (r *reporter) beginPhase(phase Phase, total int64) {
	if r.onProgress != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.progress.Phase != phase {
			r.progress = Progress{Phase: phase, Total: total}
			r.onProgress(r.progress)
		}
	}
}

// progressFunc returns a function that adds to the progress while it is in a phase.
func (r *reporter) progressFunc(phase Phase) func(bytes int) {
	return func(bytes int) {
		if r.onProgress != nil {
			r.mu.Lock()
			defer r.mu.Unlock()
			if r.progress.Phase == phase {
				r.progress.Done += int64(bytes)
				r.onProgress(r.progress)
			}
		}
	}
}

func (r *reporter) warn(err error) {
	if r.onWarning != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.onWarning(err)
	}
}
