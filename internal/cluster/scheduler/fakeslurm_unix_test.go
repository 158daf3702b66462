//go:build unix

package scheduler

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
)

// fakeSlurm is a script that stands in for each of Slurm's commands, with the messages of version 22.05. The
// file "queue" has a line for each task, and two tasks leave it after each poll. The test's own script runs
// first.
const fakeSlurm = `#!/bin/sh
cd "$SITE"
name=${0##*/}
touch queue arrays
echo >>"calls-$name"
calls=$(($(wc -l <"calls-$name"))) # the arithmetic removes the padding of BSD wc
refuse() { echo "$name: error: $*" >&2; exit 1; }
for arg; do
	case $arg in
	--array=*) array=${arg#*=} ;;
	*.sh) script=$arg ;;
	esac
done
last=${array#0-}
size=$((${last%%%%%%*} + 1))
enqueue() {
	echo "$array at $(wc -l <queue)" >>arrays
	yes "$calls $script" | head -n "$size" >>queue
}
state="R 1 1G None"
%s
case "$name $*" in
scontrol*) echo "MaxArraySize = 8" ;;
sbatch*) enqueue; echo "$calls" ;;
squeue*%%o*) sed 's/^/smoothsort-job:/' queue ;;
squeue*) sed "s/ .*/ $state/" queue; tail -n +3 queue >rest; mv rest queue ;;
scancel*) echo "$*" >cancelled ;;
esac
`

// A fakeCluster runs a wave on a fake Slurm.
type fakeCluster struct {
	Wave
	t            *testing.T
	warnings     []string
	retryTimeout time.Duration
}

func newFakeCluster(t *testing.T, tasks int, script string) *fakeCluster {
	s := &fakeCluster{t: t, retryTimeout: time.Hour, Wave: Wave{Dir: workdir.Dir(t.TempDir()), Name: "sort"}}
	s.Warn = func(err error) { s.warnings = append(s.warnings, err.Error()) }
	for task := range tasks {
		s.Tasks = append(s.Tasks, task)
	}
	for _, name := range []string{"scontrol", "sbatch", "squeue", "scancel"} {
		s.install(name, fmt.Sprintf(fakeSlurm, script))
	}
	t.Setenv("SITE", string(s.Dir))
	t.Setenv("PATH", string(s.Dir)+string(filepath.ListSeparator)+os.Getenv("PATH"))
	return s
}

func (s *fakeCluster) install(name, script string) {
	if err := os.WriteFile(s.Dir.Path(name), []byte(script), 0o700); err != nil {
		s.t.Fatal(err)
	}
}

func (s *fakeCluster) run(ctx context.Context) error {
	return pollConfig{retryTimeout: s.retryTimeout, normalWait: time.Hour}.runSlurm(ctx, s.Wave)
}

func (s *fakeCluster) read(name string) string {
	text, _ := os.ReadFile(s.Dir.Path(name))
	return strings.ReplaceAll(strings.Join(strings.Fields(strings.ReplaceAll(string(text), "\n", ";")), " "), "; ", ";")
}

// expectArrays runs the wave, and checks which arrays were submitted. "0-1 at 8;" is an array with indexes 0
// and 1 that was submitted while 8 tasks were in the queue.
func (s *fakeCluster) expectArrays(want string) {
	s.t.Helper()
	if err := s.run(s.t.Context()); err != nil || s.read("arrays") != want {
		s.t.Errorf("%v, with the arrays %q; want %q", err, s.read("arrays"), want)
	}
}

func (s *fakeCluster) expectWarning(want string) {
	s.t.Helper()
	if !slices.ContainsFunc(s.warnings, func(w string) bool { return strings.Contains(w, want) }) {
		s.t.Errorf("the warnings are %q; want %q", s.warnings, want)
	}
}

func TestAllArraysAreSubmittedAtOnceWhereTheyMayBe(t *testing.T) {
	s := newFakeCluster(t, 10, "")
	s.expectArrays("0-7 at 0;0-1 at 8;")
	if s.warnings != nil {
		t.Errorf("warnings: %q", s.warnings)
	}
}

