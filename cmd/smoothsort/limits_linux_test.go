package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
)

// shell prepares a script in which $0 is the binary.
func shell(t *testing.T, dir, script string) *exec.Cmd {
	cmd := command("/bin/sh", "-c", script, binary(t))
	cmd.Args[0], cmd.Dir = "sh", dir
	return cmd
}

func numberLines(n int) (text []byte) {
	for i := range n {
		text = fmt.Appendf(text, "%08d\n", i)
	}
	return text
}

func TestFewDescriptorsSuffice(t *testing.T) {
	t.Parallel()
	dir, want := t.TempDir(), numberLines(5000)
	for i, line := range awkward.Lines(want, '\n') {
		writeFile(t, dir, fmt.Sprint("part", i), line)
	}
	for _, args := range []string{"-m part*", "-S1 part*", "-m -o part0 part* && cat part0"} {
		if got := run(t, shell(t, dir, `ulimit -n 16; "$0" `+args), nil); got != (outcome{stdout: string(want)}) {
			t.Errorf("%s: %v", args, got)
		}
	}
	// A compress program needs more descriptors. If there are too few, the sort goes on without the program.
	for limit := 16; limit <= 24; limit++ {
		script := fmt.Sprintf(`ulimit -n %d; "$0" -S16 --compress-program=gzip`, limit)
		if got := run(t, shell(t, dir, script), want); got.stdout != string(want) || got.status != 0 || limit == 24 && got.stderr != "" {
			t.Errorf("%s: %v", script, got)
		}
	}
}

func TestAMergeOfXZFilesRunsNoMoreProgramsThanFit(t *testing.T) {
	t.Parallel()
	needsCgo(t)
	if _, err := exec.LookPath("xz"); err != nil {
		t.Skip(err)
	}
	dir, want := t.TempDir(), numberLines(40)
	for i, line := range awkward.Lines(want, '\n') {
		writeFile(t, dir, fmt.Sprint("part", i), line)
	}
	// The delta filter sends even small files to the xz program, if there are enough descriptors to run it.
	script := `xz --delta --lzma2=preset=0 part* && for n in 7 64 1024; do (ulimit -n $n; "$0" -m -o out.xz part*) && xz -dc out.xz; done`
	if got := run(t, shell(t, dir, script), nil); got != (outcome{stdout: strings.Repeat(string(want), 3)}) {
		t.Error(got)
	}
}

func TestDescriptorTableStartsLargeEnoughForAllArguments(t *testing.T) {
	t.Parallel()
	needsCgo(t)
	if exec.Command("getconf", "GNU_LIBC_VERSION").Run() != nil {
		t.Skip("needs the GNU C library")
	}
	const inputs = 300 // a sort opens them one at a time, so they do not make the table grow
	args := append(slices.Repeat([]string{os.DevNull}, inputs), "/proc/self/status")
	got := run(t, command(binary(t), args...), nil)
	_, field, _ := strings.Cut(got.stdout, "FDSize:")
	var size int
	if _, err := fmt.Sscan(field, &size); err != nil || size < inputs {
		t.Errorf("room for %d descriptors: %v", size, err)
	}
}

func TestSevenDescriptorsSuffice(t *testing.T) {
	t.Parallel()
	needsCgo(t)
	want := numberLines(31 * 400)
	for _, args := range []string{"-m part*", "-S16 part*", "-m -o out part* && cat out", "-m -o part0 part* && cat part0", "-S16 -o part0 part* && cat part0"} {
		dir := t.TempDir()
		for i, part := range slices.Collect(slices.Chunk(want, len(want)/31)) {
			writeFile(t, dir, fmt.Sprint("part", i), part)
		}
		if got := run(t, shell(t, dir, `ulimit -n 7; "$0" `+args), nil); got != (outcome{stdout: string(want)}) {
			t.Errorf("%s: %v", args, got)
		}
	}
}

func TestEachLimitWorksOrIsNamedInOneLine(t *testing.T) {
	t.Parallel()
	needsCgo(t)
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip(err)
	}
	want := numberLines(30_000)
	for option, values := range map[string][]int{
		"v": {100_000, 500_000, 800_000, 1_300_000, 1_500_000}, "d": {40_000, 70_000, 80_000, 90_000, 100_000},
		"u": {1, 4, 6, 12}, "n": {4, 5, 6, 8}, "f": {0, 1, 20}, "s": {64},
	} {
		for _, value := range values {
			limit := fmt.Sprintf("ulimit -%s %d", option, value)
			cmd := command("bash", "-c", limit+`; exec "$0" -S64K`, binary(t))
			if os.Geteuid() == 0 { // the limit on processes does not apply to root
				cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 61234, Gid: 61234}}
			}
			got := run(t, cmd, want)
			refused := got.status == 2 && strings.Count(got.stderr, "\n") == 1 && strings.Contains(got.stderr, "ulimit -"+option)
			if got != (outcome{stdout: string(want)}) && (!refused || option == "f" && value > 0) {
				t.Errorf("%s: %v", limit, got)
			}
		}
	}
}

