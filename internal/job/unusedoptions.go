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
	keys, given, groupKeys := lister.Keys(), j.givenKeys, j.givenSpec.GroupKeys
	for _, ordering := range order.Orderings {
		if !j.givenSpec.Global.Effective().Has(ordering.Flag) {
			continue
		}
		// With --group-by and --top, -r is meant for the ranking within each group, whatever it does to the order of the groups.
		first := 0
		if ordering.Flag == order.Reverse && j.options.limitsGroups() {
			first = groupKeys
		}
		var ignoring []format.Key
		isInherited := false
		for i := first; i < len(keys); i++ {
			lettersAreInName := keys[i].Name != given[i].Name
			isInherited = isInherited || given[i].Flags == 0 || lettersAreInName
			if !keys[i].Flags.Has(ordering.Flag) {
				ignoring = append(ignoring, keys[i])
			}
		}
		if !isInherited && len(ignoring) > 0 {
			ranking := slices.IndexFunc(ignoring, func(k format.Key) bool { return !k.FromGroupBy })
			j.warn(ignoredOrderingWarning(ordering, ignoring[max(ranking, 0)]))
			return
		}
	}
}

// ignoredOrderingWarning returns the warning that the global option for an ordering does not apply to k.
func ignoredOrderingWarning(ordering order.Ordering, k format.Key) error {
	option := "-" + string(ordering.Letter)
	if hasShortOption := ordering.Generation == 0; !hasShortOption {
		option = "--sort=" + ordering.Word
	}
	k.Flags |= ordering.Flag
	if isModifier := ordering.Word == ""; isModifier && k.Flags.Check() != nil {
		return fmt.Errorf("%s does not apply to %s, and cannot be combined with its ordering; leave it out", option, k.Describe())
	}
	if k.Flags.Check() != nil { // the option can only replace the key's own ordering
		k.Flags = k.Flags&order.Reverse | ordering.Flag
	}
	return fmt.Errorf("%s does not apply to %s, because that key has letters of its own; to apply it, use %s",
		option, k.Describe(), k.OptionWithLetter((k.Flags &^ order.Reverse).String()))
}
