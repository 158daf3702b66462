package job

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/choose"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/lineset"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// The files of Except and Intersect are called reference files. Each is read before the job's inputs,
// by a job of its own, because it may have another encoding, another separator and other columns.
//
// If its distinct lines fit in memory, they go into a hash set, which filters the inputs before they
// are sorted. Otherwise they are sorted into a spool, which is compared with the sorted inputs.

// references holds what a job has made of its reference files.
type references struct {
	filters []lineio.Transform
	sorted  []*choose.Reference
}

// setBudgetDivisor limits the hash sets of all reference files to a fraction of the budget.
const setBudgetDivisor = 4

// readReferences reads the reference files, and takes the memory that they keep out of the budget.
func (j *job) readReferences(ctx context.Context) (references, error) {
	o := &j.options
	if !o.comparesFiles() {
		return references{}, nil
	}
	if j.inputs.Len() > 0 && o.hasHeader() { // a reference file's columns are matched with those of this header
		if err := j.inputs.OpenEarly(0); err != nil {
			return references{}, err
		}
	}
	o.Memory = limits.Budget(o.Memory)
	r := &referenceReader{main: j, leastBudget: max(o.Memory/4, 1)}
	if j.mode == sorting { // a merge has no step before the engine in which a set could filter its lines
		r.setBudget = o.Memory / setBudgetDivisor
	}
	for i, src := range slices.Concat(o.Except, o.Intersect) {
		if err := r.read(ctx, src, i >= len(o.Except)); err != nil {
			return references{}, err
		}
	}
	return r.references, nil
}

// A referenceReader holds the state for reading the reference files of one job.
type referenceReader struct {
	references
	main        *job
	setBudget   int64 // the memory that is left for hash sets
	leastBudget int64 // the budget of the main job never falls below this
}

// read reads one reference file. present says whether the groups that it has are the ones to keep.
func (r *referenceReader) read(ctx context.Context, src io.Reader, present bool) (err error) {
	j, err := r.main.newReferenceJob(ctx, src)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, j.closeInputs()) }()
	theirs, ours, err := r.groupOrders(j)
	if err != nil {
		return err
	}
	set, rest, err := lineset.Read(ctx, j.inputLines(), theirs, r.setBudget, j.streamWorkers())
	r.main.sets = append(r.main.sets, set)
	if err != nil {
		return err
	}
	if rest == nil {
		r.filters = append(r.filters, set.Filter(ours, present, r.main.options.groupPolicy().IgnoresLaterLines()))
		r.setBudget -= set.Memory()
		r.takeMemory(set.Memory())
		return nil
	}

	lines, err := j.unload(set, rest, j.inputLines())
	if err != nil {
		return err
	}
	spool := j.store.NewSpool()
	toSpool := func(produce producer) error { return produce(spool) }
	err = j.runPass(ctx, pass{order: theirs}, lines, toSpool, nil, &j.stats)
	r.main.extraStats = append(r.main.extraStats, &j.stats)
	r.sorted = append(r.sorted, choose.NewReference(ctx, spool, theirs, present))
	r.takeMemory(choose.ReferenceMemory)
	j.freeGarbage()
	return err
}

func (r *referenceReader) takeMemory(size int64) {
	r.main.options.Memory = max(r.main.options.Memory-size, r.leastBudget)
}

// groupOrders returns the order.GroupOrder of a reference file's job, and that of the main job.
func (r *referenceReader) groupOrders(j *job) (theirs, ours *order.Order, err error) {
	if err := j.compileOrder(); err != nil {
		return nil, nil, err
	}
	if ours, err = r.main.groupOrder(); err != nil {
		return nil, nil, err
	}
	if !j.orderIsFinal() || !r.main.orderIsFinal() {
		// One of the two has no records, so no lines are compared across them.
		theirs, err = j.groupOrder()
		return theirs, ours, err
	}
	if theirSpec, ourSpec := j.groupSpec(), r.main.groupSpec(); !ourSpec.SameGroupOrderings(&theirSpec) {
		return nil, nil, fault.New(func(q quote.Style) string {
			return q.File(input.Name(j.inputs.Source(0))) + ": the letters after a key's colon are part of its name in only one of this file and the input"
		})
	}
	theirs, err = j.groupOrder()
	return theirs, ours, err
}

// newReferenceJob returns the job that reads a reference file. It has only the keys that define the
// groups, and shares the temporary space of j.
func (j *job) newReferenceJob(ctx context.Context, src io.Reader) (*job, error) {
	ref := &job{options: j.options, mode: sorting, reporter: j.reporter.warningsOnly(), store: j.store, tools: j.tools}
	o := &ref.options
	o.Count, o.MostFrequent, o.CountName, o.WithFilename = false, false, "", false
	ref.givenSpec, ref.givenKeys = j.givenSpec, j.givenKeys
	ref.givenSpec.Groups = order.KeepFirst
	if n := len(o.GroupBy); n > 0 && !o.Format().OrdersByTime { // a log's other key says where its time is
		ref.givenSpec.Keys, ref.givenKeys = j.givenSpec.Keys[:n], j.givenKeys[:n]
	}
	ref.mainHeader = j.frame.Header()
	return ref, ref.setUpInputs(ctx, []io.Reader{src})
}
