package order

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/locale"
)

// A month is a month's name, in upper case and without blanks, and its number.
// The zero value means that no month was found.
type month struct {
	name   []byte
	number byte
}

// newMonths returns the locale's months, sorted by name.
func newMonths(l *locale.Locale) (months []month) {
	for i, name := range l.Months {
		m := month{number: byte(i + 1)}
		for _, c := range []byte(name) {
			if !l.Blank[c] {
				m.name = append(m.name, l.Upper[c])
			}
		}
		months = append(months, m)
	}
	slices.SortFunc(months, func(a, b month) int { return bytes.Compare(a.name, b.name) })
	return months
}

// findMonth returns the month whose name is a prefix of text. If several names
// match, GNU sort takes the first that its binary search meets, so findMonth
// does the same search.
func (o *Order) findMonth(text []byte) month {
	for months := o.months; len(months) > 0; {
		middle := len(months) / 2
		name := months[middle].name
		n := 0
		for n < min(len(name), len(text)) && o.spec.Locale.Upper[text[n]] == name[n] {
			n++
		}
		switch {
		case n == len(name):
			return months[middle]
		case n == len(text) || o.spec.Locale.Upper[text[n]] < name[n]:
			months = months[:middle]
		default:
			months = months[middle+1:]
		}
	}
	return month{}
}

// StartsWithMonth reports whether -M finds a month in text. It is safe for concurrent use.
func (c *Coder) StartsWithMonth(text []byte) bool {
	if c.spec.Recode != nil {
		text = c.spec.Recode(nil, text)
	}
	return c.findMonth(c.skipBlanks(text)).number > 0
}

func (c *Coder) appendMonth(dst []byte, _ *part, text []byte, _ int) ([]byte, Presence) {
	return append(dst, c.findMonth(c.skipBlanks(text)).number), Present
}
