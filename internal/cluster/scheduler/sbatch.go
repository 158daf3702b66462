package scheduler

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// submit submits the tasks as one job array. The controller may have accepted an array even though sbatch got
// no reply, so submit searches the queue before it tries again.
func (s *submission) submit(ctx context.Context, tasks []int) error {
	var printed string
	sent, found := false, false
	err := s.withRetries(ctx, func() (err error) {
		if sent {
			if found, err = s.findUnconfirmedArrays(); found || err != nil {
				return err
			}
		}
		sent = true
		printed, err = output(slurmCommand("sbatch", s.arguments(tasks)...))
		s.unconfirmed = s.unconfirmed || isUnreachable(err)
		return err
	})
	if err != nil || found || s.recordJobID(printed) {
		return err
	}

	s.unconfirmed = true
	err = s.withRetries(ctx, func() (err error) {
		found, err = s.findUnconfirmedArrays()
		return err
	})
	if err == nil && !found {
		return fmt.Errorf("sbatch printed %q instead of a job ID", printed)
	}
	return err
}

// recordJobID records the job ID in sbatch's output, and reports whether there was one.
func (s *submission) recordJobID(printed string) bool {
	lines := strings.Split(strings.TrimSpace(printed), "\n") // a site's wrapper may print other lines first
	id, cluster, named := strings.Cut(lines[len(lines)-1], ";")
	if _, err := strconv.Atoi(id); err != nil {
		return false
	}
	s.ids = append(s.ids, id)
	if named {
		s.clusterArgs = []string{"--clusters=" + cluster}
	}
	return true
}

// isOverLimit reports whether sbatch may have failed because the user has too many jobs. It cannot be sure:
// Slurm uses the same message for an account's other limits, and does not always print the limit's name.
func isOverLimit(err error) bool {
	return errorContains(err, "job submit limit", "Resource temporarily unavailable") || namesSubmitLimit(err)
}

// namesSubmitLimit reports whether err names a limit on the number of submitted jobs.
func namesSubmitLimit(err error) bool { return errorContains(err, "MaxSubmitJob", "GrpSubmitJob") }

func (s *submission) arguments(tasks []int) []string {
	// In Slurm's file name patterns, %% is a percent sign, and a backslash turns off all substitution.
	log := strings.ReplaceAll(s.Dir.Path(s.Name), "%", "%%") + "-%A_%a" + LogSuffix
	if strings.Contains(log, `\`) {
		log = os.DevNull
	}
	const overhead = 64 // MiB; a task's peak memory is at most 1.1 times its budget plus 20 MiB
	args := []string{
		"--job-name=smoothsort-" + s.Name, "--chdir=/", "--output=" + log, "--ntasks=1",
		fmt.Sprintf("--cpus-per-task=%d", s.Cores),
	}
	if !slices.ContainsFunc(s.Args, func(arg string) bool { return strings.HasPrefix(arg, "--mem-per-") }) { // --mem-per-* conflicts with --mem
		args = append(args, fmt.Sprintf("--mem=%dM", s.Memory>>20*11/10+overhead))
	}
	args = append(args, dropQuietAndWait(s.Args)...)
	args = append(args, "--parsable", "--array="+indexes(tasks)+s.throttle)
	return append(args, s.Dir.Path(s.script), s.Program, string(s.Dir), s.Name, strconv.Itoa(tasks[0]))
}

// dropQuietAndWait removes --quiet and --wait from the user's sbatch arguments. Under --quiet sbatch would
// not print the job ID, and under --wait not until the job ends. The user loses nothing, since we do not show
// sbatch's output, and wait anyway.
func dropQuietAndWait(args []string) (kept []string) {
	long := regexp.MustCompile(`^--(qu|qui|quie|quiet|wait)$`)
	flags := regexp.MustCompile(`^-[HOQWsv]+$`) // short options that take no value, and so may be combined
	for _, arg := range args {
		if flags.MatchString(arg) {
			arg = strings.NewReplacer("Q", "", "W", "").Replace(arg)
		}
		if arg != "-" && !long.MatchString(arg) {
			kept = append(kept, arg)
		}
	}
	return kept
}

// throttle returns the %N suffix of the user's own --array option, or "". It limits how many tasks run at
// once. The user's indexes are replaced by ours.
func throttle(args []string) string {
	array := os.Getenv("SBATCH_ARRAY_INX")
	for i, arg := range args {
		name, value, joined := strings.Cut(arg, "=")
		long := len(name) >= len("--ar") && strings.HasPrefix("--array", name)
		switch {
		case long && joined:
			array = value
		case (long || arg == "-a") && i+1 < len(args):
			array = args[i+1]
		case strings.HasPrefix(arg, "-a"):
			array = arg
		}
	}
	if _, maxRunning, found := strings.Cut(array, "%"); found {
		return "%" + maxRunning
	}
	return ""
}

// indexes formats tasks for --array, counting from the first task. For example, 10, 11, 12, 15 becomes
// "0-2,5-5".
func indexes(tasks []int) string {
	var intervals []string
	for i := 0; i < len(tasks); i++ {
		start := tasks[i]
		for i+1 < len(tasks) && tasks[i+1] == tasks[i]+1 {
			i++
		}
		intervals = append(intervals, fmt.Sprintf("%d-%d", start-tasks[0], tasks[i]-tasks[0]))
	}
	return strings.Join(intervals, ",")
}