func TestStandardOutputMayBeAnInput(t *testing.T) {
	t.Parallel()
	text := string(numberLines(300_000))
	for script, want := range map[string]string{
		`-m a b >>a`:    text + text + "5\n",
		`-m a b 1<>a`:   text + "5\n",
		`-m b - <a >>a`: text + text + "5\n",
		`a b 1<>a`:      text + "5\n",
		`a >>a`:         text + text,
	} {
		dir := t.TempDir()
		writeFile(t, dir, "a", []byte(text))
		writeFile(t, dir, "b", []byte("5\n"))
		if got := run(t, shell(t, dir, `ulimit -f 20000; "$0" -S1M `+script+` && cat a`), nil); got != (outcome{stdout: want}) {
			t.Errorf("%s: %v", script, got)
		}
	}
}

func TestLackOfMemoryIsAPlainError(t *testing.T) {
	t.Parallel()
	for _, args := range []string{"", "-c", "-m", "--top=1", "--header", "--csv --encoding=utf-8", "--encoding=utf-8"} {
		got := run(t, shell(t, "", `ulimit -d 200000; exec "$0" /dev/zero `+args), nil)
		if got.status != 2 || !strings.HasSuffix(got.stderr, "memory exhausted\n") || strings.Count(got.stderr, "\n") != 1 {
			t.Errorf("%s: %v", args, got)
		}
	}
}

func TestEndlessLineIsRefused(t *testing.T) {
	if !*thorough {
		t.Skip("needs over a gigabyte, and so -thorough")
	}
	if got := run(t, command(binary(t), "/dev/zero"), nil); got.status != 2 || !strings.Contains(got.stderr, "limit of 1 GiB") {
		t.Error(got)
	}
}

func TestDefaultBudgetFollowsResourceLimits(t *testing.T) {
	t.Parallel()
	got := run(t, shell(t, "", `ulimit -d 120000; yes 0123456789 | head -n 12000000 | "$0" --count`), nil)
	if got != (outcome{stdout: "12000000 0123456789\n"}) {
		t.Error(got)
	}
}

var buildPeakMemory = sync.OnceValues(func() (string, error) {
	return goBuild("peakmemory", "../../internal/dev/peakmemory")
})

// peakMemory runs cmd and returns its peak resident size in bytes. It fails the test if cmd does not exit
// with the given status, or if the size could not be measured.
func peakMemory(t *testing.T, cmd *exec.Cmd, status int) int64 {
	t.Helper()
	launcher, err := buildPeakMemory()
	if err != nil {
		t.Fatal(err)
	}
	report := filepath.Join(t.TempDir(), "peak")
	args := cmd.Args
	cmd.Args = append([]string{launcher, report, cmd.Path}, args...)
	cmd.Path = launcher
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		t.Fatalf("%q: %v; want status %d", args, err, status)
	}
	text, err := os.ReadFile(report)
	if err != nil {
		t.Fatalf("%q: its memory was not measured: %v", args, err)
	}
	peak, err := strconv.ParseInt(string(text), 10, 64)
	if err != nil || peak <= 0 {
		t.Fatalf("%q: its memory was not measured: the report is %q", args, text)
	}
	return peak
}

// The tests of the budget check only upper bounds, which a figure that is too low would pass.
func TestPeakMemoryMeasuresTheCommand(t *testing.T) {
	t.Parallel()
	const size = 32 << 20
	line := append(bytes.Repeat([]byte{'x'}, size), '\n')
	cmd := command(binary(t))
	cmd.Stdin = bytes.NewReader(line)
	if peak := peakMemory(t, cmd, 0); peak < size {
		t.Errorf("a peak of %d bytes for a line of %d", peak, size)
	}
	// This command ends at once, and takes less memory than the line that the test has just held.
	if peak := peakMemory(t, command(binary(t), "--version"), 0); peak >= size {
		t.Errorf("a peak of %d bytes for --version", peak)
	}
}

