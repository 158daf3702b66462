package lines

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An inspector is a format.Parser that validates the keys of one input, and leaves the text
// unchanged. The engine cannot do that itself, because a warning needs a line number, and because
// some keys cannot be read until others have been seen, as with ambiguous dates.
//
// A line is called suspect if one of its values may call for a warning, or is a date whose reading
// is not yet settled. A named number is a numeric key that is given by its column's name, as in
// --by=price:n. It is read as a table's cell is, and so may be written like $1,200.
type inspector struct {
	*Format
	compiled *order.Order

	// valueKeys holds the indexes of the keys whose every value is validated. Each has one of
	// order.ValueOrderings, or is named and has one of value.TypedOrderings.
	valueKeys []int
	// keysWithNoValueYet holds, under --missing, the indexes of the other keys with one of
	// value.TypedOrderings, such as -k2n. Each is checked only until some line has a value for it.
	keysWithNoValueYet []int

	// In the following cases, countValidLines can rule out suspect lines a batch at a time.
	onlyKeyIsTime   bool // the only key is a time
	onlyKeyIsNumber bool // the only key to validate is the first, and it is a named number; text keys may follow

	// emptyKeys is the number of keys that define the groups, if they are all named and the job warns of
	// lines in which they are all empty. Otherwise it is 0.
	emptyKeys int

	// If keys are named, ownLayout is the layout of this input, and ownFinders finds each key according to that.
	ownLayout  layout
	ownFinders []order.Finder
	// checksAlignment is true if blanks separate the columns, so that a named key may find the wrong text.
	checksAlignment bool
}

// setLayout records the layout of the inspector's input, and the keys as they were resolved in it.
func (ins *inspector) setLayout(l layout, keys []format.Key) {
	ins.ownLayout = l
	for _, k := range keys {
		ins.ownFinders = append(ins.ownFinders, l.finderOf(k, ins.spec.MultiLine))
		// Outside an aligned table, the first field cannot be in the wrong place.
		ins.checksAlignment = ins.checksAlignment || l.separator == "" && k.Name != "" && (l.table != nil || k.Column() > 1)
	}
}

// chooseKeys decides which keys need to be validated.
func (ins *inspector) chooseKeys() {
	for i, k := range ins.keys {
		switch {
		case k.Pattern() != nil: // value.Reader.AddMatch validates it, so that each record is matched only once
		case k.Flags.Has(order.ValueOrderings) || k.Name != "" && k.Flags.Has(value.TypedOrderings):
			ins.valueKeys = append(ins.valueKeys, i)
		case k.Flags.Has(value.TypedOrderings) && ins.spec.Missing != order.DefaultPlacement:
			ins.keysWithNoValueYet = append(ins.keysWithNoValueYet, i)
		}
	}
	groupKeys := ins.keys[:ins.spec.NumGroupKeys()]
	isOther := func(k format.Key) bool { return k.Name == "" || !value.CanBeEmptyText(&k) }
	if ins.values.WatchesEmptyKeys() && !slices.ContainsFunc(groupKeys, isOther) {
		ins.emptyKeys = len(groupKeys)
	}
}

// start attaches the inspector to an input, if there is anything to validate.
func (ins *inspector) start(in *format.Input) (err error) {
	if ins.hasNothingToCheck() {
		return nil
	}
	if ins.compiled, err = order.New(ins.validatingSpec()); err != nil {
		return err
	}
	if ins.keysWithNoValueYet != nil {
		ins.findValuesInFirstLines(in)
	}
	coderSuffices := ins.coderFindsAllSuspects()
	ins.onlyKeyIsNumber = slices.Equal(ins.valueKeys, []int{0}) && isNamedNumber(ins.keys[0]) && !ins.checksAlignment && len(ins.keysWithNoValueYet) == 0 &&
		!(ins.keys[0].Flags.Has(order.Human) && ins.spec.Separator == "") // the unit of a size may be in the next field
	// The keys of the first stage are Batched only if they are a single time or a single named number,
	// and coderSuffices is false if there is a named number.
	ins.onlyKeyIsTime = coderSuffices && order.NewCoder(ins.compiled).KeyMethod(0) == order.Batched
	switch {
	case ins.hasNothingToCheck():
	case coderSuffices && ins.isStreaming:
		return ins.startDeferred(in)
	default:
		in.Convert(ins)
	}
	return nil
}

func (ins *inspector) hasNothingToCheck() bool {
	return ins.checksOnlyEmptyKeys() && ins.emptyKeys == 0
}

// checksOnlyEmptyKeys reports whether the inspector has nothing to check, except perhaps for lines whose keys are empty.
func (ins *inspector) checksOnlyEmptyKeys() bool {
	return ins.valueKeys == nil && !ins.checksAlignment && len(ins.keysWithNoValueYet) == 0
}

// findValuesInFirstLines removes from keysWithNoValueYet the keys that have a value in the lines
// that are already buffered. A whole Preview would take memory that Format.Memory does not count,
// for each of the many inputs that a merge has open.
func (ins *inspector) findValuesInFirstLines(in *format.Input) {
	src := in.Lookahead()
	_, _ = src.Peek(1) // a later read returns any error
	text := src.Buffered()
	coder := order.NewCoder(ins.compiled)
	for line := range bytes.SplitSeq(text[:ins.ChunkEnd(text)], []byte{ins.spec.Delimiter()}) {
		for _, i := range ins.keysWithNoValueYet {
			if coder.HasValue(line, i) {
				ins.values.NoteKeyHasValue(i, in)
			}
		}
	}
	ins.keysWithNoValueYet = slices.DeleteFunc(ins.keysWithNoValueYet, ins.values.HasValue)
}

// coderFindsAllSuspects reports whether a Coder for validatingSpec stops at every line that the
// inspector needs to see.
func (ins *inspector) coderFindsAllSuspects() bool {
	timeKeys := 0
	for _, i := range ins.valueKeys {
		if !ins.keys[i].Flags.Has(order.ValueOrderings) {
			return false
		}
		if isTime(ins.keys[i]) {
			timeKeys++
		}
	}
	return !ins.checksAlignment && ins.emptyKeys == 0 && len(ins.keysWithNoValueYet) == 0 && timeKeys <= 1 && order.NewCoder(ins.compiled).PrimaryKeyHasAllValues()
}

// startDeferred validates the input's first lines, and defers further validation until the engine
// meets a suspect line. If the first lines leave dates ambiguous, or have no value for some key, it
// validates the whole input instead.
func (ins *inspector) startDeferred(in *format.Input) error {
	if err := in.Validate(ins, in.Preview(ins.spec.Delimiter(), false)); err != nil {
		return err
	}
	if ins.spec.Times.AmbiguousDateError() != nil || slices.ContainsFunc(ins.valueKeys, func(i int) bool { return !ins.values.HasValue(i) }) {
		in.Convert(ins)
	} else {
		in.DeferValidation(ins)
	}
	return nil
}

func (ins *inspector) ChunkEnd(text []byte) int {
	return scan.LastIndex(text, ins.spec.Delimiter()) + 1
}
