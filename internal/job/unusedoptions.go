package job

import (
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
)

// warnOfUnusedOptions warns of each option that affects only an ordering which no key uses, such as
// --time-zone without a time key.
func (o *Options) warnOfUnusedOptions(spec *order.Spec, keys []format.Key, warn func(error)) {
	for _, option := range []struct {
		name     string
		given    bool
		ordering order.Flags
	}{
		{"--order-file", o.OrderList != nil, order.List},
		{"--time-format", o.TimeFormat != "", order.Time},
		{"--date-order", o.DateOrder != "", order.Time},
		{"--time-zone", o.TimeZone != "", order.Time},
	} {
		if !option.given || spec.Uses(option.ordering) || o.Format().OrdersByTime && option.ordering == order.Time {
			continue
		}
		letter := option.ordering.String()
		hint := "--sort=" + option.ordering.Ordering().Word
		if len(keys) > 0 {
			keys := format.Inherit(keys, spec.Global)
			asText := slices.IndexFunc(keys, func(k format.Key) bool {
				return !k.Flags.Has(order.Numbers | order.Month | order.ValueOrderings | order.Length)
			})
			hint = keys[max(asText, 0)].OptionWithLetter(letter)
		}
		warn(fmt.Errorf("%s does nothing, since no key has the letter %s; to apply it, use %s", option.name, letter, hint))
	}
}

// warnOfIgnoredOrdering warns of a global option such as -r that no key takes, because each has letters of its own.
// That rule is GNU sort's, so there is no warning if all keys are given with -k. It must be called once the inputs have
// been read, since only they show whether the "n" of --by=size:n is a letter or a part of the name.
func (j *job) warnOfIgnoredOrdering() {
	lister, hasKeys := j.layers.records.(driver.KeyLister)
	if !hasKeys || j.isReference || j.givenSpec.GroupKeys == 0 && !format.AnyNamed(j.givenKeys) {
		return
	}
	keys := lister.Keys()
	global := j.givenSpec.Global.Effective()
	if j.options.limitsGroups() {
		ranking := keys[j.givenSpec.GroupKeys:]
		if len(ranking) == 0 { // whole records are ranked, and -r reverses that
			global &^= order.Reverse
		} else if global.Has(order.Reverse) && !anyHasFlag(ranking, order.Reverse) {
			j.warn(ignoredOrderingWarning("-r", order.Reverse, ranking[0]))
			return
		}
	}
	for _, ordering := range order.Orderings {
		if !global.Has(ordering.Flag) || anyHasFlag(keys, ordering.Flag) {
			continue
		}
		option := "-" + string(ordering.Letter)
		if ordering.Generation > 0 {
			option = "--sort=" + ordering.Word
		}
		firstAfterGroups := keys[min(j.givenSpec.GroupKeys, len(keys)-1)]
		j.warn(ignoredOrderingWarning(option, ordering.Flag, firstAfterGroups))
		return
	}
}

func anyHasFlag(keys []format.Key, flag order.Flags) bool {
	return slices.ContainsFunc(keys, func(k format.Key) bool { return k.Flags.Has(flag) })
}

// ignoredOrderingWarning returns the warning that a global option, which stands for flag, does not apply to k.
func ignoredOrderingWarning(option string, flag order.Flags, k format.Key) error {
	k.Flags |= flag
	if k.Flags.Check() != nil { // the option can only replace the key's own ordering
		k.Flags = k.Flags&order.Reverse | flag
	}
	return fmt.Errorf("%s does not apply to %s, because that key has letters of its own; to apply it, use %s",
		option, k.Describe(), k.OptionWithLetter((k.Flags &^ order.Reverse).String()))
}