func TestAThrottleHoldsForTheWholeWave(t *testing.T) {
	s := newFakeCluster(t, 10, "")
	s.Args = []string{"--array=0-999%2"}
	s.expectArrays("0-7%2 at 0;0-1%2 at 0;")
}

const policy = `Batch job submission failed: Job violates accounting/QOS policy \(job submit limit, user\'s size and/or time limits\)`

func TestTasksAreSubmittedAsTheSitesLimitAllows(t *testing.T) {
	const limit = `[ $name = sbatch ] && [ $(($(wc -l <queue) + size)) -gt 5 ] && refuse `
	newFakeCluster(t, 10, limit+policy).expectArrays("0-3 at 0;0-0 at 4;0-3 at 1;0-0 at 3;")

	s := newFakeCluster(t, 2, `[ $name = scontrol ] && yes "99 other" | head -n 9 >queue; `+limit+"AssocMaxSubmitJobLimit")
	s.expectArrays("0-1 at 3;")
	s.expectWarning("your other jobs")
}

func TestAPermanentRefusalIsAnError(t *testing.T) {
	for _, message := range []string{policy, "QOSMaxSubmitJobPerUserLimit", "invalid partition"} {
		err := newFakeCluster(t, 10, `[ $name = sbatch ] && refuse `+message).run(t.Context())
		if err == nil || !strings.Contains(err.Error(), strings.ReplaceAll(message, `\`, "")) {
			t.Errorf("%s: %v", message, err)
		}
	}
}

func TestAnUnreachableControllerIsRetried(t *testing.T) {
	const unreachable = `refuse "Unable to contact slurm controller (connect failure)"`
	s := newFakeCluster(t, 2, `[ $calls = 1 ] && `+unreachable)
	s.expectArrays("0-1 at 0;")
	s.expectWarning("trying again")

	s = newFakeCluster(t, 2, unreachable)
	s.retryTimeout = 50 * time.Millisecond
	if err := s.run(t.Context()); !isUnreachable(err) {
		t.Errorf("for good: %v", err)
	}
}

func TestAnArrayWithAnUnreportedIDIsFoundAndCancelled(t *testing.T) {
	for _, silence := range []string{"exit 0", `refuse "Socket timed out on send/recv operation"`} {
		s := newFakeCluster(t, 20, `state="PD 4 2G PartitionConfig"; [ $name = sbatch ] && enqueue && `+silence)
		ctx, cancel := context.WithCancel(t.Context())
		s.Warn = func(err error) {
			if strings.HasSuffix(err.Error(), "cpus=4, mem=2G); Slurm's reason is PartitionConfig") {
				cancel()
			}
		}
		err := s.run(ctx)
		if !errors.Is(err, context.Canceled) || s.read("arrays") != "0-7 at 0;0-7 at 8;0-3 at 16;" || s.read("cancelled") != "--quiet 1 2 3;" {
			t.Errorf("%v, with the arrays %q, and %q cancelled", err, s.read("arrays"), s.read("cancelled"))
		}
	}
}

func TestTasksThatAreNoLongerNeededLeaveTheQueue(t *testing.T) {
	s := newFakeCluster(t, 8, `state="PD 1 1G JobHeldUser"`)
	finished := make(chan struct{})
	s.Finished = finished
	finish := sync.OnceFunc(func() { close(finished) })
	s.Warn = func(error) { finish() }
	pace := pollConfig{firstPause: 50 * time.Millisecond, longestPause: time.Second}
	if err := pace.runSlurm(t.Context(), s.Wave); err != nil || s.read("cancelled") != "--quiet --state=PENDING 1;" {
		t.Errorf("%v, and %q cancelled", err, s.read("cancelled"))
	}
}

func TestNonGNUParallelIsDiagnosed(t *testing.T) {
	s := newFakeCluster(t, 2, "")
	s.Cores = 1
	s.install("parallel", "#!/bin/sh\necho 'parallel: invalid option' >&2; exit 1\n")
	if err := runParallel(t.Context(), s.Wave); err == nil || !strings.Contains(err.Error(), "is not GNU parallel") {
		t.Error(err)
	}
}
