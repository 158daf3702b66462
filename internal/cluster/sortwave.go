package cluster

import (
	"context"
	"errors"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/cluster/slice"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/job"
)

// sortSlices runs the first wave, and combines what its tasks have learned about the input.
func (s *submitter) sortSlices(ctx context.Context) error {
	reports, failures, err := s.sortUntilCutsAreValid(ctx)
	if err != nil {
		return err
	}
	s.sorts = reports
	s.plan = mergePlan{}
	for i, r := range reports {
		for _, warning := range r.Warnings {
			s.warn(errors.New(warning))
		}
		if f, failed := failures[i]; failed {
			if !f.Findings.AmbiguousDates {
				return f.asError(sortWave, i) // the cuts are valid, so the error is real
			}
			r.Findings = f.Findings
		}
		if len(s.Slices[i].Pieces) == 0 {
			continue
		}
		if s.plan.Findings, err = s.plan.Findings.Join(r.Findings); err != nil {
			return fmt.Errorf("%s: %w", s.Inputs[s.Slices[i].Pieces[0].Input].Path, err)
		}
	}
	return s.resolveDateOrder(failures)
}

// sortUntilCutsAreValid runs the first wave, and repeats it for the slices whose cuts turn out to be wrong.
func (s *submitter) sortUntilCutsAreValid(ctx context.Context) ([]taskReport, map[int]taskFailure, error) {
	// Each round may wait in a queue, so after this many an input with bad cuts goes whole to one task.
	const maxRounds = 5
	check := func(task int, r *taskReport) error {
		if r.SliceDigest != digest(s.Slices[task]) {
			return errOutdated
		}
		return nil
	}
	for round := 1; ; round++ {
		reports, failures, err := s.runWave(ctx, wave{name: sortWave, phase: job.SortTasks, size: len(s.Slices), check: check})
		if err != nil {
			return nil, nil, err
		}
		outcomes := make([]slice.Outcome, len(reports))
		for i, r := range reports {
			outcomes[i] = r.Cuts
		}
		for i, f := range failures {
			outcomes[i] = f.Cuts
		}
		if !slice.FixCuts(s.Slices, outcomes, round >= maxRounds) {
			return reports, failures, nil
		}
		if err := workdir.Write(s.dir, jobFile, s.jobSpec); err != nil {
			return nil, nil, err
		}
	}
}

// resolveDateOrder handles the tasks that failed because they could not tell days from months. It stores what
// all tasks have learned about dates in the spec, and returns a retryableError so that the failed tasks run
// again. If the other tasks know no more than a failed one did, the error is final.
func (s *submitter) resolveDateOrder(undecided map[int]taskFailure) error {
	if len(undecided) == 0 {
		return nil
	}
	s.Dates = s.plan.Findings.Dates
	var first taskFailure
	for i := len(s.Slices) - 1; i >= 0; i-- {
		if f, ok := undecided[i]; ok {
			first = f
		}
		if first.Findings.AmbiguousDates && first.Findings.Dates.Excluded == s.Dates.Excluded {
			return errors.New(first.Message) // the other tasks know no more than this one
		}
	}
	if err := workdir.Write(s.dir, jobFile, s.jobSpec); err != nil {
		return err
	}
	return retryableError{errors.New(first.Message)}
}
