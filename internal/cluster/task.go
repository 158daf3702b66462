package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/cluster/runfile"
	"github.com/smoothsort/smoothsort/internal/cluster/scheduler"
	"github.com/smoothsort/smoothsort/internal/cluster/slice"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/shared"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/merge"
)

// IsTask reports whether args are the arguments with which a scheduler starts a task.
func IsTask(args []string) bool { return len(args) == 4 && args[0] == scheduler.TaskOption }

// A task is one process of a wave.
type task struct {
	jobSpec
	dir    workdir.Dir
	number int
	draft  *workdir.Draft
	report taskReport
}

// RunTask runs the task that args name, and leaves its result or its error in the work directory. version is
// the version of this program, which must match the job's. Before the work starts, RunTask calls prepare with
// the task's memory budget.
func RunTask(ctx context.Context, args []string, version string, prepare func(memory int64)) (err error) {
	t := &task{dir: workdir.Dir(args[1])}
	if t.number, err = strconv.Atoi(args[3]); err != nil || t.number < 0 || args[2] != sortWave && args[2] != mergeWave {
		return fmt.Errorf("there is no task %q in a wave %q", args[3], args[2])
	}
	name := resultName(args[2], t.number)
	if err = t.run(ctx, args[2], name, version, prepare); err == nil {
		return nil
	}
	f := taskFailure{Message: err.Error(), Findings: t.report.Findings, Cuts: t.report.Cuts}
	if _, isSystemError := errors.AsType[syscall.Errno](err); f.Cuts.Failed && !isSystemError {
		f.MaybeBadCut = t.Options.CutsNeedChecking() && t.Slices[t.number].HasCut(t.Inputs)
	}
	if readErr, ok := errors.AsType[*runfile.ReadError](err); ok && args[2] == mergeWave {
		f.Stale = errors.Is(readErr, fs.ErrNotExist) || errors.Is(readErr, shared.ErrReplaced)
		if workdir.IsDamage(readErr) {
			f.Damaged = []int{readErr.Number}
		}
	}
	_ = workdir.Write(t.dir, name+failedSuffix, f) // if this fails, the error is still in the scheduler's log
	return err
}

func (t *task) run(ctx context.Context, wave, name, version string, prepare func(memory int64)) (err error) {
	if t.jobSpec, _, err = workdir.Read[jobSpec](t.dir, jobFile); err != nil {
		return err
	}
	if err := t.checkNode(version); err != nil {
		return err
	}
	if _, _, err := workdir.Read[taskReport](t.dir, name); err == nil {
		return nil // the task has already run, and other tasks may be reading its result
	}
	prepare(t.Options.Memory)
	if t.draft, err = t.dir.Create(name, 0o600); err != nil {
		return err
	}
	defer t.draft.Discard()
	work := t.sort
	if wave == mergeWave {
		work = t.merge
	}
	if err := work(ctx); err != nil {
		return err
	}
	return workdir.Publish(t.draft, t.report)
}

// checkNode returns an error if this machine might order lines differently.
func (t *task) checkNode(version string) error {
	host, _ := os.Hostname() // only used to add detail to an error
	if version != t.Version {
		return fmt.Errorf("%s has smoothsort %s, but the job was begun with %s", host, version, t.Version)
	}
	fingerprint, err := collationFingerprint(t.Options.Locale)
	if err != nil {
		return fmt.Errorf("on %s: %w", host, err)
	}
	if fingerprint != t.Collation {
		return fmt.Errorf("the locale on %s has a different collation from the one that the job was begun with; install the same locale, or use LC_ALL=C", host)
	}
	names := t.Options.ZoneNames()
	zones, err := zoneFingerprints(names)
	if err != nil {
		return fmt.Errorf("on %s: %w", host, err)
	}
	for i, name := range names {
		if zones[i] != t.Zones[i] {
			return fmt.Errorf("--time-zone=%s means a different zone on %s than where the job was begun; give a name or an offset that all nodes agree on", name, host)
		}
	}
	return nil
}

func (t *task) warn(err error) { t.report.Warnings = append(t.report.Warnings, err.Error()) }

// samplesPerRange is how many samples are taken for each range. With this many, sampling error makes the
// sizes of the ranges differ by about 4%.
const samplesPerRange = 512

