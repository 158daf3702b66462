package annotate

import (
	"fmt"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// Warnings returns the notes and warnings that --debug prints about spec.
// obsolete holds the indexes of the keys that were given as +POS1 -POS2.
func Warnings(spec order.Spec, obsolete map[int]bool, q quote.Style) []string {
	w := warnings{spec: spec, q: q}
	if locale.IsC(spec.Locale.Collate) {
		w.add("text ordering performed using simple byte comparison")
	} else {
		w.add("text ordering performed using " + q.Value(spec.Locale.Collate) + " sorting rules")
	}
	var used, spanning order.Flags
	keys := spec.EffectiveKeys()
	for i, k := range keys {
		if obsolete[i] {
			w.obsoleteKey(k.Fields())
		}
		used |= k.Flags.Effective()
		if len(spec.Keys) > 0 && k.Pattern() == nil && w.checkKey(i+1, k) {
			spanning |= k.Flags
		}
	}
	if !w.separatorInNumbers(spanning) && used.Has(order.Numbers) {
		w.add("numbers use " + q.Value(w.decimalPoint()) + " as a decimal point in this locale")
	}
	if group := spec.Locale.ThousandsSeparator; len(group) > 1 && used.Has(order.Numeric|order.Human) {
		w.add("the multi-byte number group separator in this locale is not supported")
	}
	if len(keys) > 0 {
		w.unusedOptions(used)
	}
	return w.lines
}

type warnings struct {
	spec  order.Spec
	q     quote.Style
	lines []string
}

func (w *warnings) add(line string) { w.lines = append(w.lines, line) }

func (w *warnings) obsoleteKey(f order.FieldRange) {
	old := fmt.Sprintf("+%d", f.Start.Field-1)
	modern := fmt.Sprintf("-k %d", f.Start.Field)
	if f.End.Field > 0 {
		old = fmt.Sprintf("%s -%d", old, f.End.Field)
		modern = fmt.Sprintf("%s,%d", modern, f.End.Field)
	}
	w.add("obsolescent key " + w.q.Value(old) + " used; consider " + w.q.Value(modern) + " instead")
}

// checkKey adds the warnings about one key, and reports whether the key is
// numeric and spans several fields.
func (w *warnings) checkKey(number int, k order.Key) (spans bool) {
	f := k.Fields()
	fromStart := f.StartsRecord()
	fromOneSide := k.Bounded() && (f.Start.Field < 0) == (f.End.Field < 0)
	empty := !fromStart && fromOneSide && f.End.Field < f.Start.Field
	if empty {
		w.add(fmt.Sprintf("key %d has zero width and will be ignored", number))
	}
	withinLine := f.End.Field == 1 && f.End.Char > 0 // as in -k1.3,1.5: columns, not fields
	skipsAnyway := k.Flags.Has(order.Numbers|order.Month|order.ValueOrderings) && f.Start.Char <= 1
	startCounts := !k.Flags.Has(order.StartBlanks) && !skipsAnyway
	endCounts := !k.Flags.Has(order.EndBlanks) && f.End.Char > 0
	if !empty && w.spec.Separator == "" && !withinLine && (startCounts || endCounts) {
		w.add(fmt.Sprintf("leading blanks are significant in key %d; consider also specifying 'b'", number))
	}
	isLast := f.Start.Field == -1
	spans = k.Flags.Has(order.Numbers) && !isLast && (!fromOneSide || f.Start.Field < f.End.Field)
	if spans {
		w.add(fmt.Sprintf("key %d is numeric and spans multiple fields", number))
	}
	return spans
}

func (w *warnings) decimalPoint() string {
	if point := w.spec.Locale.DecimalPoint; len(point) == 1 {
		return point
	}
	return "."
}

// separatorInNumbers warns if the field separator could be read as part of a
// number. It reports whether the separator is the locale's decimal point or
// thousands separator. spanning holds the flags of the numeric keys that span
// several fields.
func (w *warnings) separatorInNumbers(spanning order.Flags) (byLocale bool) {
	separator := w.spec.Separator
	separates := func(mark string) bool {
		return len(mark) == 1 && (mark == separator || separator == "" && w.spec.Locale.Blank[mark[0]])
	}
	treated := func(mark, role string) {
		w.add("field separator " + w.q.Value(mark) + " is treated as a " + role + " in numbers")
	}
	if group := w.spec.Locale.ThousandsSeparator; spanning.Has(order.Numeric|order.Human) && separates(group) {
		treated(group, "group separator")
		byLocale = true
	}
	switch {
	case !spanning.Has(order.Numbers):
	case separates(w.decimalPoint()):
		treated(w.decimalPoint(), "decimal point")
		byLocale = true
	case separator == "-":
		treated(separator, "minus sign")
	case separator == "+" && spanning.Has(order.General):
		treated(separator, "plus sign")
	}
	return byLocale
}

func (w *warnings) unusedOptions(used order.Flags) {
	unused := w.spec.Global.Effective() &^ used
	lastResort := w.spec.BreaksTies()
	onlyLastResort := lastResort && unused.Has(order.Reverse)
	if onlyLastResort {
		unused &^= order.Reverse
	}
	if letters := unused.String(); len(letters) == 1 {
		w.add("option '-" + letters + "' is ignored")
	} else if letters != "" {
		w.add("options '-" + letters + "' are ignored")
	}
	if onlyLastResort {
		w.add("option '-r' only applies to last-resort comparison")
	}
}
