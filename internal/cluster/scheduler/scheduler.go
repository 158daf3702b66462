// Package scheduler runs a job's tasks through another program: Slurm or GNU parallel.
//
// Neither program is given the user's text as shell code. A task's command has a fixed form, and the paths
// and names in it are passed as separate arguments.
package scheduler

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"strings"

	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// TaskOption starts the arguments of a task. The job's directory, the wave's name and the
// task's number follow.
const TaskOption = "--cluster-task"

// A Wave is a set of tasks that can run in parallel.
type Wave struct {
	Program string
	Dir     workdir.Dir
	Name    string
	Tasks   []int // the task numbers, in ascending order

	Memory int64 // the memory budget of each task
	Cores  int
	Args   []string // for the scheduler, from the user
	Warn   func(error)

	// Finished is closed once the caller has every task's result, or has given up. The scheduler need not
	// wait for the tasks after that.
	Finished <-chan struct{}
}

// A Scheduler runs a wave, and returns once none of its tasks is running or queued. It cancels the tasks when
// ctx is done. A failed task is not an error of the Scheduler. Whatever tasks print goes to log files in
// w.Dir; see LogSuffix.
type Scheduler func(ctx context.Context, w Wave) error

// Find returns the Scheduler with the given name, or nil if there is none.
func Find(name string) Scheduler {
	switch name {
	case "slurm":
		return defaultPolling.runSlurm
	case "parallel":
		return runParallel
	}
	return nil
}

// LogSuffix ends the name of each file that holds the printed output of a wave's tasks. The name starts with
// the wave's name.
const LogSuffix = ".log"

// output runs one of a scheduler's commands, and returns what it prints.
func output(cmd *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return "", commandError(cmd, err, stderr.String())
	}
	return string(stdout), nil
}

func commandError(cmd *exec.Cmd, err error, printed string) error {
	if cmd.ProcessState == nil {
		return fault.File("cannot run", cmd.Args[0], err)
	}
	return fmt.Errorf("%s failed (%w): %s", cmd.Args[0], err, strings.TrimSpace(printed))
}
