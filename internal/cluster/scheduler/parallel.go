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

	var arguments strings.Builder
	for _, task := range w.Tasks {
		fmt.Fprintf(&arguments, "%s\x00%s\x00%s\x00%d\x00", w.Program, w.Dir, w.Name, task)
	}
	// GNU parallel quotes what it substitutes for {n}, unless the command starts with {n}, so the command
	// starts with exec. It is passed as separate words so that it means the same under --quote, which a
	// user's profile may set.
	args := append([]string{"--null", "-N4", fmt.Sprintf("--jobs=%d%%", max(100/w.Cores, 1))}, w.Args...)
	args = append(args, "--", "exec", "{1}", TaskOption, "{2}", "{3}", "{4}")
	cmd := exec.CommandContext(ctx, "parallel", args...)
	cmd.Stdin = strings.NewReader(arguments.String())
	cmd.Stdout = log
	cmd.Stderr = log
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // GNU parallel then kills its jobs
	cmd.WaitDelay = 5 * time.Second
	err = cmd.Run()

	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	if cmd.ProcessState != nil && !isGNU(cmd.Path) {
		return fault.Value("%s is not GNU parallel, and may be that of moreutils; install GNU's, or put it first on the PATH", cmd.Path)
	}
	const maxFailedJobs = 101 // an exit status up to this is a count of failed jobs
	if cmd.ProcessState != nil && cmd.ProcessState.Exited() && cmd.ProcessState.ExitCode() <= maxFailedJobs {
		return nil
	}
	printed, _ := os.ReadFile(logPath) // only used to add detail to the error
	return commandError(cmd, err, string(printed))
}

// isGNU reports whether the program at path is GNU parallel. It is called only after a failure, because GNU
// parallel is slow to start.
func isGNU(path string) bool {
	printed, _ := output(exec.Command(path, "--plain", "--version")) // other programs named parallel reject these options
	return strings.Contains(printed, "GNU parallel")
}
