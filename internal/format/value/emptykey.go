package value

import (
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// An empty text is a valid key, so -u keeps only one of the records whose keys are empty. In a table those records
// are more likely to lack a value than to be repeats of each other, so the user is warned.

// emptyKeysForWarning is the number of records with empty keys at which the warning is given. One alone is no repeat.
const emptyKeysForWarning = 2

// WatchEmptyKeys tells r that the job keeps only one record of each group. It must be called before any input is opened.
func (r *Reader) WatchEmptyKeys() {
	r.watchesEmptyKeys.Store(len(r.spec.Keys) > 0 && r.spec.Missing == order.DefaultPlacement)
}

// WatchesEmptyKeys reports whether the format must call NoteEmptyKeys. Once it is false, it stays so.
func (r *Reader) WatchesEmptyKeys() bool { return r.watchesEmptyKeys.Load() }

// CanBeEmptyText reports whether k is compared as text, so that all its empty cells are equal. Keys such as numbers and patterns
// have their own warnings for missing values, and under the ordering L an empty text has the length 0.
func CanBeEmptyText(k *format.Key) bool {
	return !k.Flags.Has(TypedOrderings|order.Length) && k.Pattern() == nil
}

// NoteEmptyKeys records that all the keys that define the groups are empty texts in the current record. cell.Key
// must be the first of those keys.
func (r *Reader) NoteEmptyKeys(cell *Cell) error {
	if !r.WatchesEmptyKeys() {
		return nil
	}
	if err := cell.Chunk.RequireInOrder(); err != nil {
		return err
	}
	subject := cell.Key.Describe() + " is"
	if r.spec.NumGroupKeys() > 1 {
		subject = cell.Key.Describe() + " and the other keys are"
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	first := &r.keys[0]
	first.EmptyKeys = joinEmptyKeys(first.EmptyKeys, []string{cell.location() + ": " + subject})
	r.watchesEmptyKeys.Store(len(first.EmptyKeys) < emptyKeysForWarning)
	return nil
}

// joinEmptyKeys combines two lists for Finding.EmptyKeys. A record counts once, even if it has been read twice.
func joinEmptyKeys(earlier, later []string) []string {
	joined := slices.Clone(earlier)
	for _, record := range later {
		if len(joined) < emptyKeysForWarning && !slices.Contains(joined, record) {
			joined = append(joined, record)
		}
	}
	return joined
}

func (f *Finding) warnOfEmptyKeys(warn func(error)) {
	if len(f.EmptyKeys) == emptyKeysForWarning {
		warn(fmt.Errorf("%s empty or null, as in an earlier record; records with the same empty key count as repeats, so only one of them is kept; "+
			"add a key that tells them apart, or silence this warning with --missing=first or --missing=last", f.EmptyKeys[emptyKeysForWarning-1]))
	}
}
