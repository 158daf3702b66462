package order

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Spec is the options that define an order.
type Spec struct {
	Keys           []Key
	Global         Flags  // for keys that have none of their own, or for the whole line
	Separator      string // one byte; if empty, fields are separated by blanks
	Stable         bool
	Groups         GroupPolicy
	GroupKeys      int // how many leading Keys define the groups, or 0 for all; the others order the lines of each group
	ZeroTerminated bool
	MultiLine      bool           // a record may have several lines, and a line end counts as a blank
	KeyedDelimiter bool           // lines end as keyed lines do, but are ordered as plain lines
	Locale         *locale.Locale // nil for C
	Salt           [16]byte       // picks the order of Random keys

	// IgnoredSuffix is the number of bytes at the end of every line that have no part in the order.
	// They travel with the line, and hold its position in the input for a later sort.
	IgnoredSuffix int

	Times   *times.Parser // for Time keys
	List    *ValueList    // for List keys
	Missing Placement

	// Records is nil for plain lines. Otherwise the lines are keyed lines that a KeyWriter has made.
	Records *Records

	// ReportsMissing, if not nil, lets AppendPrimaryKeys stop at suspect lines.
	// It reports whether a value that is Missing or Unlisted makes its line
	// suspect.
	ReportsMissing func(Presence) bool
	// ReportsTime, if not nil, reports whether a time with the given properties makes its line
	// suspect. Once it has returned false for a property, it is not asked about that property again.
	ReportsTime func(times.Properties) bool

	// ReadCell parses the text of key i, which has the AsCell flag. It appends
	// the number to dst, written as in the C locale, or appends nothing if
	// there is no number. It reports whether the number was all of the text.
	ReadCell func(dst, text []byte, i int) (number []byte, whole bool)
	// CellsHaveComma says that the decimal mark of AsCell numbers is a comma and not a point.
	CellsHaveComma bool

	// Recode, if not nil, appends a key's text as the locale's tables need it, for
	// lines that are in another character set than the locale. It must leave ASCII alone.
	Recode func(dst, text []byte) []byte

	// CountChars returns the number of characters in a text, for Length keys. If nil, they are bytes.
	CountChars func(text []byte) int
}

// EffectiveKeys returns the keys with the flags that they inherit. It is empty
// when whole lines are simply compared as text.
func (s *Spec) EffectiveKeys() []Key {
	keys := slices.Clone(s.Keys)
	if s.Records != nil {
		return keys // their format has given them the global flags already
	}
	if len(keys) == 0 && s.Global.Has(^Reverse) {
		keys = append(keys, Key{Finder: WholeLine})
	}
	for i := range keys {
		keys[i].Flags = cmp.Or(keys[i].Flags, s.Global)
	}
	return keys
}

// Delimiter returns the byte that ends a line.
func (s *Spec) Delimiter() byte {
	switch {
	case s.Records != nil || s.KeyedDelimiter:
		return keyed.Delimiter
	case s.ZeroTerminated:
		return 0
	}
	return '\n'
}

// readsAsInLines reports whether keys are read by the rules of plain lines.
func (s *Spec) readsAsInLines() bool { return s.Records == nil || s.Records.AsInLines }

// BreaksTies reports whether lines with equal keys are ordered by the last resort.
func (s *Spec) BreaksTies() bool { return !s.Stable && !s.Groups.KeepsOnlyFirst() }

// Length returns the number of characters in a key's text.
func (s *Spec) Length(text []byte) int {
	if s.CountChars != nil {
		return s.CountChars(text)
	}
	return len(text)
}

// Check returns an error if the flags of a key contradict each other.
func (s *Spec) Check() error {
	for _, k := range s.EffectiveKeys() {
		if err := k.Flags.Check(); err != nil {
			return err
		}
	}
	return nil
}

// Uses reports whether any key has any of the flags.
func (s *Spec) Uses(f Flags) bool {
	return slices.ContainsFunc(s.EffectiveKeys(), func(k Key) bool { return k.Flags.Has(f) })
}

