// Package cluster does one sort as many tasks, on machines that share a file system.
//
// The submitting process cuts the inputs into slices. A first wave of tasks sorts one
// slice each into runs, and samples them. From the samples come key ranges, and a second
// wave merges one range each from all runs. The processes talk only through the files of
// a work directory, whose notes this file declares:
//
//	job             the description
//	sort-N          a task's runs, and its report
//	ranges          the bounds, and where all runs are
//	merge-N         a stretch of the output, and its task's report
//	WAVE-N.failed   why a task gave up
package cluster

import (
	"bytes"
	"crypto/sha256"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/cluster/runfile"
	"github.com/smoothsort/smoothsort/internal/cluster/slice"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

const (
	jobFile      = "job"
	rangesFile   = "ranges"
	sortWave     = "sort"
	mergeWave    = "merge"
	failedSuffix = ".failed"
)

func resultName(wave string, task int) string { return fmt.Sprintf("%s-%d", wave, task) }

// A jobSpec is all that a task needs to know of its job. Release c45e23f parses all of one
// before it refuses another build's by its Version, so a field whose values it would not know
// must have a name that it does not.
type jobSpec struct {
	Version   string // of smoothsort
	Collation uint64
	Zone      uint64      // the fingerprint of Options.TimeZone
	Options   job.Options `json:"Settings"`
	Salt      []byte
	Inputs    []slice.Input
	Tasks     int
	PartsDir  string // empty if the output passes through the submitting process

	Slices      []slice.Slice
	Dates       times.Knowledge // from the slices so far, for those that are undecided
	MadeWorkDir bool
}

// share returns the job as one process sees it.
func (d *jobSpec) share(warn func(error)) job.Share {
	s := job.Share{Options: d.Options, Known: job.Traits{Dates: d.Dates}}
	s.Options.RandomSalt = saltReader(d.Salt)
	s.Options.Warn = warn
	for _, in := range d.Inputs {
		s.Inputs = append(s.Inputs, job.File(in.Path))
	}
	return s
}

// saltReader is a reader that has the same bytes for each job that asks.
type saltReader []byte

func (r saltReader) Read(p []byte) (int, error) { return bytes.NewReader(r).Read(p) }

func collationFingerprint(names locale.Names) (uint64, error) {
	l, err := locale.Load(names)
	if err != nil {
		return 0, err
	}
	return l.Fingerprint(), nil
}

func zoneFingerprint(name string) (uint64, error) {
	if name == "" {
		return 0, nil
	}
	zone, err := times.LoadZone(name)
	if err != nil {
		return 0, err
	}
	return zone.Fingerprint(), nil
}

// digest returns a short name for a note, which differs if the note does.
func digest[Metadata any](metadata Metadata) string {
	text, _ := workdir.Marshal(metadata) // our notes have nothing that JSON cannot hold
	return fmt.Sprintf("%.12x", sha256.Sum256(text))
}

// A taskReport is what a task that has succeeded says.
type taskReport struct {
	Stats    job.Stats
	Warnings []string

	// Of a sort:
	SliceDigest string // the digest of the one it read
	Cuts        slice.Outcome
	Traits      job.Traits
	Layout      runfile.Layout
	PageStarts  []runfile.Bound // of its index
	Samples     []runfile.Sample

	// Of a merge:
	PlanDigest string      // the digest of those it went by
	Size       int64       // of its stretch of the output
	Part       slice.Input // that stretch, if it is a file of its own

	payloadSum uint32 // of the payload
}

// A taskFailure is what a task that has given up says.
type taskFailure struct {
	Message     string
	Traits      job.Traits
	Cuts        slice.Outcome
	MaybeBadCut bool  // the fault may lie with where its slice was cut
	Damaged     []int // the sort tasks whose runs are of no use
	Stale       bool  // some runs have gone, or been made anew, since the ranges were chosen
}

// retryable reports whether running some tasks again may help.
func (f *taskFailure) retryable() bool {
	return f.Traits.Undecided || f.MaybeBadCut || f.Damaged != nil || f.Stale
}

func (f *taskFailure) asError(wave string, task int) error {
	return fmt.Errorf("%s task %d: %s", wave, task, f.Message)
}

// mergePlan is what the merge tasks need to know of the first wave.
type mergePlan struct {
	Traits job.Traits
	Bounds []runfile.Bound
	Files  []sortResult
}

// sortResult is the result of a sort task.
type sortResult struct {
	Layout runfile.Layout
	Sum    uint32
}
