package cluster

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/job"
)

// interruptedJob returns a job that has failed because the named task ended without a result.
func interruptedJob(t *testing.T, task, partsDir string) *testJob {
	t.Parallel()
	r := newTestJob(t, job.Options{}, words(30_000))
	r.config.PartsDir = partsDir
	r.shouldRun = func(name string) bool { return name != task }
	r.expectError(strings.Replace(task, "-", " task ", 1) + " ended without a result")
	r.shouldRun = func(string) bool { return true }
	return r
}

func (r *testJob) expectRan(want ...string) {
	r.t.Helper()
	if !slices.Equal(slices.Compact(slices.Sorted(slices.Values(r.ran))), want) {
		r.t.Errorf("ran %v, want %v", r.ran, want)
	}
}

func (r *testJob) flipBit(name string, offset int) {
	text, err := os.ReadFile(r.path(name))
	r.must(err)
	text[(offset+len(text))%len(text)] ^= 1
	r.must(os.WriteFile(r.path(name), text, 0o600))
}

func TestResumeRedoesOnlyWhatIsMissing(t *testing.T) {
	r := interruptedJob(t, "merge-2", "")
	if info, err := os.Stat(r.path("")); err != nil || info.Mode().Perm() != 0o700 && runtime.GOOS != "windows" {
		t.Errorf("the job's directory is not private: %v, %v", info, err)
	}
	other := filepath.Join(r.config.WorkDir, "other")
	r.must(os.WriteFile(other, nil, 0o600))
	r.flipBit("merge-4", -20)
	if figures := r.expectSame(); figures.Reused != 8 {
		t.Errorf("%+v", figures)
	}
	r.expectRan("merge-2", "merge-4")
	r.must(os.Remove(other))
}

func TestResumingIsAdvisedOnlyIfSomeTaskHasBegun(t *testing.T) {
	t.Parallel()
	r := newTestJob(t, job.Options{}, words(30_000))
	r.shouldRun = func(string) bool { return false }
	r.expectError("no task has started")
	r.shouldRun = func(name string) bool { return name != "sort-0" }
	r.expectError("run the same command again")
}

func TestDamagedRunIsSortedAgain(t *testing.T) {
	r := interruptedJob(t, "merge-0", "")
	r.flipBit("sort-1", 30)
	r.expectSame()
	r.expectRan("merge-0", "sort-1")
}

// makeUnreadable makes opening a file fail with an error that is not damage, until restore is called.
func (r *testJob) makeUnreadable(name string) (restore func()) {
	r.must(os.Rename(r.path(name), r.path(name)+".hidden"))
	if err := os.Symlink(name, r.path(name)); err != nil { // a loop
		r.t.Skip(err)
	}
	return func() {
		if _, err := os.Lstat(r.path(name)); err != nil {
			r.t.Errorf("%s has been deleted", name)
		}
		r.must(os.Rename(r.path(name)+".hidden", r.path(name)))
	}
}

func TestOnlyWhatIsDamagedIsDeleted(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a loop of symbolic links, which Wine cannot make and Windows reports in other words")
	}
	r := interruptedJob(t, "merge-2", "")
	for _, name := range []string{"sort-1", "merge-1"} { // unreadable to the submitting process
		restore := r.makeUnreadable(name)
		r.expectError("symbolic links")
		restore()
	}

	var restore func()
	r.shouldRun = func(string) bool { // unreadable to a task
		restore = r.makeUnreadable("sort-3")
		return true
	}
	r.expectError("merge task 2: cannot read the runs of sort task 3")
	restore()

	r.shouldRun = func(string) bool { return true }
	r.expectSame()
	r.expectRan("merge-2")
}

func TestRunsThatVanishAreSortedAgain(t *testing.T) {
	r := interruptedJob(t, "merge-2", "")
	remove := sync.OnceFunc(func() { r.must(os.Remove(r.path("sort-3"))) })
	r.shouldRun = func(string) bool {
		remove()
		return true
	}
	r.expectSame()
	r.expectRan("merge-2", "sort-3")
}

func TestDamagedRangeIsNotWrittenToTheOutput(t *testing.T) {
	r := interruptedJob(t, "merge-2", "")
	r.flipBit("merge-0", 30)
	r.expectError("checksum mismatch")
	r.expectSame()
	r.expectRan("merge-0")
}

func TestPartsAppearTogether(t *testing.T) {
	r := interruptedJob(t, "merge-2", t.TempDir())
	if parts, _ := filepath.Glob(filepath.Join(r.config.PartsDir, "part*")); len(parts) > 0 {
		t.Errorf("%v are there already", parts)
	}
	staged, _ := filepath.Glob(filepath.Join(r.config.PartsDir, ".*", "part-00000"))
	r.must(os.Truncate(staged[0], 1))
	r.expectSame()
	r.expectRan("merge-0", "merge-2")
	r.expectError("already exists")
}

