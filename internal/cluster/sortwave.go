package cluster

import (
	"context"
	"errors"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/cluster/slice"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/job"
)

// sortSlices runs the first wave, and puts together what its tasks have learnt.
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
			if !f.Traits.Undecided {
				return f.asError(sortWave, i) // as its cuts have held
			}
			r.Traits = f.Traits
		}
		if len(s.Slices[i].Pieces) == 0 {
			continue
		}
		if s.plan.Traits, err = s.plan.Traits.Join(r.Traits); err != nil {
			return fmt.Errorf("%s: %w", s.Inputs[s.Slices[i].Pieces[0].Input].Path, err)
		}
	}
	return s.resolveDateOrder(failures)
}

// sortUntilCutsAreValid runs the first wave, and again for the slices whose cuts prove wrong.
func (s *submitter) sortUntilCutsAreValid(ctx context.Context) ([]taskReport, map[int]taskFailure, error) {
	const maxRounds = 5 // rounds, each of which may wait in a queue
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

// resolveDateOrder tells the tasks that could not tell days from months what the others have seen.
func (s *submitter) resolveDateOrder(undecided map[int]taskFailure) error {
	if len(undecided) == 0 {
		return nil
	}
	s.Dates = s.plan.Traits.Dates
	var first taskFailure
	for i := len(s.Slices) - 1; i >= 0; i-- {
		if f, ok := undecided[i]; ok {
			first = f
		}
		if first.Traits.Undecided && first.Traits.Dates.Excluded == s.Dates.Excluded {
			return errors.New(first.Message) // they have seen nothing more
		}
	}
	if err := workdir.Write(s.dir, jobFile, s.jobSpec); err != nil {
		return err
	}
	return retryableError{errors.New(first.Message)}
}
