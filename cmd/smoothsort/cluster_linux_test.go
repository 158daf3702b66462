package main

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

var realClusters = flag.Bool("cluster", false, "run the tests that need Slurm and GNU parallel, under .ci/with-slurm")

// awkwardName would do harm, or be changed, if a shell, GNU parallel or sbatch read it as code.
const awkwardName = "it's $(touch pwned) {} {1} %j \"q\"; \xff\nend"

// A clusterFixture is a directory in which a real scheduler runs a job.
type clusterFixture struct {
	t           *testing.T
	engine, dir string
	want        string
}

func onEachEngine(t *testing.T, test func(s *clusterFixture)) {
	if !*realClusters {
		t.Skip("needs -cluster, under .ci/with-slurm")
	}
	random := awkward.New(1)
	var text bytes.Buffer
	for range 400_000 {
		fmt.Fprintf(&text, "%d'$%d.5\n", random.IntN(1000), random.Uint32())
	}
	for _, engine := range []string{"slurm", "parallel"} {
		t.Run(engine, func(t *testing.T) {
			s := &clusterFixture{t: t, engine: engine, dir: filepath.Join(t.TempDir(), awkwardName)}
			s.must(os.Mkdir(s.dir, 0o700))
			s.must(os.WriteFile(filepath.Join(s.dir, awkwardName), text.Bytes(), 0o600))
			s.want = run(t, s.command(), nil).stdout
			test(s)
		})
	}
}

func (s *clusterFixture) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *clusterFixture) command(args ...string) *exec.Cmd {
	cmd := exec.Command(binary(s.t), append([]string{"-t'", "-k1,1g", "-s", "-S1M", awkwardName}, args...)...)
	cmd.Dir = s.dir
	cmd.Env = os.Environ()
	return cmd
}

func (s *clusterFixture) job(args ...string) *exec.Cmd {
	return s.command(append(args, "--cluster="+s.engine, "--work-dir=work", "--tasks=4", "--stats")...)
}

func (s *clusterFixture) expectSuccess(words string) {
	s.t.Helper()
	got := run(s.t, s.job(), nil)
	if got.status != 0 || got.stdout != s.want || !strings.Contains(got.stderr, words) {
		s.t.Errorf("status %d, %d of %d bytes, and %q; want %q", got.status, len(got.stdout), len(s.want), got.stderr, words)
	}
	if left, _ := os.ReadDir(s.dir); len(left) != 1 {
		s.t.Errorf("the directory has %v", left)
	}
}

// findTask returns the process ID of one of the job's tasks, or 0 if that task is not running.
func (s *clusterFixture) findTask(wave, number string) int {
	paths, _ := filepath.Glob("/proc/[0-9]*/cmdline")
	for _, path := range paths {
		words, _ := os.ReadFile(path)
		if string(words) == strings.Join([]string{binary(s.t), "--cluster-task", s.dir + "/work/smoothsort.job", wave, number, ""}, "\x00") {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			return pid
		}
	}
	return 0
}

func (s *clusterFixture) await(what string, done func() bool) {
	s.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatal("timed out waiting for " + what)
		}
	}
}

func (s *clusterFixture) awaitEmptyQueue() {
	s.t.Helper()
	s.await("the queue to empty", func() bool {
		queue, err := exec.Command("squeue", "--noheader").Output()
		return err == nil && len(queue) == 0
	})
}

// start starts the job, and sends a signal to one of its tasks as soon as that runs. A task is
// so brief that a busy machine may miss it, and the job is then run again.
func (s *clusterFixture) start(wave, number string, signal syscall.Signal) (job *exec.Cmd, printed *bytes.Buffer, task int) {
	const attempts = 5
	for range attempts {
		job, printed = s.job(), new(bytes.Buffer)
		job.Stdout, job.Stderr = printed, printed
		s.must(job.Start())
		signalled := false
		s.await("the task to start", func() bool {
			task = s.findTask(wave, number)
			signalled = task != 0 && syscall.Kill(task, signal) == nil
			return signalled || hasEnded(job)
		})
		if signalled {
			return job, printed, task
		}
		if err := job.Wait(); err != nil {
			s.t.Fatalf("%v: %.300q", err, printed)
		}
	}
	s.t.Fatal("the task was never seen")
	return nil, nil, 0
}

