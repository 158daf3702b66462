package lines

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An inspector is the Parser that changes nothing. It is there for the keys that need
// a line number for a warning, or must be seen before they can be read.
type inspector struct {
	*Format
	compiled   *order.Order
	valueKeys  []int // the keys that have one of order.ValueOrderings or, by name, any value
	unseenKeys []int // those of GNU sort's orderings under --missing, which need only be seen to have a value once

	// In these two cases, a batch of lines at once is screened for those that need a look.
	oneTime   bool // the only key is a time
	oneNumber bool // the only key to look at is the first, and is a named number

	headerColumns int // that the header has, if keys are named

	// If fields are set off by blanks, and keys are named:
	nameRow    []byte
	nameBounds []order.Bounds
}

// start puts the inspector on an input, if there is anything to look at.
func (ins *inspector) start(in *format.Input) (err error) {
	for i, k := range ins.keys {
		switch {
		case k.Flags.Has(order.ValueOrderings) || k.Name != "" && k.Flags.Has(value.TypedOrderings):
			ins.valueKeys = append(ins.valueKeys, i)
		case k.Flags.Has(value.TypedOrderings) && ins.spec.Missing != order.Unplaced:
			ins.unseenKeys = append(ins.unseenKeys, i)
		}
	}
	if !slices.ContainsFunc(ins.keys, func(k format.Key) bool { return k.Name != "" && k.Column() > 1 }) {
		ins.nameBounds = nil // nothing can push the first field
	}
	if ins.hasNothingToCheck() {
		return nil
	}
	if ins.compiled, err = order.New(ins.validatingSpec()); err != nil {
		return err
	}
	if ins.unseenKeys != nil {
		ins.previewUnseenKeys(in)
	}
	coderSuffices := ins.coderFindsAllSuspects()
	ins.oneNumber = slices.Equal(ins.valueKeys, []int{0}) && isNamedNumber(ins.keys[0]) && ins.nameBounds == nil && len(ins.unseenKeys) == 0 &&
		!(ins.keys[0].Flags.Has(order.Human) && ins.spec.Separator == "") // whose unit may be in the next field
	ins.oneTime = coderSuffices && order.NewCoder(ins.compiled).KeyMethod(0) == order.Batched
	switch {
	case ins.hasNothingToCheck():
	case coderSuffices && ins.streams:
		return ins.startDeferred(in)
	default:
		in.Convert(ins)
	}
	return nil
}

func (ins *inspector) hasNothingToCheck() bool {
	return ins.valueKeys == nil && ins.nameBounds == nil && len(ins.unseenKeys) == 0
}

// previewUnseenKeys stops awaiting the keys that have a value in the input's first lines.
func (ins *inspector) previewUnseenKeys(in *format.Input) {
	coder := order.NewCoder(ins.compiled)
	for _, line := range in.Preview(ins.spec.Delimiter(), false).Lines {
		for _, i := range ins.unseenKeys {
			if coder.HasValue(line, i) {
				ins.values.NoteKeyHasValue(i, in)
			}
		}
	}
	ins.unseenKeys = slices.DeleteFunc(ins.unseenKeys, ins.values.HasValue)
}

// coderFindsAllSuspects reports whether a wary Coder stops at every line that the inspector would heed.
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
	return ins.nameBounds == nil && len(ins.unseenKeys) == 0 && timeKeys <= 1 && order.NewCoder(ins.compiled).PrimaryKeyHasAllValues()
}

// startDeferred leaves it to the engine to notice unusual values, unless the first lines
// leave open the order of dates, or whether a key has any value.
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

func (ins *inspector) Cut(text []byte) int { return scan.LastIndex(text, ins.spec.Delimiter()) + 1 }
