// Package scheduler has other programs run a job's tasks: Slurm, or GNU parallel.
//
// Neither is given the user's text as code. A task's command has a fixed form, and its
// words travel as arguments.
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

// A Wave is some tasks that can run side by side.
type Wave struct {
	Program string
	Dir     workdir.Dir
	Name    string
	Tasks   []int // rising

	Memory int64 // the budget of each
	Cores  int
	Args   []string // for the scheduler, from the user
	Warn   func(error)

	// Finished is closed once all tasks have left word, so that there is no need to wait.
	Finished <-chan struct{}
}

// A Scheduler returns once no task of a wave is running or waiting to. It cancels them
// when ctx ends. That a task has failed is no error; what it may have printed is in Log.
type Scheduler func(ctx context.Context, w Wave) error

// Find returns the Scheduler of a name, or nil.
func Find(name string) Scheduler {
	switch name {
	case "slurm":
		return defaultPolling.runSlurm
	case "parallel":
		return runParallel
	}
	return nil
}

// LogSuffix ends the names of the files in which a wave's output is kept, which start
// with the wave's name.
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