// An Order is a compiled Spec, safe for concurrent use. The public packages pass
// it around, so it has no methods: the work is done through a Coder.
type Order struct {
	spec            Spec
	delimiter       byte
	parts           []part
	stages          [][]part // parts, split after each collated part and before the last resort
	groupParts      int      // how many leading parts define the groups
	plain           bool     // lines are their own keys
	usesFields      bool     // some part needs the field ends, counted from the start of the line
	fieldDelimiters [2]byte  // the separator twice, or else space and tab

	// For keyed lines:
	values      []recordValue // what a KeyWriter is given for each record
	keyedFields int           // the number of fields that a KeyWriter makes of the values
	tiePrefix   bool          // the last value is the start of the tie text

	groupPrefixValues int // the number of values that define the group if they end within a field, and otherwise 0

	blank      [256]bool
	rareBlanks []byte // the blanks other than space and tab, which every locale has
	foldsASCII bool   // only a to z have an upper case
	number     numberFormat
	months     []month
}

// A part is a key, or the last resort, ready for use.
type part struct {
	Key
	fields          FieldRange // Key.Fields()
	bounded         bool       // Key.Bounded()
	lineFinder      LineFinder // Key.Finder, or nil if that is not a LineFinder
	index           int        // its position among the parts
	method          method
	encode          encoder // nil if the method is byBytes
	definesGroup    bool    // Spec.IsGroupKey is true of it
	wholeLine       bool    // it covers the line, so there is nothing to locate
	wholeFields     bool    // it starts with a field and ends with one or with the line, so pickFields can locate it
	fieldsBefore    int     // if wholeFields, the number of fields before it
	extraFields     int     // if wholeFields, the number of its fields after the first
	openEndMask     int     // if wholeFields, math.MaxInt if it runs to the end of the line, and otherwise 0
	separatorLength int
	unterminated    bool       // it is last in its key and ascending, so it needs no terminator
	source          source     // where its text comes from
	recoded         bool       // its text passes through Spec.Recode
	filtered        bool       // its text is unescaped, made by a format, recoded, folded or has bytes to ignore
	keep            *[256]bool // the bytes that -d or -i keeps; nil to keep all
}

// reverseMask returns the mask to XOR with p's encoding: all ones if p is
// descending, and otherwise 0.
func (p *part) reverseMask() uint64 {
	if p.Flags.Has(Reverse) {
		return math.MaxUint64
	}
	return 0
}

// A method says how a part is encoded, in as much detail as the fast paths
// need.
type method uint8

const (
	byBytes     method = iota // its text is its encoding
	byCollation               // its text is collated in a locale
	byNumber                  // it is Numeric
	byEncoder                 // any other ordering
)

// CheckCompiled returns an error for an Order that New did not make. A nil
// Order is valid, and means byte order.
func CheckCompiled(o *Order) error {
	if o != nil && o.parts == nil {
		return errors.New("the Order is not from smoothsort.NewOrder")
	}
	return nil
}

// New compiles spec.
func New(spec Spec) (*Order, error) {
	if err := spec.Check(); err != nil {
		return nil, err
	}
	if spec.Uses(List) && spec.List == nil {
		return nil, errors.New("the list ordering (l) needs --order-file")
	}
	if spec.Locale == nil {
		spec.Locale = locale.Default()
	}
	o := &Order{spec: spec, delimiter: spec.Delimiter(), blank: spec.Locale.Blank, number: newNumberFormat(spec.Locale)}
	if spec.ZeroTerminated || spec.MultiLine || spec.Records != nil {
		o.blank['\n'] = true
	}
	for c, blank := range o.blank {
		if blank && c != ' ' && c != '\t' {
			o.rareBlanks = append(o.rareBlanks, byte(c))
		}
	}
	o.foldsASCII = spec.Uses(FoldCase) && spec.Locale.Upper == locale.Default().Upper
	if spec.Uses(Month) {
		o.months = newMonths(spec.Locale)
	}

	keys := spec.EffectiveKeys()
	for i, k := range keys {
		placed := spec.Missing != DefaultPlacement && spec.readsAsInLines() && !k.Flags.Has(Length) // any text has a length
		if placed || k.Flags.Has(ValueOrderings|AsCell) {
			keys[i].Flags |= MayBeMissing
		}
	}
	if spec.Records != nil {
		o.addKeyedParts(keys)
	} else {
		o.addParts(keys)
	}
	o.stages = splitStages(o.parts)
	o.fieldDelimiters = [2]byte{' ', '\t'}
	if spec.Separator != "" {
		o.fieldDelimiters = [2]byte{spec.Separator[0], spec.Separator[0]}
	}
	return o, nil
}

