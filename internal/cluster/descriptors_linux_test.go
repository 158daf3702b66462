package cluster

import (
	"os"
	"syscall"
	"testing"

	"github.com/smoothsort/smoothsort/internal/job"
)

// limitFiles leaves only the given number of descriptors free for the rest of the test, which must not be
// parallel.
func (r *testJob) limitFiles(free uint64) {
	var original syscall.Rlimit
	r.must(syscall.Getrlimit(syscall.RLIMIT_NOFILE, &original))
	lowest, err := os.Open(os.DevNull)
	r.must(err)
	scarce := syscall.Rlimit{Cur: uint64(lowest.Fd()) + free, Max: original.Max}
	r.must(lowest.Close())
	r.must(syscall.Setrlimit(syscall.RLIMIT_NOFILE, &scarce))
	r.t.Cleanup(func() { r.must(syscall.Setrlimit(syscall.RLIMIT_NOFILE, &original)) })
}

func TestFewDescriptorsMergeManyResults(t *testing.T) {
	var inputs []string
	for i := range 12 {
		inputs = append(inputs, "a\n"+words(100+i))
	}
	r := newTestJob(t, job.Options{}, inputs...)
	r.config.Tasks = len(inputs)
	r.limitFiles(6)
	if figures := r.expectSame(); figures.SortTasks != len(inputs) || r.warnings != nil {
		t.Errorf("%+v, and warnings %q", figures, r.warnings)
	}
}
