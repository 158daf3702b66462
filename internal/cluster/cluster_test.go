package cluster

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/cluster/scheduler"
	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/job"
)

// A testJob is a job whose tasks run in this process, one after the other.
type testJob struct {
	t         *testing.T
	dir       string
	names     []string
	options   job.Options
	config    Config
	version   string                 // the version that the tasks claim to have
	shouldRun func(task string) bool // reports whether the task is to run
	ran       []string
	warnings  []string
}

type buffer struct{ bytes.Buffer }

func (*buffer) Commit() error { return nil }

func newTestJob(t *testing.T, options job.Options, inputs ...string) *testJob {
	r := &testJob{t: t, dir: t.TempDir(), options: options, version: "v1", shouldRun: func(string) bool { return true }}
	r.options.Decompress = true
	r.options.Memory = 256 << 10
	r.config = Config{Scheduler: r.schedule, WorkDir: filepath.Join(r.dir, "work"), Tasks: 5, Version: "v1"}
	for i, text := range inputs {
		r.names = append(r.names, filepath.Join(r.dir, strconv.Itoa(i)))
		r.must(os.WriteFile(r.names[i], []byte(text), 0o600))
	}
	return r
}

func (r *testJob) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *testJob) schedule(ctx context.Context, w scheduler.Wave) error {
	for _, task := range slices.Backward(w.Tasks) {
		if name := resultName(w.Name, task); r.shouldRun(name) && ctx.Err() == nil {
			r.ran = append(r.ran, name)
			_ = RunTask(ctx, []string{scheduler.TaskOption, string(w.Dir), w.Name, strconv.Itoa(task)}, r.version, func(int64) {})
		}
	}
	return nil
}

func (r *testJob) path(name string) string { return filepath.Join(r.config.WorkDir, jobDirName, name) }

// sortOptions returns the options for one sort.
func (r *testJob) sortOptions() job.Options {
	r.warnings = nil
	options := r.options
	options.RandomSalt = strings.NewReader("sixteen or more bytes")
	options.Warn = func(err error) { r.warnings = append(r.warnings, err.Error()) }
	return options
}

func (r *testJob) sort() (string, TaskStats, error) {
	r.ran = nil
	var out buffer
	_, figures, err := Sort(r.t.Context(), &out, r.names, r.sortOptions(), r.config)
	if r.config.PartsDir != "" {
		parts, _ := filepath.Glob(filepath.Join(r.config.PartsDir, "*"))
		for _, part := range parts {
			text, _ := os.ReadFile(part)
			out.Write(text)
		}
	}
	return out.String(), figures, err
}

// expectSame checks that the job's output is the same as on one machine.
func (r *testJob) expectSame() TaskStats {
	r.t.Helper()
	var want bytes.Buffer
	var sources []io.Reader
	for _, name := range r.names {
		sources = append(sources, job.File(name))
	}
	_, err := job.Sort(r.t.Context(), &want, sources, r.sortOptions())
	r.must(err)
	got, figures, err := r.sort()
	if err != nil || got != want.String() {
		r.t.Errorf("%v, and %d bytes that are not the %d of one machine", err, len(got), want.Len())
	}
	if _, err := os.Stat(r.path("")); err == nil {
		r.t.Error("the job's directory is still there")
	}
	return figures
}

func (r *testJob) expectError(want string) {
	r.t.Helper()
	if got, _, err := r.sort(); err == nil || !strings.Contains(err.Error(), want) || got != "" && r.config.PartsDir == "" {
		r.t.Errorf("%v, and %d bytes; want %q", err, len(got), want)
	}
}

func lines(n int, line func(s awkward.Source, i int) string) string {
	s := awkward.New(uint64(n))
	var text strings.Builder
	for i := range n {
		text.WriteString(line(s, i))
	}
	return text.String()
}

func words(n int) string {
	return lines(n, func(s awkward.Source, i int) string {
		return fmt.Sprintf("%s %d line %d\n", awkward.Pick(s, "ash", "Ash", "box", "#elm", "\xff", "", "\x1f\x8b\x08"), s.IntN(300), i%7000)
	})
}

// noise returns lines that hardly compress.
func noise(n int) string {
	return lines(n, func(s awkward.Source, _ int) string { return fmt.Sprintf("%x %x\n", s.Uint64(), s.Uint64()) })
}

func compressed(t *testing.T, name, text string) string {
	var out bytes.Buffer
	w, err := compression.NewWriter(&out, name, 1, nil)
	if err == nil {
		_, err = w.Write([]byte(text))
	}
	if err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return out.String()
}

func keys(specs ...string) (all []job.Key) {
	for _, spec := range specs {
		all = append(all, job.Key{Spec: spec, Column: spec[0] > '9' || spec[0] == '.'})
	}
	return all
}

