package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// A pipeline is a command line that can be run many times.
type pipeline struct {
	text   string
	stages [][]string
	env    []string
	stderr io.Writer
	toFile string // the file that timed runs write to, or "" for the null device
}

var commandWord = regexp.MustCompile(`'[^']*'|\S+`)

// parse parses a command line of the benchmark. Its words are separated by blanks, except within single
// quotes. A | separates programs, @NAME stands for the files of an input, and \t stands for a tab. The line
// may start with LC_ALL=LOCALE and end with >file.
func (b *bench) parse(text string) (pipeline, error) {
	p := pipeline{text: text, stderr: os.Stderr, env: append(os.Environ(), "LC_ALL=C", "LOCPATH="+b.scratch)}
	for stage := range strings.SplitSeq(text, " | ") {
		var args []string
		for _, word := range commandWord.FindAllString(stage, -1) {
			switch {
			case word[0] == '\'':
				args = append(args, strings.Trim(word, "'"))
			case strings.HasPrefix(word, "LC_ALL="):
				p.env = append(p.env, word)
			case word == ">file":
				p.toFile = filepath.Join(b.scratch, "output")
			case word[0] == '@':
				paths, err := b.input(word[1:])
				if err != nil {
					return p, err
				}
				args = append(args, paths...)
			default:
				args = append(args, cmp.Or(b.programs[word], strings.ReplaceAll(word, `\t`, "\t")))
			}
		}
		p.stages = append(p.stages, args)
	}
	return p, nil
}

// A sample is the cost of one run.
type sample struct {
	seconds float64
	cpu     float64 // user and system seconds of all processes
	peak    int64   // resident bytes of the largest process
}

// run writes the pipeline's output to out, or if that is nil to the null device.
func (p pipeline) run(out io.Writer) (s sample, err error) {
	var cmds []*exec.Cmd
	var previous *os.File
	start := time.Now()
	for i, args := range p.stages {
		cmd := exec.Command(args[0], args[1:]...)
		cmd.Env = p.env
		cmd.Stdout = out
		cmd.Stderr = p.stderr
		var next, into *os.File
		if i < len(p.stages)-1 {
			if next, into, err = os.Pipe(); err != nil {
				return s, err
			}
			cmd.Stdout = into
		}
		if previous != nil {
			cmd.Stdin = previous
		}
		if err := cmd.Start(); err != nil {
			return s, err
		}
		previous.Close() // closing nil does nothing
		into.Close()
		cmds = append(cmds, cmd)
		previous = next
	}
	// As in a shell, the last program's status counts.
	for _, cmd := range cmds {
		err = cmd.Wait()
		s.cpu += (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
		s.peak = max(s.peak, peakMemory(cmd.ProcessState))
	}
	s.seconds = time.Since(start).Seconds()
	if err != nil {
		return s, fmt.Errorf("%s: %w", p.text, err)
	}
	return s, nil
}

func (p pipeline) timedRun() (sample, error) {
	if p.toFile == "" {
		return p.run(nil)
	}
	f, err := os.Create(p.toFile)
	if err != nil {
		return sample{}, err
	}
	s, err := p.run(f)
	return s, cmp.Or(err, f.Close(), os.Remove(p.toFile))
}

// A result is a contender's samples, one for each round.
type result struct {
	samples []sample
	fastest float64 // the seconds of the fastest run so far, including the run that checked the output
}

// measure times some command lines, and returns a result for each. It first runs each once to check that all
// have the same output, which also warms the cache. Then they take turns for b.rounds rounds, or for more if
// the first command is quick.
func (b *bench) measure(contenders ...string) ([]result, error) {
	return b.measureCheckingFirst(len(contenders), contenders...)
}

// measureCheckingFirst is like measure, but only the first numChecked commands must have the same output.
func (b *bench) measureCheckingFirst(numChecked int, contenders ...string) ([]result, error) {
	pipelines := make([]pipeline, len(contenders))
	results := make([]result, len(contenders))
	rounds := b.rounds
	want := ""
	for i, text := range contenders {
		p, s, digest, err := b.firstRun(text)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			rounds = rounds * min(max(int(0.1/s.seconds), 1), 100)
			want = digest
		}
		pipelines[i] = p
		results[i].fastest = s.seconds
		if i < numChecked && digest != want {
			return nil, fmt.Errorf("the output of %q is not that of %q", text, contenders[0])
		}
	}
	for range rounds {
		// A program's time depends a little on which program ran before it, so each round has a new order.
		for _, i := range rand.Perm(len(pipelines)) {
			p := pipelines[i]
			// A virtual machine returns idle pages to its host, and the next program to need them has to wait.
			// That would always penalize the command that follows the slowest one. So each command gets an
			// untimed run first, unless it is too slow for the wait to matter. Its fastest run decides that,
			// because its first run may have waited too.
			const slow = 3 // seconds
			if results[i].fastest < slow {
				if _, err := p.timedRun(); err != nil {
					return nil, err
				}
			}
			s, err := p.timedRun()
			if err != nil {
				return nil, err
			}
			results[i].samples = append(results[i].samples, s)
			results[i].fastest = min(results[i].fastest, s.seconds)
		}
	}
	return results, nil
}

// firstRun parses a command line and runs it once. It also returns a hash of the output.
func (b *bench) firstRun(text string) (p pipeline, s sample, digest string, err error) {
	if p, err = b.parse(text); err != nil {
		return p, s, "", err
	}
	hash := sha256.New()
	s, err = p.run(hash)
	return p, s, string(hash.Sum(nil)), err
}

func (r result) median(of func(round int, s sample) float64) float64 {
	var values []float64
	for round, s := range r.samples {
		values = append(values, of(round, s))
	}
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

// timeRatio returns how many times as long r takes as other: the median of the rounds' ratios.
func (r result) timeRatio(other result) float64 {
	return r.median(func(round int, s sample) float64 { return s.seconds / other.samples[round].seconds })
}

func (r result) seconds() float64 {
	return r.median(func(_ int, s sample) float64 { return s.seconds })
}

// formatTime returns the median wall time, followed by the median CPU time in parentheses.
func (r result) formatTime() string {
	cpu := r.median(func(_ int, s sample) float64 { return s.cpu })
	return fmt.Sprintf("%s (%s)", milliseconds(r.seconds()), strings.TrimSuffix(milliseconds(cpu), " ms"))
}

func milliseconds(seconds float64) string {
	ms := 1000 * seconds
	if ms < 10 {
		return fmt.Sprintf("%.2f ms", ms)
	}
	return fmt.Sprintf("%.0f ms", ms)
}

func (r result) peakBytes() float64 {
	return r.median(func(_ int, s sample) float64 { return float64(s.peak) })
}

func (r result) formatPeak() string { return fmt.Sprintf("%.0f MiB", r.peakBytes()/(1<<20)) }
