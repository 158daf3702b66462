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
	sent, known := false, false
	err := s.patiently(ctx, func() (err error) {
		if sent {
			if known, err = s.adopt(); known || err != nil {
				return err
			}
		}
		sent = true
		printed, err = output(command("sbatch", s.arguments(tasks)...))
		s.doubted = s.doubted || isUnreachable(err)
		return err
	})
	if err != nil || known || s.takeNumber(printed) {
		return err
	}

	s.doubted = true
	err = s.patiently(ctx, func() (err error) {
		known, err = s.adopt()
		return err
	})
	if err == nil && !known {
		return fmt.Errorf("sbatch printed %q, and not a job's number", printed)
	}
	return err
}

// takeNumber reports whether sbatch has printed a job's.
func (s *submission) takeNumber(printed string) bool {
	lines := strings.Split(strings.TrimSpace(printed), "\n") // a site's wrapper may add some
	id, cluster, named := strings.Cut(lines[len(lines)-1], ";")
	if _, err := strconv.Atoi(id); err != nil {
		return false
	}
	s.ids = append(s.ids, id)
	if named {
		s.cluster = []string{"--clusters=" + cluster}
	}
	return true
}

// isOverLimit reports whether sbatch may have been refused for the number of jobs. Slurm has the same
// words for the other limits of an account, and may or may not print a limit's name before them.
func isOverLimit(err error) bool {
	return says(err, "job submit limit", "Resource temporarily unavailable") || namesSubmitLimit(err)
}

func namesSubmitLimit(err error) bool { return says(err, "MaxSubmitJob", "GrpSubmitJob") }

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
	args = append(args, withoutSilence(s.Args)...)
	args = append(args, "--parsable", "--array="+indexes(tasks)+s.throttle)
	return append(args, s.Dir.Path(s.script), s.Program, string(s.Dir), s.Name, strconv.Itoa(tasks[0]))
}

// withoutSilence drops --quiet and --wait, under which sbatch would not tell a job's number, or
// not before its end. We print nothing of that, and wait anyway.
func withoutSilence(args []string) (kept []string) {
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
	if _, most, found := strings.Cut(array, "%"); found {
		return "%" + most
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