// hasEnded reports whether a process that has not been waited for is a zombie.
func hasEnded(cmd *exec.Cmd) bool {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
	return bytes.Contains(status, []byte("State:\tZ"))
}

func TestClusterResumesAfterAKillAndDamage(t *testing.T) {
	onEachEngine(t, func(s *clusterFixture) {
		job, printed, _ := s.start("merge", "0", syscall.SIGKILL)
		_ = job.Wait()
		if job.ProcessState.ExitCode() != 2 || !strings.HasPrefix(printed.String(), "smoothsort: merge task 0 ended without a result") {
			s.t.Fatalf("%v: %.300q", job.ProcessState, printed)
		}
		runs, err := os.OpenFile(filepath.Join(s.dir, "work/smoothsort.job/sort-3"), os.O_WRONLY, 0)
		s.must(err)
		_, err = runs.WriteAt([]byte("damage"), 30)
		s.must(err)
		s.must(runs.Close())
		s.expectSuccess("4 to sort and 4 to merge, 6 reused")
	})
}

func TestClusterCancelsOnInterrupt(t *testing.T) {
	onEachEngine(t, func(s *clusterFixture) {
		job, _, _ := s.start("sort", "0", syscall.SIGSTOP) // so that only cancelling can end it
		s.must(job.Process.Signal(syscall.SIGINT))
		_ = job.Wait()
		if status := job.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGINT {
			s.t.Errorf("it ended with %v", job.ProcessState)
		}
		s.await("the task to end", func() bool { return s.findTask("sort", "0") == 0 })
		s.awaitEmptyQueue()
		s.expectSuccess("4 to sort and 4 to merge")
	})
}

func TestClusterPassesOnMessages(t *testing.T) {
	onEachEngine(t, func(s *clusterFixture) {
		if got := run(s.t, s.job("--cluster-arg=--no-such-option"), nil); got.status != 2 || !strings.Contains(got.stderr, "no-such-option") {
			s.t.Errorf("for a bad argument: %v", got)
		}
		s.must(os.WriteFile(filepath.Join(s.dir, "cut.gz"), []byte("\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03"), 0o600))
		s.must(os.RemoveAll(filepath.Join(s.dir, "work")))
		if got := run(s.t, s.job("cut.gz"), nil); got.status != 2 || got.stdout != "" || !strings.Contains(got.stderr, "the gzip data is cut short") {
			s.t.Errorf("for a bad input: %v", got)
		}
	})
}

func TestClusterWorksWithSettingsThatSilenceTheScheduler(t *testing.T) {
	onEachEngine(t, func(s *clusterFixture) {
		job := s.job("--cluster-arg=" + map[string]string{"slurm": "--quiet", "parallel": "--quote"}[s.engine])
		job.Env = append(job.Env, "SBATCH_WAIT=1", "PARALLEL=-q", "SBATCH_ARRAY_INX=0-9%2")
		if got := run(s.t, job, nil); got.status != 0 || got.stdout != s.want {
			s.t.Error(got)
		}
	})
}

func TestClusterSaysWhyNoTaskStarts(t *testing.T) {
	onEachEngine(t, func(s *clusterFixture) {
		if s.engine != "slurm" {
			s.t.Skip("it has no queue")
		}
		job := s.job("--parallel=4", "--cluster-arg=-QW")
		messages, err := job.StderrPipe()
		s.must(err)
		s.must(job.Start())
		line, _ := bufio.NewReader(messages).ReadString('\n')
		if !strings.Contains(line, "cpus=4") || !strings.HasSuffix(line, "Slurm's reason is PartitionConfig\n") {
			s.t.Errorf("it said %q", line)
		}
		s.must(job.Process.Signal(syscall.SIGINT))
		_ = job.Wait()
		s.awaitEmptyQueue()
	})
}
