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

// submit submits one array. An sbatch that has not heard from the controller may yet have
// been heard, so the queue is searched before it is tried again.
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
		return fmt.Errorf("sbatch printed %q, and not a job's number", printed)
	}
	return err
}

// recordJobID reports whether sbatch has printed a job's.
func (s *submission) recordJobID(printed string) bool {
	lines := strings.Split(strings.TrimSpace(printed), "\n") // a site's wrapper may add some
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

// isOverLimit reports whether sbatch may have been refused for the number of jobs. Slurm has the same
// words for the other limits of an account, and may or may not print a limit's name before them.
func isOverLimit(err error) bool {
	return errorContains(err, "job submit limit", "Resource temporarily unavailable") || namesSubmitLimit(err)
}

func namesSubmitLimit(err error) bool { return errorContains(err, "MaxSubmitJob", "GrpSubmitJob") }

func (s *submission) arguments(tasks []int) []string {
	// In a pattern, %% is a per cent sign, and a backslash turns all replacing off.
	log := strings.ReplaceAll(s.Dir.Path(s.Name), "%", "%%") + "-%A_%a" + LogSuffix
	if strings.Contains(log, `\`) {
		log = os.DevNull
	}
	const overhead = 64 // MiB; a task's peak is at most 1.1 times its budget, and 20 MiB
	args := []string{
		"--job-name=smoothsort-" + s.Name, "--chdir=/", "--output=" + log, "--ntasks=1",
		fmt.Sprintf("--cpus-per-task=%d", s.Cores),
	}
	if !slices.ContainsFunc(s.Args, func(arg string) bool { return strings.HasPrefix(arg, "--mem-per-") }) { // which excludes --mem
		args = append(args, fmt.Sprintf("--mem=%dM", s.Memory>>20*11/10+overhead))
	}
	args = append(args, dropQuietAndWait(s.Args)...)
	args = append(args, "--parsable", "--array="+indexes(tasks)+s.throttle)
	return append(args, s.Dir.Path(s.script), s.Program, string(s.Dir), s.Name, strconv.Itoa(tasks[0]))
}

// dropQuietAndWait drops --quiet and --wait, under which sbatch would not tell a job's number, or
// not before its end. We print nothing of that, and wait anyway.
func dropQuietAndWait(args []string) (kept []string) {
	long := regexp.MustCompile(`^--(qu|qui|quie|quiet|wait)$`)
	flags := regexp.MustCompile(`^-[HOQWsv]+$`) // that take no value, and so may be joined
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

// throttle returns the %N that ends the user's own --array, whose indexes ours replace.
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

// indexes returns tasks as --array takes them, counted from the first.
func indexes(tasks []int) string {
	var spans []string
	for i := 0; i < len(tasks); i++ {
		start := tasks[i]
		for i+1 < len(tasks) && tasks[i+1] == tasks[i]+1 {
			i++
		}
		spans = append(spans, fmt.Sprintf("%d-%d", start-tasks[0], tasks[i]-tasks[0]))
	}
	return strings.Join(spans, ",")
}
