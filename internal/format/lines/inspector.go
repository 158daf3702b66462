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
	compiled *order.Order
	valued   []int // the keys that have one of order.ValueOrderings or, by name, any value
	awaited  []int // those of GNU sort's orderings under --missing, which need only be seen to have a value once

	// In these two cases, a batch of lines at once is screened for those that need a look.
	oneTime   bool // the only key is a time
	oneNumber bool // the only key to look at is the first, and is a named number

	columns int // that the header has, if keys are named

	// If fields are set off by blanks, and keys are named:
	header []byte
	names  []order.Bounds
}

// start puts the inspector on an input, if there is anything to look at.
func (p *inspector) start(in *format.Input) (err error) {
	for i, k := range p.keys {
		switch {
		case k.Flags.Has(order.ValueOrderings) || k.Name != "" && k.Flags.Has(value.TypedOrderings):
			p.valued = append(p.valued, i)
		case k.Flags.Has(value.TypedOrderings) && p.spec.Missing != order.Unplaced:
			p.awaited = append(p.awaited, i)
		}
	}
	if !slices.ContainsFunc(p.keys, func(k format.Key) bool { return k.Name != "" && k.Column() > 1 }) {
		p.names = nil // nothing can push the first field
	}
	if p.idle() {
		return nil
	}
	if p.compiled, err = order.New(p.warySpec()); err != nil {
		return err
	}
	if p.awaited != nil {
		p.dropPresentKeys(in)
	}
	noticed := p.coderNoticesAll()
	p.oneNumber = slices.Equal(p.valued, []int{0}) && isCell(p.keys[0]) && p.names == nil && len(p.awaited) == 0 &&
		!(p.keys[0].Flags.Has(order.Human) && p.spec.Separator == "") // whose unit may be in the next field
	p.oneTime = noticed && order.NewCoder(p.compiled).KeyMethod(0) == order.Batched
	switch {
	case p.idle():
	case noticed && p.streamed:
		return p.startLazily(in)
	default:
		in.Convert(p)
	}
	return nil
}

func (p *inspector) idle() bool { return p.valued == nil && p.names == nil && len(p.awaited) == 0 }

// dropPresentKeys stops awaiting the keys that have a value in the input's first lines.
func (p *inspector) dropPresentKeys(in *format.Input) {
	coder := order.NewCoder(p.compiled)
	for _, line := range in.Preview(p.spec.Delimiter(), false).Lines {
		for _, i := range p.awaited {
			if coder.HasValue(line, i) {
				p.values.NoteKeyHasValue(i, in)
			}
		}
	}
	p.awaited = slices.DeleteFunc(p.awaited, p.values.HasValue)
}

// coderNoticesAll reports whether a wary Coder stops at every line that the inspector would heed.
func (p *inspector) coderNoticesAll() bool {
	timed := 0
	for _, i := range p.valued {
		if !p.keys[i].Flags.Has(order.ValueOrderings) {
			return false
		}
		if isTime(p.keys[i]) {
			timed++
		}
	}
	return p.names == nil && len(p.awaited) == 0 && timed <= 1 && order.NewCoder(p.compiled).PrimaryKeyHasAllValues()
}

// startLazily leaves it to the engine to notice unusual values, unless the first lines
// leave open the order of dates, or whether a key has any value.
func (p *inspector) startLazily(in *format.Input) error {
	if err := in.Validate(p, in.Preview(p.spec.Delimiter(), false)); err != nil {
		return err
	}
	if p.spec.Times.AmbiguousDateError() != nil || slices.ContainsFunc(p.valued, func(i int) bool { return !p.values.HasValue(i) }) {
		in.Convert(p)
	} else {
		in.DeferValidation(p)
	}
	return nil
}

func (p *inspector) Cut(text []byte) int { return scan.LastIndex(text, p.spec.Delimiter()) + 1 }
