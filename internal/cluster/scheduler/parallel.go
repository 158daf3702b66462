package scheduler

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

func runParallel(ctx context.Context, w Wave) error {
	logPath := w.Dir.Path(w.Name + LogSuffix)
	log, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return fault.File("cannot create", logPath, err)
	}
	defer log.Close()

	var words strings.Builder
	for _, task := range w.Tasks {
		fmt.Fprintf(&words, "%s\x00%s\x00%s\x00%d\x00", w.Program, w.Dir, w.Name, task)
	}
	// GNU parallel quotes what it puts in for {n}, unless the command starts with that.
	args := append([]string{"--null", "-N4", fmt.Sprintf("--jobs=%d%%", max(100/w.Cores, 1))}, w.Args...)
	args = append(args, "--", "exec {1} "+TaskOption+" {2} {3} {4}")
	cmd := exec.CommandContext(ctx, "parallel", args...)
	cmd.Stdin = strings.NewReader(words.String())
	cmd.Stdout = log
	cmd.Stderr = log
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // on which it kills its jobs
	cmd.WaitDelay = 5 * time.Second
	err = cmd.Run()

	const mostFailedJobs = 101 // which a status up to this counts
	if err == nil || ctx.Err() != nil || cmd.ProcessState != nil && cmd.ProcessState.Exited() && cmd.ProcessState.ExitCode() <= mostFailedJobs {
		return ctx.Err()
	}
	printed, _ := os.ReadFile(logPath) // it only adds to the error
	return failure(cmd, err, string(printed))
}
