package main

import (
	"bytes"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

var (
	caseCount = flag.Int("cases", 60, "the number of cases in TestDifferential")
	firstSeed = flag.Int("seed", 1, "the seed of the first case")
)

// An invocation is a command line with its environment and input.
type invocation struct {
	args, tuning []string // GNU sort is not given the tuning
	env          []string
	dir          string
	stdin        []byte
}

func TestDifferential(t *testing.T) {
	t.Parallel()
	oracle, ours := gnutest.Sort(t), binary(t)
	const shards = 4
	for shard := range shards {
		t.Run(fmt.Sprint("shard", shard), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for seed := *firstSeed + shard; seed < *firstSeed+*caseCount; seed += shards {
				c := randomInvocation(t, awkward.New(uint64(seed)), oracle, dir)
				got, want := c.run(t, ours, c.tuning...), updateGNUWording(c.run(t, oracle))
				got.stderr = encodingAdvice.ReplaceAllString(got.stderr, "")
				if got != want {
					got, want = fromFirstDifference(got, want)
					t.Errorf("-seed=%d -cases=1: %q sort %q %q\ngot  %v\nwant %v", seed, c.env, c.args, c.tuning, got, want)
				}
			}
		})
	}
}

func (c invocation) run(t *testing.T, path string, first ...string) outcome {
	cmd := command(path, append(first, c.args...)...)
	cmd.Env, cmd.Dir = append(cmd.Env, c.env...), c.dir
	return run(t, cmd, c.stdin)
}

// encodingAdvice is the one warning that only smoothsort gives.
var encodingAdvice = regexp.MustCompile(`sort: .*; use --encoding=auto to read it as text\n`)

// fromFirstDifference drops the lines of output on which a and b agree.
func fromFirstDifference(a, b outcome) (_, _ outcome) {
	same := strings.LastIndexAny(a.stdout[:scan.SharedPrefix([]byte(a.stdout), []byte(b.stdout))], "\n\x00") + 1
	a.stdout, b.stdout = a.stdout[same:], b.stdout[same:]
	return a, b
}

// updateGNUWording changes the messages of GNU sort 9.1 to the wording of its later releases.
func updateGNUWording(o outcome) outcome {
	o.stderr = strings.ReplaceAll(o.stderr, "sort: note numbers use", "sort: numbers use")
	return o
}

var dotLetter = regexp.MustCompile(`^[A-Za-z~]|\.[A-Za-z~]`)

func randomInvocation(t *testing.T, s awkward.Source, oracle, dir string) invocation {
	order, fragments, delimiter := s.Order(), s.Vocabulary(), byte('\n')
	c := invocation{args: order.Args(), env: randomLocale(s), tuning: randomTuning(s)}
	if order.Uses("V") {
		// GNU sort 9.1 misplaces a key that starts with a dot and a letter.
		fragments = withoutLeadingExtensions(s, order, fragments)
	}
	if order.Uses("R") {
		c.args = append(c.args, "--random-source="+writeFile(t, dir, "salt", fmt.Appendf(nil, "%016x", s.Uint64())))
	}
	for _, option := range []string{"-s", "-u", "-z"} {
		if s.OneIn(5) {
			c.args = append(c.args, option)
		}
	}
	if slices.Contains(c.args, "-z") {
		delimiter = 0
	}
	text := func(sorted bool) []byte {
		input, lines := c, awkward.Pick(s, 0, 1, 2, 5, 12, 12, 40, 40, 300, 1200)
		if s.OneIn(60) {
			lines = 12_000 // enough to be cut into ranges
		}
		input.stdin = s.Text(fragments, lines, delimiter)
		if sorted {
			input.stdin = []byte(input.run(t, oracle).stdout)
		}
		if s.OneIn(6) {
			return bytes.TrimSuffix(input.stdin, []byte{delimiter})
		}
		return input.stdin
	}

	var mode []string
	switch s.IntN(10) {
	case 0:
		c.stdin, mode = text(true), []string{awkward.Pick(s, "-c", "-C", "--check=quiet")}
		if s.OneIn(2) {
			c.stdin = append(c.stdin, text(true)...)
		}
	case 1:
		c.stdin, mode = text(true), []string{"-m", "-"}
		for i := range s.IntN(5) {
			mode = append(mode, writeFile(t, dir, fmt.Sprint(i), text(true)))
		}
	case 2:
		c.stdin, mode = text(false), []string{"--debug"}
	case 3:
		c.stdin, mode = text(false), []string{writeFile(t, dir, "file", text(false)), "-"}
	default:
		c.stdin = text(false)
	}
	c.args = append(c.args, mode...)
	return c
}

// withoutLeadingExtensions changes fragments so that no key can start with a dot and a letter. It puts a "v"
// before each dot if the order cannot separate the two. Otherwise it drops either the fragments with dots or the
// fragments that could supply the letter.
func withoutLeadingExtensions(s awkward.Source, order awkward.Order, fragments []string) []string {
	if order.Separator == "" && !order.Uses(".") && !order.Uses("d") {
		for i, p := range fragments {
			fragments[i] = strings.ReplaceAll(p, ".", "v.")
		}
		return fragments
	}
	if s.OneIn(2) {
		return slices.DeleteFunc(fragments, func(p string) bool { return strings.Contains(p, ".") })
	}
	return slices.DeleteFunc(fragments, func(p string) bool { return dotLetter.MatchString(printableASCII(p)) })
}

// printableASCII returns what -i leaves of s.
func printableASCII(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return -1
		}
		return r
	}, s)
}

func randomLocale(s awkward.Source) []string {
	dir, err := gnutest.BuildLocales()
	if err != nil || s.OneIn(2) {
		return []string{"LC_ALL=" + awkward.Pick(s, "C", "C", "POSIX", "C.UTF-8")}
	}
	env := []string{"LOCPATH=" + dir, "LANG=" + awkward.Pick(s, gnutest.LocaleNames...), "LC_MESSAGES=C"}
	if s.OneIn(3) {
		category := awkward.Pick(s, "LC_COLLATE", "LC_NUMERIC", "LC_TIME")
		env = append(env, category+"="+awkward.Pick(s, append([]string{"C"}, gnutest.LocaleNames...)...))
	}
	return env
}

func randomTuning(s awkward.Source) (args []string) {
	for _, choices := range [][]string{
		{"-S1", "-S4", "-S100b"},
		{"--heap=smooth", "--heap=slim", "--heap=pairing", "--no-split"},
		{"--codec=s2", "--codec=zstd", "--codec=none", "--batch-size=2", "--parallel=1", "--parallel=5"},
	} {
		if s.OneIn(2) {
			args = append(args, awkward.Pick(s, choices...))
		}
	}
	return args
}
