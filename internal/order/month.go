package order

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/locale"
)

// A month's name is in upper case and has no blanks. The zero month is no month.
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

// findMonth returns the month whose name starts text. Where one name is a prefix
// of another, GNU sort takes whichever a bisection meets first, so this is one.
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
