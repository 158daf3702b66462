package job

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/choose"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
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
	// A merge has no step before the engine in which a set could filter its lines. A sample of each group
	// depends on the position of every record, so it would change if a set dropped some of them first.
	if j.mode == sorting && !o.samplesGroups() {
		r.setBudget = o.Memory / setBudgetDivisor
	}
	for i, src := range slices.Concat(o.Except, o.Intersect) {
		if err := r.read(ctx, src, i >= len(o.Except)); err != nil {
			return references{}, err
		}
	}
	return r.references, nil
}

// releaseReferences frees the hash sets of the reference files, once the inputs have been filtered by them.
// It returns an error if a set was made from a mapped file that has changed since.
func (j *job) releaseReferences() (err error) {
	for _, ref := range j.referenceJobs {
		err = cmp.Or(err, ref.set.CheckUnchanged(), ref.releaseInputs())
	}
	j.referenceJobs = nil
	return err
}

// A referenceReader holds the state for reading the reference files of one job.
type referenceReader struct {
	references
	main        *job
	setBudget   int64 // the memory that is left for hash sets
	leastBudget int64 // the budget of the main job never falls below this
}

// read reads one reference file. keepMatches is true for --intersect, and false for --except.
func (r *referenceReader) read(ctx context.Context, src io.Reader, keepMatches bool) error {
	refJob, err := r.main.newReferenceJob(ctx, src)
	if err != nil {
		return err
	}
	r.main.referenceJobs = append(r.main.referenceJobs, refJob)
	refOrder, mainOrder, err := r.groupOrders(refJob)
	if err != nil {
		return err
	}
	request := setRequest{order: refOrder, limit: r.setBudget, workers: refJob.streamWorkers(), allowMapping: true}
	toSort, err := refJob.readSet(ctx, refJob.inputLines(), request)
	if err != nil {
		return err
	}
	if toSort == nil {
		set := refJob.set
		r.filters = append(r.filters, set.Filter(mainOrder, keepMatches, r.main.options.groupPolicy().IgnoresLaterLines()))
		r.setBudget -= set.Memory()
		r.takeMemory(set.Memory())
		return nil
	}

	spool := refJob.store.NewSpool()
	toSpool := func(produce producer) error { return produce(spool) }
	err = refJob.runPass(ctx, pass{order: refOrder}, toSort, toSpool, nil, &refJob.stats)
	r.main.extraStats = append(r.main.extraStats, &refJob.stats)
	r.sorted = append(r.sorted, choose.NewReference(ctx, spool, refOrder, keepMatches))
	r.takeMemory(choose.ReferenceMemory)
	refJob.freeGarbage()
	return err
}

func (r *referenceReader) takeMemory(size int64) {
	r.main.options.Memory = max(r.main.options.Memory-size, r.leastBudget)
}

// groupOrders returns the order.GroupOrder of a reference file's job, and that of the main job.
func (r *referenceReader) groupOrders(refJob *job) (refOrder, mainOrder *order.Order, err error) {
	if err := refJob.compileOrder(); err != nil {
		return nil, nil, err
	}
	// If either order is not final, that side has no records, and no lines are compared across the two.
	refSpec, mainSpec := refJob.groupSpec(), r.main.groupSpec()
	if refJob.orderIsFinal() && r.main.orderIsFinal() && !mainSpec.SameGroupOrderings(&refSpec) {
		return nil, nil, fault.New(func(q quote.Style) string {
			return q.File(input.Name(refJob.inputs.Source(0))) + `: a key such as "price:n" is a column's whole name in one file, ` +
				`but the column "price" with the ordering n in the other; give the column the same name in both files`
		})
	}
	if refOrder, err = refJob.groupOrder(); err != nil {
		return nil, nil, err
	}
	mainOrder, err = r.main.groupOrder()
	return refOrder, mainOrder, err
}

// newReferenceJob returns the job that reads a reference file. It shares the temporary space of j.
func (j *job) newReferenceJob(ctx context.Context, src io.Reader) (*job, error) {
	ref := &job{options: j.options, mode: sorting, reporter: j.reporter.warningsOnly(), store: j.store, tools: j.tools, isReference: true}
	o := &ref.options
	o.Count, o.MostFrequent, o.CountName, o.WithFilename = false, false, "", false
	ref.givenSpec, ref.givenKeys = j.givenSpec, j.givenKeys
	ref.givenSpec.Groups = order.KeepFirst
	// Only the keys of --group-by are kept. A log keeps its other key too, because that key says where the time is.
	if n := len(o.GroupBy); n > 0 && !o.Format().OrdersByTime {
		ref.givenSpec.Keys, ref.givenKeys = j.givenSpec.Keys[:n], j.givenKeys[:n]
	}
	ref.mainHeader = j.frame.Header()
	return ref, ref.setUpInputs(ctx, []io.Reader{src})
}
