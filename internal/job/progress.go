package job

import "sync"

// A Phase is a part of a job.
type Phase string

// The phases of a job. Merge and Check stream their input, and report only Reading.
const (
	Reading Phase = "reading" // includes sorting and spilling runs
	Merging Phase = "merging" // merging runs into fewer runs
	Writing Phase = "writing"

	// A job on a cluster reports SortTasks and MergeTasks in place of Reading and Merging. Their
	// progress counts tasks, not bytes.
	SortTasks  Phase = "sorting slices"
	MergeTasks Phase = "merging ranges"
)

// Progress says how far a phase has come, in bytes. Total is an estimate, and 0
// if there is none.
type Progress struct {
	Phase       Phase
	Done, Total int64
}

// A reporter serializes the calls of Options.Progress and Options.Warn.
type reporter struct {
	mu         *sync.Mutex
	onProgress func(Progress)
	onWarning  func(error)
	progress   Progress
}

func newReporter(o *Options) reporter {
	r := reporter{mu: new(sync.Mutex), onProgress: o.Progress}
	if o.Warn != nil {
		r.onWarning = func(err error) { o.Warn(o.reword(err)) }
	}
	return r
}

// warningsOnly returns a reporter that passes on warnings as r does, and reports no progress.
func (r *reporter) warningsOnly() reporter { return reporter{mu: r.mu, onWarning: r.onWarning} }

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

// progressFunc returns a function that adds to the progress, but only while the job is in the given
// phase.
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
