package value

import (
	"cmp"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A missing value among others draws a warning of where it goes. But if no record has one, the key
// is a mistake, and that is the thing to say. Which it is shows only with the key's first value or
// at the end, so until then both messages wait.

// A Finding is what the records so far have shown of one key.
type Finding struct {
	Given    bool                // some record has a value
	Held     [numAbsences]string // the warnings that wait for that
	Lack     string              // what to say if none has
	Unlisted bool                // some value is unlisted, and so has a place by its text

	Zoned, Unzoned string // the first time of each kind, with its place
}

// keyState is a Finding, with what each cell must know of it without a lock.
type keyState struct {
	Finding
	hasValue  atomic.Bool
	unitClues atomic.Uint32            // of its first sizes
	traits    atomic.Uint32            // of all its times
	noted     [numAbsences]atomic.Bool // more of that absence would add nothing while the key is not given
}

// Given reports whether some record has had a value for a key.
func (r *Reader) Given(key int) bool { return r.keys[key].hasValue.Load() }

// Present takes note that a cell has a value.
func (r *Reader) Present(cell *Cell) error {
	if r.Given(cell.Index) {
		return nil
	}
	return r.noteFirstValue(cell)
}

// noteFirstValue is apart from Present so that the compiler puts that in line.
func (r *Reader) noteFirstValue(cell *Cell) error {
	if err := cell.Chunk.InTurn(); err != nil {
		return err
	}
	r.Give(cell.Index, cell.Chunk.Input())
	return nil
}

// Give takes note that an input has a value for a key.
func (r *Reader) Give(key int, in *format.Input) {
	r.mu.Lock()
	defer r.mu.Unlock()
	k := &r.keys[key]
	k.Given = true
	k.hasValue.Store(true)
	r.flushHeldWarnings(k, in.Report)
}

// flushHeldWarnings gives the warnings that a key holds.
func (r *Reader) flushHeldWarnings(k *keyState, warn func(error)) {
	for a, held := range k.Held {
		if held != "" && r.absenceWarnings[a].Claim() {
			warn(errors.New(held))
		}
	}
	k.Held = [numAbsences]string{}
}

// noteAbsence takes note that a cell has no value. Unless --missing places it, a warning is due, whose
// words problem returns.
func (r *Reader) noteAbsence(cell *Cell, text []byte, a absence, problem func() string) error {
	k := &r.keys[cell.Index]
	shouldWarn := r.spec.Missing == order.Unplaced && !r.absenceWarnings[a].Given()
	if k.hasValue.Load() && !shouldWarn || !k.hasValue.Load() && k.noted[a].Load() {
		return nil
	}
	if err := cell.Chunk.InTurn(); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if shouldWarn && k.Held[a] == "" {
		k.Held[a] = cell.location() + ": " + cell.describe(text) + " " + problem() + "; choose with --missing=first or --missing=last"
		if cell.InLines && cell.Key.Flags.Has(order.Time) {
			k.Held[a] += ", or use --log to keep such lines with the one above"
		}
	}
	if k.Given {
		r.flushHeldWarnings(k, cell.Chunk.Input().Report)
		return nil
	}
	if k.Lack == "" {
		k.Lack = describeNoValues(cell, text, a)
	}
	k.Unlisted = k.Unlisted || a == unlisted
	k.noted[a].Store(true)
	return nil
}

// Conclude says what only the end of all inputs shows. Where equal keys make repeats, a key that no
// record has is an error. If the inputs were not read to their end, there is no telling.
func (r *Reader) Conclude(ended bool, warn func(error)) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := range r.keys {
		k := &r.keys[i]
		r.warnMixedZones(k, warn)
		switch {
		case k.Given || k.Lack == "" || !ended:
			r.flushHeldWarnings(k, warn)
		case r.spec.Groups.Grouped() && !k.Unlisted:
			return errors.New(k.Lack)
		default:
			warn(errors.New(k.Lack))
		}
	}
	if ambiguous := r.spec.Times.YearDoubt(); ambiguous != nil {
		warn(ambiguous)
	}
	return nil
}

// Findings has the Finding of each key, for the Readers of the same job in other processes.
type Findings []Finding

// Findings returns what the records so far have shown.
func (r *Reader) Findings() (all Findings) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := range r.keys {
		all = append(all, r.keys[i].Finding)
	}
	return all
}

// Adopt takes over what others have found. It must be called before any cell is read.
func (r *Reader) Adopt(all Findings) {
	for i, f := range all {
		r.keys[i].Finding = f
		r.keys[i].hasValue.Store(f.Given)
	}
}

// Join returns what a part of the input and a later one show together.
func (all Findings) Join(later Findings) Findings {
	if all == nil {
		return later
	}
	all = slices.Clone(all)
	for i, l := range later {
		f := &all[i]
		f.Given = f.Given || l.Given
		f.Unlisted = f.Unlisted || l.Unlisted
		f.Lack = cmp.Or(f.Lack, l.Lack)
		f.Zoned = cmp.Or(f.Zoned, l.Zoned)
		f.Unzoned = cmp.Or(f.Unzoned, l.Unzoned)
		for a := range f.Held {
			f.Held[a] = cmp.Or(f.Held[a], l.Held[a])
		}
	}
	return all
}