// sort sorts the task's slice into runs, and takes samples of them.
func (t *task) sort(ctx context.Context) (err error) {
	if t.number >= len(t.Slices) {
		return fmt.Errorf("there is no slice %d", t.number)
	}
	mine := t.Slices[t.number]
	participant := t.participant(t.warn)
	opened, err := mine.Open(t.Inputs, participant.Options)
	if err != nil {
		return err
	}
	defer opened.Close()

	var total int64
	for _, s := range t.Slices {
		total += s.Weight
	}
	const minSegmentSize = 256
	stride := max(total/int64(t.Tasks*samplesPerRange), minSegmentSize)
	chooser := t.newEffortChooser()
	w := runfile.NewWriter(t.draft, t.number, chooser, t.Options.Delimiter(), int(min(stride, runfile.MaxSegmentSize)))
	r := &t.report
	r.Stats, r.Findings, err = participant.SortRuns(ctx, opened.Sources, w)
	if changed := t.checkInputs(mine); changed != nil {
		return changed
	}
	r.SliceDigest, r.Cuts = digest(mine), opened.Outcome(err)
	if err != nil {
		return err
	}
	r.Layout, r.PageStarts = w.Layout()
	r.Stats.Spill.RawBytes += chooser.Totals().Sum()
	r.Stats.Spill.AddEfforts(chooser.Totals())
	r.Stats.Spill.StoredBytes += t.draft.Size()
	r.Samples, err = w.Sample(int(mine.Weight/stride) + 1)
	return err
}

func (t *task) checkInputs(s slice.Slice) error {
	for _, piece := range s.Pieces {
		if err := t.Inputs[piece.Input].CheckUnchanged(); err != nil {
			return err
		}
	}
	return nil
}

// merge merges the task's range from the runs of all sort tasks.
func (t *task) merge(ctx context.Context) (err error) {
	plan, _, err := workdir.Read[mergePlan](t.dir, rangesFile)
	if err != nil {
		return err
	}
	if t.number > len(plan.Bounds) {
		return fmt.Errorf("there is no range %d", t.number)
	}
	t.report.PlanDigest = digest(plan)
	var files []*runfile.File
	for i, s := range plan.Files {
		file, err := t.dir.Open(resultName(sortWave, i))
		if err == nil {
			defer file.Close()
		}
		if err == nil && file.Sum != s.Sum {
			err = shared.ErrReplaced
		}
		if err != nil {
			return &runfile.ReadError{Number: i, Err: err}
		}
		files = append(files, &runfile.File{ReaderAt: file, Layout: s.Layout, Number: i, Delimiter: t.Options.Delimiter()})
	}

	participant := t.participant(nil) // the sort tasks have already given all warnings
	participant.Known = plan.Findings
	if t.PartsDir != "" {
		return t.mergeIntoPart(ctx, participant, plan.Bounds, files)
	}
	participant.Options.Compression = "" // the submitting process compresses the output
	run := runio.NewWriter(t.draft, t.newEffortChooser(), t.Options.Delimiter())
	if err := t.mergeRange(ctx, run, participant, plan.Bounds, files); err != nil {
		return err
	}
	t.report.Size = run.Size()
	return run.Close()
}

func (t *task) mergeIntoPart(ctx context.Context, participant job.Participant, bounds []runfile.Bound, files []*runfile.File) error {
	staging := t.stagingDir()
	part, err := staging.Create(partName(t.number), 0o666)
	if err != nil {
		return err
	}
	defer part.Discard()
	participant.Options.Compression = compression.Resolve(t.Options.Compression, participant.Known.FirstCompression)
	if err := t.mergeRange(ctx, part, participant, bounds, files); err != nil {
		return err
	}
	if err := part.Commit(); err != nil {
		return err
	}
	t.report.Size = part.Size()
	t.report.Part, err = slice.Stat(staging.Path(partName(t.number)))
	return err
}

// mergeRange merges the task's range to dst. The first range is preceded by the header. The last is followed
// by the trailers of all files, which hold blank rows and footers.
func (t *task) mergeRange(ctx context.Context, dst io.Writer, participant job.Participant, bounds []runfile.Bound, files []*runfile.File) (err error) {
	var trailers []io.Reader
	if t.number == len(bounds) {
		for trailer := range files[0].Trailers {
			for _, f := range files {
				trailers = append(trailers, f.Trailer(trailer))
			}
		}
	}
	find := func(o *order.Order) (all []merge.Source, _ error) {
		for _, f := range files {
			sources, err := f.Range(o, bounds, t.number)
			if err != nil {
				return nil, err
			}
			all = append(all, sources...)
		}
		return all, nil
	}
	t.report.Stats, err = participant.MergeRuns(ctx, dst, t.number == 0, find, trailers)
	return err
}

// newEffortChooser returns the chooser of compression effort for files in the work directory. The effort is
// fixed, because a task cannot tell how much of the directory's bandwidth and space the other tasks will use.
func (t *task) newEffortChooser() *effort.Chooser { return spill.FixedEffort(t.Options.Codec) }
