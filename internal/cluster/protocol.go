// Package cluster runs one sort as many tasks, on machines that share a file system.
//
// A task is one process, which a scheduler starts on some machine. The submitting process cuts the
// inputs into slices of about equal size. In a first wave of tasks, each task sorts one slice into
// runs and takes samples of them. The submitting process chooses key ranges from the samples. In a
// second wave, each task merges one range from all the runs.
//
// The processes communicate only through the files of a work directory. This file declares the metadata that
// those files hold:
//
//	job             the jobSpec
//	sort-N          the runs of sort task N, and its taskReport
//	ranges          the mergePlan: the bounds of the ranges, and where all runs are
//	merge-N         the output of merge task N, and its taskReport
//	WAVE-N.failed   the taskFailure of a task that failed
package cluster

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"time"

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

// A jobSpec is everything that a task needs to know about its job.
//
// Release c45e23f parses a whole jobSpec before it checks Version and refuses the job of another build. So a
// field whose values that release cannot parse needs a JSON name that it does not know, such as "Settings".
type jobSpec struct {
	Version   string      // the version of smoothsort that started the job
	Collation uint64      // the fingerprint of Options.Locale
	Zones     []uint64    // the fingerprints of Options.ZoneNames
	Options   job.Options `json:"Settings"`
	Salt      []byte      // for random orderings, so that all tasks hash alike
	Started   time.Time   // when the job began; a resumed job keeps it, so that --since=-1h means the same
	Inputs    []slice.Input
	Tasks     int    // the most tasks in a wave
	PartsDir  string // empty if the output passes through the submitting process

	Slices      []slice.Slice
	Dates       times.DateEvidence // the order of days and months, for slices that cannot tell it alone
	MadeWorkDir bool               // the job created the work directory, and removes it on success
}

// participant returns the job.Participant through which one process does its part of the job.
func (d *jobSpec) participant(warn func(error)) job.Participant {
	s := job.Participant{Options: d.Options, Known: job.Findings{Dates: d.Dates}}
	s.Options.RandomSalt = saltReader(d.Salt)
	s.Options.Started, s.Options.Warn = d.Started, warn
	for _, in := range d.Inputs {
		s.Inputs = append(s.Inputs, in.File())
	}
	return s
}

// A saltReader returns the same bytes from every Read, so that every job.Participant call gets the same salt.
type saltReader []byte

func (r saltReader) Read(p []byte) (int, error) { return bytes.NewReader(r).Read(p) }

func collationFingerprint(names locale.Names) (uint64, error) {
	l, err := locale.Load(names)
	if err != nil {
		return 0, err
	}
	return l.Fingerprint(), nil
}

func zoneFingerprints(names []string) (fingerprints []uint64, _ error) {
	for _, name := range names {
		zone, err := times.LoadZone(name)
		if err != nil {
			return nil, err
		}
		fingerprints = append(fingerprints, zone.Fingerprint())
	}
	return fingerprints, nil
}

// digest returns a short hash of some metadata, which is used to detect that the metadata has changed.
func digest[Metadata any](metadata Metadata) string {
	text, _ := workdir.Marshal(metadata) // our metadata holds nothing that JSON cannot encode
	return fmt.Sprintf("%.12x", sha256.Sum256(text))
}

// A taskReport is the metadata that a successful task stores with its result.
type taskReport struct {
	Stats    job.Stats
	Warnings []string

	// These fields are set by a sort task.
	SliceDigest string // the digest of the slice that the task read
	Cuts        slice.Outcome
	Findings    job.Findings
	Layout      runfile.Layout
	PageStarts  []runfile.Bound // the first lines of the index pages, for Layout.Locate
	Samples     []runfile.Sample

	// These fields are set by a merge task.
	PlanDigest string      // the digest of the mergePlan that the task followed
	Size       int64       // the size of the task's output
	Part       slice.Input // the file that holds the task's output, under --output-parts

	payloadSum uint32 // the checksum of the result file's payload
}

// A taskFailure is the metadata that a failed task leaves in the work directory.
type taskFailure struct {
	Message     string
	Findings    job.Findings
	Cuts        slice.Outcome
	MaybeBadCut bool  // the error may be due to where the task's slice was cut
	Damaged     []int // the sort tasks whose runs are damaged
	Stale       bool  // some runs were removed or replaced after the ranges were chosen
}

// retryable reports whether running some tasks again may help.
func (f *taskFailure) retryable() bool {
	return f.Findings.AmbiguousDates || f.MaybeBadCut || f.Damaged != nil || f.Stale
}

func (f *taskFailure) asError(wave string, task int) error {
	return fmt.Errorf("%s task %d: %s", wave, task, f.Message)
}

// A mergePlan is what the merge tasks need to know about the results of the sort tasks.
type mergePlan struct {
	Findings job.Findings
	Bounds   []runfile.Bound
	Files    []sortResult
}

// A sortResult describes the file that a sort task has written.
type sortResult struct {
	Layout runfile.Layout
	Sum    uint32 // the payload's checksum, which shows whether the file has been replaced
}
