package value

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A Sample is the text of a key in one of the first records.
type Sample struct {
	Text []byte
	Line int
}

// Advise warns of a key that is sorted as text, if its column seems to hold values.
func (r *Reader) Advise(in *format.Input, k format.Key, samples []Sample) {
	asText := k.Flags&^(order.Reverse|order.Fold) == 0 && k.Start.Char <= 1 && k.End.Char == 0
	if !asText || r.textual.Given() {
		return
	}
	if advice := r.textOrderAdvice(k, samples); advice != nil {
		r.textual.Say(in, advice)
	}
}

// coder returns one for a single key of a whole line, in the job's locale.
func (r *Reader) coder(flags order.Flags) *order.Coder {
	compiled, _ := order.New(order.Spec{Global: flags, Stable: true, Locale: r.spec.Locale, Recode: r.spec.Recode}) // one ordering is valid
	return order.NewCoder(compiled)
}

// textOrderAdvice looks for two values that text order would put the wrong way round.
func (r *Reader) textOrderAdvice(k format.Key, samples []Sample) error {
	var cells [][]byte
	for _, s := range samples {
		cells = append(cells, s.Text)
	}
	kind := KindOfColumn(cells)
	if !kind.Typed() {
		return nil
	}
	samples = slices.DeleteFunc(slices.Clone(samples), func(s Sample) bool {
		own := KindOf(s.Text)
		return own != kind && (kind != Size || own != Number)
	})
	asText := r.coder(k.Flags & order.Fold)
	slices.SortStableFunc(samples, func(a, b Sample) int { return asText.Compare(a.Text, b.Text) })

	for _, natural := range naturalOrders(kind, samples) {
		for i := 1; i < len(samples); i++ {
			if a, b := samples[i-1], samples[i]; natural(a.Text, b.Text) > 0 {
				return fmt.Errorf("line %d: %s holds %s, but is sorted as text, in which %.40q is less than %.40q; to sort by value, use %s",
					max(a.Line, b.Line), k.Describe(), kind.plural(), a.Text, b.Text, k.WithLetter(kind.letter()))
			}
		}
	}
	return nil
}

// naturalOrders returns each way in which some samples of a kind might be meant.
func naturalOrders(kind Kind, samples []Sample) (orders []func(a, b []byte) int) {
	if kind != Time {
		return append(orders, numberOrder(samples))
	}
	for _, name := range times.OrderNames {
		p, _ := times.NewParser(name, "") // which are valid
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
		number, kilos, kibis := cutSize(bytes.TrimSpace(text), false)
		var n numeral
		n.parse(number)
		n.exponent += 3 * kilos
		mark := cmp.Or(n.shownMark(), convention.Mark(), '.')
		f, _ := strconv.ParseFloat(string(n.appendPlain(nil, mark, kibis)), 64) // what is too large is infinite
		return f
	}
	return func(a, b []byte) int { return cmp.Compare(value(a), value(b)) }
}
