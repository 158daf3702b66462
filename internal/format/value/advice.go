package value

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"unicode"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A Sample is the text of a key in one of the first records of an input.
type Sample struct {
	Text []byte
	Line int
}

// WarnIfSortedAsText warns if k is sorted as text although its samples look like numbers,
// sizes or times that text order would get wrong.
func (r *Reader) WarnIfSortedAsText(in *format.Input, k format.Key, samples []Sample) {
	if !isPlainText(k) || r.textOrderWarning.Given() {
		return
	}
	values, remarked := withoutRemarks(samples)
	advice := r.textOrderAdvice(k, values)
	if advice == nil {
		return
	}
	if remarked != nil {
		advice = fmt.Errorf("%w; then a cell with more text, such as %.60q, needs that text removed, or --missing=last", advice, remarked)
	}
	r.textOrderWarning.ForInput(in, advice)
}

// withoutRemarks returns the samples without any text that follows their values, as "as of March" does in
// "04/01/2020 as of March". It also returns the first cell that it has shortened, or nil.
//
// Ordinary text often starts with a number, as a street address does. So remarks are removed from numbers only if
// half of the samples are bare numbers, and from times only if some sample is a bare time.
func withoutRemarks(samples []Sample) (values []Sample, remarked []byte) {
	var bare [Time + 1]int
	kinds := make([]Kind, len(samples))
	for i, s := range samples {
		kinds[i] = KindOf(s.Text)
		bare[kinds[i]]++
	}
	holdsTimes, holdsNumbers := bare[Time] > 0, bare[Number]+bare[Size] >= bare[Text]
	if bare[Text] == 0 || !holdsTimes && !holdsNumbers {
		return samples, nil
	}
	values = slices.Clone(samples)
	for i, s := range samples {
		if kinds[i] != Text {
			continue
		}
		text := bytes.TrimSpace(s.Text)
		start, _, _ := bytes.Cut(text, []byte{' '})
		if v, ok := anyTimeParser().Parse(text); ok && holdsTimes {
			start = text[:v.Length]
		}
		if kind := KindOf(start); kind == Time && holdsTimes || kind.Typed() && holdsNumbers {
			values[i].Text = start
			if remarked == nil {
				remarked = text
			}
		}
	}
	return values, remarked
}

// WarnIfNumbersInStrings warns if a key that has numbers in other records also has a string that holds a
// number. It is for formats such as JSON, in which all numbers sort before all strings. samples are the key's strings.
func (r *Reader) WarnIfNumbersInStrings(in *format.Input, k format.Key, samples []Sample) {
	i := slices.IndexFunc(samples, func(s Sample) bool { return KindOf(s.Text) == Number })
	if i >= 0 && isPlainText(k) && kindOfSamples(samples) == Number {
		r.textOrderWarning.ForInput(in, fmt.Errorf("line %d: %s holds both numbers and strings such as %.40q, and all numbers sort before all strings; to sort by value, use %s",
			samples[i].Line, k.Describe(), samples[i].Text, k.OptionWithLetter(Number.letter())))
	}
}

// isPlainText reports whether k compares whole cells as text, without a letter such as b by which the user has
// said that text order is meant.
func isPlainText(k format.Key) bool {
	return k.Flags&^(order.Reverse|order.FoldCase) == 0 && k.Fields().Start.Char <= 1 && k.Fields().End.Char == 0
}

func kindOfSamples(samples []Sample) Kind {
	var cells [][]byte
	for _, s := range samples {
		cells = append(cells, s.Text)
	}
	return KindOfColumn(cells)
}

// newCoder returns a Coder that compares whole lines under flags, in the job's
// locale.
func (r *Reader) newCoder(flags order.Flags) *order.Coder {
	compiled, _ := order.New(order.Spec{Global: flags, Stable: true, Locale: r.spec.Locale, Recode: r.spec.Recode}) // a single ordering is always valid
	return order.NewCoder(compiled)
}