func TestMemoryStaysWithinTheBudget(t *testing.T) {
	if testing.Short() {
		t.Skip("sorts a few hundred megabytes")
	}
	t.Parallel()
	s, dir := awkward.New(1), t.TempDir()
	words := s.Text(append([]string{" ", " ", " "}, awkward.Pieces[6]...), 20_000, '\n')
	long := append(bytes.Repeat([]byte("0123456789"), 100_000), '\n')
	inputs := map[string][]byte{
		"empty": bytes.Repeat([]byte{'\n'}, 6<<20),
		"long":  bytes.Repeat(long, 60),
		"words": bytes.Repeat(words, 12<<20/len(words)),
		"mixed": append(bytes.Repeat([]byte("a\n"), 4<<20), bytes.Repeat(long, 40)...),
		"short": numberLines(1 << 21),
		"log":   bytes.Repeat([]byte("May  2 10:00:01 host kiln: failed\n\tat kiln\n"), 400_000),
		"blank": bytes.Repeat([]byte(",\n\n"), 1<<20),
		// These tables are under 128 KiB, so the search for a footer is not limited to their last 16 KiB.
		"small, blank rows": append(bytes.Repeat([]byte{'\n'}, 120_000), "1,2\n"...),
		"small, short rows": append(bytes.Repeat([]byte("1\n"), 60_000), "\n1\n"...),
		"small, wide rows":  bytes.Repeat([]byte(strings.Repeat("1,", 99)+"1\n"), 600),
	}
	for name, text := range inputs {
		writeFile(t, dir, name, text)
	}
	locales, _ := gnutest.BuildLocales()
	for _, c := range []struct {
		input, args, locale string
		mebibytes           int64
	}{
		{"empty", "", "C", 8}, {"empty", "-k1n", "C", 32}, {"long", "", "C", 8}, {"long", "-f", "C", 32}, {"mixed", "", "C", 32},
		{"words", "--parallel=64 --codec=zstd", "C", 8}, {"words", "-k3,3V -k2,2g -k1,1fr -k4M", "C", 8}, {"words", "-u", "en_US.UTF-8", 8},
		{"words", "--csv --header=0 -t:", "C", 8}, {"words", "--top=500000", "C", 8}, {"words", "--no-split", "C", 32},
		{"words", "--parallel=64", "en_US.UTF-8", 40}, {"empty", "--parallel=64", "C", 48}, {"words", "--parallel=64 --csv --header=0 -t:", "C", 40},
		{"short", "-m short short short", "C", 8}, {"short", "-m -k1,1R -k1,1V short short", "C", 8}, {"words", "-m -u words", "en_US.UTF-8", 8},
		{"short", "-m -n --parallel=64 short short", "C", 48}, {"short", "-c -n --parallel=64", "C", 48},
		{"short", "--most-frequent", "C", 8}, {"short", "--most-frequent short -", "C", 32}, {"long", "--most-frequent", "C", 8},
		{"log", "--record-lines=2 -k/at.(.*)/ -k2,2", "C", 8}, {"empty", "--record-lines=2 -k2n", "C", 8}, {"log", "--log --record-start=^May", "C", 8},
		{"blank", "--csv --header=0 -t,", "C", 8}, {"log", "--log", "C", 8}, {"log", "--log -m log log", "C", 8},
		{"small, blank rows", "--csv --header=0 -t,", "C", 8}, {"small, short rows", "--csv -t,", "C", 8},
		{"small, wide rows", "--csv", "C", 8},
	} {
		fromPipe := s.OneIn(2)
		if c.mebibytes > 8 && !*thorough { // the smallest budget is the hardest to stay within
			continue
		}
		cmd := command(binary(t), append(strings.Fields(c.args), fmt.Sprintf("-S%dM", c.mebibytes))...)
		cmd.Env = append(cmd.Env, "LOCPATH="+locales, "LC_ALL="+c.locale)
		cmd.Dir = dir
		if fromPipe {
			cmd.Stdin = bytes.NewReader(inputs[c.input])
		} else {
			cmd.Args = append(cmd.Args, filepath.Join(dir, c.input))
		}
		if peak, limit := peakMemory(t, cmd, 0), c.mebibytes<<20*11/10+20<<20; peak > limit {
			t.Errorf("%+v: peak of %.1f MiB", c, float64(peak)/(1<<20))
		}
	}
}

func TestPeakMemoryOfALongRecordAllowsNoSecondCopy(t *testing.T) {
	if testing.Short() {
		t.Skip("sorts a record of 96 MiB")
	}
	t.Parallel()
	const size = 96 << 20
	sequence := bytes.Repeat(append(bytes.Repeat([]byte{'A'}, 63), '\n'), size/64)
	cmd := command(binary(t), "--record-start=^>", "-k1,1V")
	cmd.Stdin = io.MultiReader(strings.NewReader(">chr2\n"), bytes.NewReader(sequence), strings.NewReader(">chr1\nA\n"))
	if peak := peakMemory(t, cmd, 0); peak >= 2*size {
		t.Errorf("a peak of %d MiB for a record of %d MiB", peak>>20, size>>20)
	}
}

func TestAStrayQuoteIsFoundWithinTheBudget(t *testing.T) {
	t.Parallel()
	const mebibytes = 8
	rows := strings.Repeat("b,"+strings.Repeat("plain ", 30)+"\n", 1000)
	below := strings.Repeat(rows, 200)
	for _, c := range []struct {
		top, option string
		status      int
	}{
		{"k,v\n" + rows + "a,\"open\n", "-t,", 2}, {"k,v\n" + rows + "a,\"open\n", "--footer", 2}, {"k,\"v\n", "-t,", 2},
		{"k\tv\n" + rows + "a\t\"open\n", "-t\t", 0}, // with tabs, the stray quote is ordinary text
	} {
		cmd := command(binary(t), "--csv", "-k1,1", c.option, fmt.Sprintf("-S%dM", mebibytes))
		cmd.Stdin = strings.NewReader(c.top + below)
		if peak := peakMemory(t, cmd, c.status); peak > mebibytes<<20*11/10+20<<20 {
			t.Errorf("%.10q %s: peak of %.1f MiB", c.top, c.option, float64(peak)/(1<<20))
		}
	}
}
