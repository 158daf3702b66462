package job

import (
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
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