func TestAnotherJobIsRefused(t *testing.T) {
	r := interruptedJob(t, "sort-1", "")
	r.options.Ordering = "r"
	r.expectError("has another job")
	r.options.Ordering = ""
	r.must(os.Truncate(r.names[0], 100))
	r.expectError("has changed since")
	r.flipBit(jobFile, -1)
	r.expectError("version 0 of the job format")
}

func TestAnotherBuildsJobIsRefusedByNameAndLeftAlone(t *testing.T) {
	r := interruptedJob(t, "sort-1", "")
	type description struct{ Version, Slices string } // Slices has another type than in jobSpec
	r.must(workdir.Write(workdir.Dir(r.path("")), jobFile, description{"v0", "?"}))
	before, _ := filepath.Glob(r.path("*"))
	r.expectError("has a job of smoothsort ‘v0’")
	if after, _ := filepath.Glob(r.path("*")); !slices.Equal(after, before) {
		t.Errorf("%v became %v", before, after)
	}
}

func TestNodeThatDiffersFails(t *testing.T) {
	r := newTestJob(t, job.Options{}, "b\na\n")
	r.version = "v2"
	r.expectError("has smoothsort v2, but the job was begun with v1")
	r.version = "v1"
	r.shouldRun = func(string) bool {
		dir := workdir.Dir(r.path(""))
		d, _, err := workdir.Read[jobSpec](dir, jobFile)
		d.Collation++
		return err == nil && workdir.Write(dir, jobFile, d) == nil
	}
	r.expectError("has a different collation")
}

func TestANodeWithAnotherTimeZoneIsRefused(t *testing.T) {
	r := newTestJob(t, job.Options{Ordering: "t", TimeZone: "local"}, "2024-05-02 10:00\n")
	r.shouldRun = func(string) bool {
		dir := workdir.Dir(r.path(""))
		d, _, err := workdir.Read[jobSpec](dir, jobFile)
		d.Zones[0]++
		return err == nil && workdir.Write(dir, jobFile, d) == nil
	}
	r.expectError("--time-zone=local means a different zone")
}

func TestAKeyIsMissingOnlyIfNoSliceHasIt(t *testing.T) {
	hosts := strings.Repeat("alpha\nbeta\n", 20_000)
	newTestJob(t, job.Options{Ordering: "a", Unique: true}, hosts).expectError("no record has an address")
	for input, want := range map[string]string{hosts: "no record has an address", hosts + "10.0.0.1\n": "such values go last"} {
		r := newTestJob(t, job.Options{Ordering: "a"}, input)
		r.expectSame()
		if len(r.warnings) != 1 || !strings.Contains(fmt.Sprint(r.warnings), want) {
			t.Errorf("warnings: %q; want %q", r.warnings, want)
		}
	}
}

func TestZonesMayBeMixedBetweenSlices(t *testing.T) {
	r := newTestJob(t, job.Options{Ordering: "t"}, strings.Repeat("2024-05-02T10:00:00Z\n", 20_000), strings.Repeat("2024-05-02 10:00:00\n", 20_000))
	r.expectSame()
	if len(r.warnings) != 1 || !strings.Contains(fmt.Sprint(r.warnings), "--time-zone") {
		t.Errorf("warnings: %q", r.warnings)
	}
}

func TestAllTasksReadNamedNumbersAsTheFirstRowsShow(t *testing.T) {
	table := "item\tcap\na\t1,5B\nb\t900M\n" + strings.Repeat("c\t2B\nd\t1,250B\ne\t40K\n", 20_000)
	r := newTestJob(t, job.Options{Header: 1, Keys: []job.Key{job.Column("cap:h")}}, table)
	r.expectSame()
	if r.warnings != nil {
		t.Errorf("warnings: %q", r.warnings)
	}
}

func TestTaskMessagesReachTheUser(t *testing.T) {
	many := func(line string) string { return strings.Repeat(line, 20_000) }
	newTestJob(t, job.Options{JSONL: true}, "1\n", "2\n{\n").expectError("line 2: not JSON")
	newTestJob(t, job.Options{Ordering: "t"}, many("01/02/2024\n")).expectError("no other date settles it")
	newTestJob(t, job.Options{Ordering: "t"}, many("13/02/2024\n"), many("02/13/2024\n")).expectError("--date-order")

	r := newTestJob(t, job.Options{Ordering: "a"}, many("10.0.0.1\nnone\n"))
	r.expectSame()
	if len(r.warnings) != 1 {
		t.Errorf("warnings: %q", r.warnings)
	}
}
