package value

import (
	"cmp"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// If only some records lack a value for a key, the user is warned about where
// those records go. If all records lack one, the key is a mistake, and the
// message says that instead. Which case applies is not known until the key's
// first value or the end of all inputs, so both messages are held until then.

// A Finding summarizes the values of one key in the records read so far.
//
// The field names are stored in a cluster job's work directory, so they must
// not change.
type Finding struct {
	Given    bool                // some record has a value
	Held     [numAbsences]string // warnings held until Given is true
	Lack     string              // the message to report if no record has a value
	Unlisted bool                // some value is not in the --order-file, and so sorts by its text

	Zoned, Unzoned string // the first time with a zone and the first without, each with its location

	// EmptyKeys is used only for the first key. It has the start of a message about each of the first records
	// whose keys are all empty; see emptykey.go.
	EmptyKeys []string `json:",omitempty"`
}

// keyState is a Finding, plus the state that is checked for every cell and so
// must be readable without a lock.
type keyState struct {
	Finding
	hasValue       atomic.Bool              // a copy of Finding.Given
	unitClues      atomic.Uint32            // from the key's first cells
	timeProperties atomic.Uint32            // the union of the times.Properties of all its times
	noted          [numAbsences]atomic.Bool // the absence is already recorded in Finding, for as long as the key has no value
}

// HasValue reports whether some record has had a value for a key.
func (r *Reader) HasValue(key int) bool { return r.keys[key].hasValue.Load() }

// NoteValue records that a cell has a value.
func (r *Reader) NoteValue(cell *Cell) error {
	if r.HasValue(cell.Index) {
		return nil
	}
	return r.noteFirstValue(cell)
}

// noteFirstValue is separate from NoteValue so that the compiler can inline
// NoteValue.
func (r *Reader) noteFirstValue(cell *Cell) error {
	if err := cell.Chunk.RequireInOrder(); err != nil {
		return err
	}
	r.NoteKeyHasValue(cell.Index, cell.Chunk.Input())
	return nil
}

// NoteKeyHasValue records that an input has a value for a key, and reports the warnings
// that were held until then.
func (r *Reader) NoteKeyHasValue(key int, in *format.Input) {
	r.mu.Lock()
	defer r.mu.Unlock()
	k := &r.keys[key]
	k.Given = true
	k.hasValue.Store(true)
	r.flushHeldWarnings(k, in.WarnUnprefixed)
}

// flushHeldWarnings reports and clears the warnings that k holds. The caller
// must hold r.mu.
func (r *Reader) flushHeldWarnings(k *keyState, warn func(error)) {
	for a, held := range k.Held {
		if held != "" && r.absenceWarnings[a].Claim() {
			warn(errors.New(held))
		}
	}
	k.Held = [numAbsences]string{}
}

// noteAbsence records that a cell's value is missing or unlisted. Unless
// --missing is set, it also prepares a warning, whose wording comes from
// problem. The warning is held until the key has a value.
func (r *Reader) noteAbsence(cell *Cell, text []byte, a absence, problem func() string) error {
	k := &r.keys[cell.Index]
	shouldWarn := r.spec.Missing == order.DefaultPlacement && !r.absenceWarnings[a].Given()
	if k.hasValue.Load() && !shouldWarn || !k.hasValue.Load() && k.noted[a].Load() {
		return nil
	}
	if err := cell.Chunk.RequireInOrder(); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if shouldWarn && k.Held[a] == "" {
		k.Held[a] = cell.location() + ": " + cell.describe(text) + " " + problem() + "; choose with --missing=first or --missing=last"
		if cell.InLines && cell.Key.Flags.Has(order.Time) && !r.spec.MultiLine {
			k.Held[a] += ", or use --log to keep such lines with the one above"
		}
	}
	if k.Given {
		r.flushHeldWarnings(k, cell.Chunk.Input().WarnUnprefixed)
		return nil
	}
	if k.Lack == "" {
		k.Lack = describeNoValues(cell, text, a)
	}
	k.Unlisted = k.Unlisted || a == unlisted
	k.noted[a].Store(true)
	return nil
}

// Conclude reports the problems that are known only at the end of all inputs. A
// key for which no record has a value draws a warning, or an error if the key
// defines groups, as with -u. That check is skipped unless ended is true,
// meaning that the inputs were read to their end.
func (r *Reader) Conclude(ended bool, warn func(error)) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := range r.keys {
		k := &r.keys[i]
		r.warnMixedZones(k, warn)
		k.warnOfEmptyKeys(warn)
		switch {
		case k.Given || k.Lack == "" || !ended:
			r.flushHeldWarnings(k, warn)
		case r.spec.IsGroupKey(i) && !k.Unlisted:
			return errors.New(k.Lack)
		default:
			warn(errors.New(k.Lack))
		}
	}
	if ambiguous := r.spec.Times.MissingYearWarning(); ambiguous != nil {
		warn(ambiguous)
	}
	return nil
}

// Findings holds the Finding of each key. It is passed between the processes of
// a cluster job.
type Findings []Finding

// Findings returns the Finding of each key for the records read so far.
func (r *Reader) Findings() (all Findings) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := range r.keys {
		all = append(all, r.keys[i].Finding)
	}
	return all
}

// Adopt replaces r's findings with those from other processes. It must be
// called before any cell is read.
func (r *Reader) Adopt(all Findings) {
	for i, f := range all {
		r.keys[i].Finding = f
		r.keys[i].hasValue.Store(f.Given)
	}
}

// Join combines the findings for one part of the input with those for a later
// part.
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
		f.EmptyKeys = joinEmptyKeys(f.EmptyKeys, l.EmptyKeys)
		for a := range f.Held {
			f.Held[a] = cmp.Or(f.Held[a], l.Held[a])
		}
	}
	return all
}