func TestOutputMatchesOneMachine(t *testing.T) {
	text, head := "first 0 line\n"+words(30_000), "# note\nname size rest\n"
	table := "id;name;price\r\n" + lines(4000, func(s awkward.Source, i int) string {
		return fmt.Sprintf("%d;%s;%d,5\r\n", i, awkward.Pick(s, "tea", "\"two\r\nlines\"", "jam"), s.IntN(50))
	})
	dates := lines(30_000, func(s awkward.Source, _ int) string {
		return fmt.Sprintf("%02d/%02d/2024\n", 1+s.IntN(12), 1+s.IntN(12))
	})
	json := lines(20_000, func(s awkward.Source, i int) string { return fmt.Sprintf("{\"k\":%d,\"i\":%d}\n", s.IntN(99), i) })
	for name, c := range map[string]struct {
		options job.Options
		inputs  []string
	}{
		"plain":             {job.Options{}, []string{text, "", "no end"}},
		"nothing":           {job.Options{}, []string{""}},
		"stable":            {job.Options{Keys: keys("1,1f"), Stable: true}, []string{text, text}},
		"unique":            {job.Options{Keys: keys("2,2nr"), Unique: true}, []string{text}},
		"count":             {job.Options{Keys: keys("2,2"), Count: true}, []string{text, text}},
		"most frequent":     {job.Options{Keys: keys("-1"), MostFrequent: true}, []string{text}},
		"most frequent few": {job.Options{Keys: keys("2,2L", "2,2"), MostFrequent: true, Top: 3}, []string{text}},
		"random":            {job.Options{Ordering: "R"}, []string{text}},
		"top":               {job.Options{Top: 100, Ordering: "r"}, []string{text}},
		"debug":             {job.Options{Keys: keys("2,2n"), Debug: true}, []string{text}},
		"NUL":               {job.Options{ZeroTerminated: true}, []string{strings.ReplaceAll(text, "\n", "\x00")}},
		"odd separator":     {job.Options{Keys: keys("2"), Separator: "\xff"}, []string{text}},
		"long lines":        {job.Options{}, []string{"b\n" + strings.Repeat(strings.Repeat("long", 200_000)+"\na\n", 2)}},
		"header":            {job.Options{Keys: keys("size:n"), Header: 1, HeaderPrefixes: []string{"#"}}, []string{"", head + text, head + text}},
		"aligned":           {job.Options{Keys: keys("N:n"), Header: 1}, []string{"NAME   NOTE   N\n" + strings.Repeat("a b           9\nc      d e    10\n", 10_000)}},
		"footer":            {job.Options{Footer: 2}, []string{text, "a\nb\nc\n", text}},
		"compressed":        {job.Options{Header: 1}, []string{compressed(t, "bgzip", head+noise(20_000)), compressed(t, "gzip", head+"a\n")}},
		"CSV":               {job.Options{CSV: true, Keys: keys("price:n"), Footer: 1}, []string{"\uFEFF" + table, table + "\r\n1;x;2\r\n", table}},
		"late encoding":     {job.Options{CSV: true, Keys: keys("name")}, []string{table, table, table + "0;caf\xe9;1\r\n"}},
		"line ends":         {job.Options{Encoding: "auto"}, []string{"", "b", "\xff\xfec\x00\r\x00\n\x00a\x00\r\x00\n\x00"}},
		"JSON":              {job.Options{JSONL: true, Keys: keys(".k"), Stable: true}, []string{json + "\n" + json}},
		"late date":         {job.Options{Ordering: "t"}, []string{dates + "31/01/2024\n"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newTestJob(t, c.options, c.inputs...)
			figures := r.expectSame()
			if len(strings.Join(c.inputs, "")) > 200<<10 && figures.SortTasks < 2 {
				t.Errorf("%+v: the input was not shared out", figures)
			}
			r.config.PartsDir = filepath.Join(r.dir, "parts")
			r.expectSame()
		})
	}
}

func TestRangesAreEven(t *testing.T) {
	for name, line := range map[string]func(awkward.Source, int) string{
		"one key": func(awkward.Source, int) string { return "same\n" },
		"sorted":  func(_ awkward.Source, i int) string { return fmt.Sprintf("%07d\n", i) },
		"mostly one key": func(s awkward.Source, _ int) string {
			return fmt.Sprintln(awkward.Pick(s, 5, 5, 5, s.IntN(1000)))
		},
	} {
		r := newTestJob(t, job.Options{}, compressed(t, "gzip", lines(200_000, line)))
		if figures := r.expectSame(); figures.MergeTasks != 5 || figures.LargestRange > 1.3 {
			t.Errorf("%s: %+v", name, figures)
		}
	}
}

func TestDotDotAfterASymlinkResolvesAsInTheKernel(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip(`Windows resolves ".." before it follows links`)
	}
	r := newTestJob(t, job.Options{TempDirs: []string{"../temp"}}, words(30_000))
	link := filepath.Join(t.TempDir(), "link")
	for _, name := range []string{"home", "temp"} {
		r.must(os.Mkdir(filepath.Join(r.dir, name), 0o700))
	}
	if err := os.Symlink(filepath.Join(r.dir, "home"), link); err != nil {
		t.Skip(err)
	}
	t.Chdir(link)
	r.names = []string{"../0"}
	r.config.WorkDir = "../work"
	r.config.PartsDir = "../parts"
	r.options.BatchSize = 2 // so that merges spill
	r.expectSame()
	if beside, _ := os.ReadDir(filepath.Dir(link)); len(beside) != 1 {
		t.Errorf("beside the link are %v", beside)
	}
}