// addParts sets up the parts for plain lines.
func (o *Order) addParts(keys []Key) {
	if len(keys) == 0 || o.spec.BreaksTies() {
		keys = append(keys, o.lastResort())
	}
	for i, k := range keys {
		o.parts = append(o.parts, o.newPart(k, i))
		o.usesFields = o.usesFields || k.Fields().Start.Field > 1 || k.Fields().End.Field > 0
	}
	o.groupParts = o.spec.NumGroupKeys()
	o.plain = o.linesAreKeys()
}

// linesAreKeys reports whether the only part is the whole of a plain line, in ascending byte order.
func (o *Order) linesAreKeys() bool {
	p := &o.parts[0]
	return len(o.parts) == 1 && p.source == inLine && p.wholeLine && p.Flags == 0 && p.method == byBytes
}

func (o *Order) lastResort() Key { return Key{WholeLine, o.spec.Global & Reverse} }

func (o *Order) newPart(k Key, index int) part {
	f := k.Fields()
	p := part{Key: k, fields: f, bounded: k.Bounded(), index: index, definesGroup: o.spec.IsGroupKey(index)}
	p.lineFinder, _ = k.Finder.(LineFinder)
	if o.spec.IgnoredSuffix == 0 { // otherwise only Order.bounds can locate the part, since it leaves out the suffix
		p.wholeLine = f == WholeLine && !k.Flags.Has(StartBlanks)
		p.wholeFields = !p.wholeLine && f.Start.Field > 0 && f.Start.Char <= 1 && f.End.Char == 0 && !k.Flags.Has(StartBlanks) &&
			(f.End.Field == 0 || f.Start.Field <= f.End.Field) && max(f.Start.Field, f.End.Field) < scan.Width
	}
	p.separatorLength = len(o.spec.Separator)
	p.fieldsBefore = f.Start.Field - 1
	if f.End.Field > 0 {
		p.extraFields = f.End.Field - f.Start.Field
	} else {
		p.openEndMask = math.MaxInt
	}
	ordering := k.Flags.Ordering()
	switch {
	case k.Flags.Has(AsCell):
		p.method, p.encode = byEncoder, (*Coder).appendCell
	case k.Flags.Has(Numeric):
		p.method, p.encode = byNumber, ordering.encode
	case ordering.encode != nil:
		p.method, p.encode = byEncoder, ordering.encode
	case !k.Flags.Has(AsBytes) && o.spec.Locale.Collator != nil:
		p.method, p.encode = byCollation, (*Coder).appendCollated
	}
	if k.Flags.Has(AsCell) || ordering.unfiltered {
		return p
	}
	if k.Flags.Has(Dictionary) {
		keep := o.spec.Locale.Alnum
		for c, blank := range o.blank {
			keep[c] = keep[c] || blank
		}
		p.keep = &keep
	} else if k.Flags.Has(Printable) {
		p.keep = &o.spec.Locale.Printable
	}
	p.recoded = o.spec.Recode != nil && (p.method == byCollation || k.Flags.Has(FoldCase|ignoreFlags|Month|Numbers|Random) && !k.Flags.Has(ValueOrderings))
	p.filtered = p.recoded || k.Flags.Has(FoldCase|ignoreFlags)
	return p
}
