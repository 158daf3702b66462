package job

import (
	"github.com/smoothsort/smoothsort/internal/engine/choose"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/numbering"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Each sort or merge that a job runs is called a pass. Most jobs have one. A job that chooses records
// by their keys and then writes them in another order needs more:
//
//	-u                           by keys
//	--shuffle                    by random prefixes
//	-u --shuffle                 by keys ─► by random prefixes
//	--keep=last --input-order    add numbers ─► by keys ─► by numbers
//	--group-by --top --shuffle   by random prefixes ─► by keys ─► by random prefixes
//
// Package numbering describes the numbers and the prefixes.

// A pass is one sort of the engine's lines. Its fields are in the order in which they take effect.
type pass struct {
	transforms []lineio.Transform // applied to the lines before they are sorted
	order      *order.Order
	merges     bool              // the pass merges the job's inputs instead of sorting them
	rule       *choose.Rule      // nil if all of the engine's output is kept
	layout     choose.LineLayout // describes the engine's output for rule
	prefixSize int               // how many bytes to remove from the start of each sorted line
	top        int64             // how many lines to keep, as in Options.Top
}

// A planner lists the passes of a job.
type planner struct {
	*job
	references references
	passes     []pass
	next       pass // the pass that is being built, which add completes
	suffixSize int  // the size of the numbers that the lines now end with
	err        error
}

// planPasses returns the passes of a sort or a merge. There are none if the lines need no sorting at all.
func (j *job) planPasses(refs references) ([]pass, error) {
	o := &j.options
	p := &planner{job: j, references: refs, next: pass{transforms: refs.filters, merges: j.mode == merging}}
	if o.InputOrder && !o.Shuffle && !p.needsGroups() && o.Top == 0 {
		return nil, nil
	}
	if o.InputOrder {
		p.addNumbers()
	}
	switch {
	case o.samplesGroups():
		// The sort by keys is stable, so a shuffle before it makes a random choice among the records
		// that tie for the first places of a group.
		p.shuffle(numbering.ForSamples, 0)
		p.sortByKeys(0)
		if !o.InputOrder {
			p.shuffle(numbering.ForOutput, 0)
		}
	case o.Shuffle:
		// The sort is not skipped if hash sets have done the comparing, because the shuffle's result
		// would then depend on whether the sets fit in memory.
		if o.choosesInGroups() || o.comparesFiles() {
			p.sortByKeys(0)
		}
		p.shuffle(numbering.ForOutput, o.Top)
	default:
		p.sortByKeys(o.engineLimit())
	}
	if o.InputOrder {
		p.sortByNumbers(0)
	}
	return p.passes, p.err
}

// needsGroups reports whether some pass must bring the lines of each group together.
func (p *planner) needsGroups() bool {
	return p.options.choosesInGroups() && !p.options.FormatDropsRepeats() || len(p.references.sorted) > 0
}

// sortByKeys adds the passes that choose the records, and leave them in the order of their keys.
func (p *planner) sortByKeys(top int64) {
	switch o := &p.options; {
	case !p.needsGroups():
		p.add(p.keyOrder(), top)
	case !o.groupsByText():
		p.chooseInGroups(top)
	case o.InputOrder && o.Top == 0: // the order of the keys is not needed
		p.chooseInGroups(0)
	default:
		// Identical log entries may be separated by other entries with the same time. So sort by time,
		// number the lines, sort by text to choose among the copies, and sort by number to restore the
		// order of time.
		p.add(p.keyOrder(), 0)
		p.addNumbers()
		p.chooseInGroups(0)
		p.sortByNumbers(top)
	}
}

func (p *planner) chooseInGroups(top int64) {
	spec, sortOrder := p.groupSpec(), p.keyOrder()
	if p.options.groupsByText() {
		sortOrder = p.compile(spec)
	}
	p.next.rule = p.options.groupRule(p.references.sorted)
	if p.next.rule != nil {
		p.next.layout = choose.LineLayout{Counted: spec.Groups.Counted(), Suffix: p.suffixSize, MayBeUnsorted: p.next.merges}
		var err error
		if p.next.layout.Order, err = p.groupOrder(); err != nil {
			p.err = err
		}
	}
	p.add(sortOrder, top)
}

func (p *planner) addNumbers() {
	p.addTransform(numbering.AddSuffixes(p.spec.Delimiter()))
	p.suffixSize += numbering.Size
}

// sortByNumbers adds a pass that restores the order that the lines had at the latest addNumbers.
func (p *planner) sortByNumbers(top int64) {
	p.addTransform(numbering.SuffixesToPrefixes(p.spec.Delimiter()))
	p.suffixSize -= numbering.Size
	p.sortByPrefixes(numbering.Size, top)
}

func (p *planner) shuffle(stream numbering.Stream, top int64) {
	p.addTransform(numbering.AddShufflePrefixes(p.spec.Salt, stream, p.spec.Delimiter()))
	p.sortByPrefixes(numbering.ShufflePrefixSize, top)
}

// sortByPrefixes adds a pass for lines that start with distinct prefixes, and so can be sorted as bytes.
func (p *planner) sortByPrefixes(size int, top int64) {
	p.next.prefixSize = size
	p.add(p.byteOrder(), top)
}

func (p *planner) addTransform(t lineio.Transform) { p.next.transforms = append(p.next.transforms, t) }

// keyOrder returns the order of the job's keys for the lines as they now are. Unless they have a
// suffix, that is the order which the job has compiled already.
func (p *planner) keyOrder() *order.Order {
	if p.suffixSize == 0 {
		return p.order
	}
	return p.compile(p.spec)
}

// compile returns the order of spec for the lines as they now are.
func (p *planner) compile(spec order.Spec) *order.Order {
	spec.IgnoredSuffix = p.suffixSize
	compiled, err := order.New(spec)
	if err != nil {
		p.err = err
	}
	return compiled
}

func (p *planner) add(o *order.Order, top int64) {
	p.next.order, p.next.top = o, top
	p.passes = append(p.passes, p.next)
	p.next = pass{}
}