// textOrderAdvice returns a warning if text order reverses two of the samples,
// or if they are dates in a format that does not sort as text. Otherwise it
// returns nil.
func (r *Reader) textOrderAdvice(k format.Key, samples []Sample) error {
	kind := kindOfSamples(samples)
	if !kind.Typed() {
		return nil
	}
	samples = slices.DeleteFunc(slices.Clone(samples), func(s Sample) bool {
		own := KindOf(s.Text)
		return own != kind && (kind != Size || own != Number)
	})
	asText := r.newCoder(k.Flags & order.FoldCase)
	slices.SortStableFunc(samples, func(a, b Sample) int { return asText.Compare(a.Text, b.Text) })

	for _, byValue := range valueOrders(kind, samples) {
		for i := 1; i < len(samples); i++ {
			if a, b := samples[i-1], samples[i]; byValue(a.Text, b.Text) > 0 {
				return fmt.Errorf("line %d: %s holds %s, but is sorted as text, in which %.40q is less than %.40q; to sort by value, use %s",
					max(a.Line, b.Line), k.Describe(), kind.plural(), a.Text, b.Text, k.OptionWithLetter(kind.letter()))
			}
		}
	}
	// The samples may be in order by luck, as when all are from one month, so
	// check the format of the dates too.
	if i := slices.IndexFunc(samples, func(s Sample) bool { return kind == Time && !sortsAsText(s.Text) }); i >= 0 {
		return fmt.Errorf("line %d: %s holds dates such as %.40q, whose form does not sort as text; to sort by value, use %s",
			samples[i].Line, k.Describe(), samples[i].Text, k.OptionWithLetter(kind.letter()))
	}
	return nil
}

// sortsAsText reports whether times in the same format as time may sort
// correctly as text. Dates do if they are numeric, zero-padded and start with
// the year. It also reports true for a time without a date, and for text that
// could be a version, such as 1.2.10.
func sortsAsText(time []byte) bool {
	time = bytes.TrimSpace(time)
	if v, _ := anyTimeParser().Parse(time); v.Properties&times.HasDay == 0 {
		return true
	}
	isNoDigit := func(r rune) bool { return r < '0' || r > '9' }
	numbers := bytes.FieldsFunc(time, isNoDigit)
	if bytes.Count(time, []byte{'.'}) == 2 && len(time) < len("31.01.24") {
		return true
	}
	const yearToMinute = 5
	padded := !slices.ContainsFunc(numbers[:min(len(numbers), yearToMinute)], func(n []byte) bool { return len(n) == 1 })
	startsWithYear := len(numbers[0]) >= len("2006") && bytes.HasPrefix(bytes.TrimLeft(time, "[(\"'"), numbers[0])
	const dateSize = len("2006-01-02")
	namesMonth := bytes.ContainsFunc(time[:min(len(time), dateSize)], func(r rune) bool { return unicode.IsLetter(r) && r != 'T' && r != 'W' })
	twelveHours := bytes.HasSuffix(bytes.ToUpper(time), []byte("M"))
	return startsWithYear && (padded || bytes.ContainsRune(time, 'W')) && !namesMonth && !twelveHours
}

// valueOrders returns a comparison function for each way to read the samples as
// values. Dates can have several, since the day or the month may come first.
func valueOrders(kind Kind, samples []Sample) (orders []func(a, b []byte) int) {
	if kind != Time {
		return append(orders, numberOrder(samples))
	}
	for _, name := range times.DateOrderNames {
		p, _ := times.NewParser(name, "") // these names are valid
		instant := func(text []byte) (times.Instant, bool) {
			v, ok := p.Parse(bytes.TrimSpace(text))
			return v.Instant, ok
		}
		if slices.ContainsFunc(samples, func(s Sample) bool { _, ok := instant(s.Text); return !ok }) {
			continue
		}
		orders = append(orders, func(a, b []byte) int {
			x, _ := instant(a)
			y, _ := instant(b)
			return x.Compare(y)
		})
	}
	return orders
}

func numberOrder(samples []Sample) func(a, b []byte) int {
	var convention Convention
	for _, s := range samples {
		convention.Learn(s.Text, order.Human)
	}
	value := func(text []byte) float64 {
		f, _ := convention.Approximate(text)
		return f
	}
	return func(a, b []byte) int { return cmp.Compare(value(a), value(b)) }
}
