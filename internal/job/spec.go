package job

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// NewOrder compiles an order that does not depend on the input.
func NewOrder(options Options) (_ *order.Order, err error) {
	defer func() { err = options.reword(err) }()
	spec, keys, err := options.loadSpec(func(error) {})
	if err != nil {
		return nil, err
	}
	if options.Format().Keyed || format.AnyNamed(keys) {
		return nil, errors.New("an Order cannot have CSV, JSONL, Log or Column keys, keys by pattern, or records of several lines")
	}
	if options.MostFrequent {
		return nil, errors.New("an Order cannot have MostFrequent, which takes a second sort")
	}
	if option := options.GroupOption(); option != "" {
		return nil, errors.New("an Order cannot have " + option + ", which takes a further step after the sort")
	}
	if options.DateOrder == "" {
		spec.Times.RejectAmbiguousDates()
	}
	// The engine is given bytes, whatever Encoding says.
	options.Encoding = ""
	spec.Recode = nil
	if spec.CountChars, err = options.charCounter(&spec); err != nil {
		return nil, err
	}
	return order.New(spec)
}

// placements holds the value of Options.Missing for each order.Placement.
var placements = []string{order.DefaultPlacement: "", order.First: "first", order.Last: "last"}

// Parse parses k.Spec.
func (k Key) Parse() (format.Key, error) {
	if k.Column {
		return format.ParseColumn(k.Spec)
	}
	key, err := order.ParseKey(k.Spec)
	return format.Key{Key: key}, err
}

// Spec returns the order as far as the options alone determine it. The result has no locale or
// salt, and the first field stands in for each named column.
func (o *Options) Spec() (order.Spec, []format.Key, error) {
	var keys []format.Key
	for i, k := range slices.Concat(o.GroupBy, o.Keys) {
		key, err := k.Parse()
		if err != nil {
			return order.Spec{}, nil, err
		}
		key.FromGroupBy = i < len(o.GroupBy)
		keys = append(keys, key)
	}
	global, rest := order.CutFlags(o.Ordering, order.Blanks)
	if rest != "" {
		return order.Spec{}, nil, fmt.Errorf("unknown ordering %q", rest[:1])
	}
	spec := order.Spec{Keys: format.OrderKeys(keys), Global: global, Separator: o.Separator, ZeroTerminated: o.ZeroTerminated}
	spec.KeyedDelimiter, spec.MultiLine = o.keyedLines, o.hasRecordOption()
	spec.Missing = order.Placement(max(slices.Index(placements, o.Missing), 0))
	spec.Groups, spec.GroupKeys, spec.Stable = o.groupPolicy(), len(o.GroupBy), o.keepsTiesInOrder()
	if o.Seed != "" && !o.NeedsSalt(&spec) {
		return spec, keys, errors.New("option '--seed' needs '--shuffle' or '-R'")
	}
	return spec, keys, spec.Check()
}

// loadSpec validates the options, and returns their Spec complete with its locale, time parser and
// salt.
func (o *Options) loadSpec(warn func(error)) (spec order.Spec, keys []format.Key, err error) {
	if err := o.validate(); err != nil {
		return spec, nil, err
	}
	if spec, keys, err = o.Spec(); err != nil {
		return spec, nil, err
	}
	description := o.Format()
	if format.AnyNamed(keys) && description.Naming == driver.ColumnNames && !o.hasHeader() {
		return spec, nil, errors.New("a key that names a column (--by) needs a header: use --csv or --header, or --jsonl")
	}
	if spec.Locale, err = locale.Load(o.Locale); err != nil {
		return spec, nil, err
	}
	if spec.Times, err = o.newTimeParser(); err != nil {
		return spec, nil, err
	}
	if o.OrderList != nil {
		spec.List = order.NewValueList(o.OrderList, spec.Locale)
	}
	o.warnOfUnusedOptions(&spec, keys, warn)
	o.warnOfGroupOptions(&spec, warn)
	if o.decodes() && !description.OrdersByTime {
		if spec.Recode, err = charset.ForLocale(spec.Locale, warn); err != nil {
			return spec, nil, err
		}
	}
	if spec.CountChars, err = o.charCounter(&spec); err != nil {
		return spec, nil, err
	}
	if o.NeedsSalt(&spec) {
		spec.Salt, err = o.Salt()
	}
	return spec, keys, err
}

// charCounter returns the function that counts characters for the Length ordering, or nil if no key
// can have that ordering. A global Length counts even if every key has letters of its own, because
// the letters of --by=NAME:OPTS may turn out to be part of the name, and the key then inherits it.
func (o *Options) charCounter(spec *order.Spec) (func([]byte) int, error) {
	switch {
	case !spec.Uses(order.Length) && !spec.Global.Has(order.Length):
		return nil, nil
	case o.Encoding != "" || o.decodes() && !locale.IsC(o.Locale.CType):
		return charset.CountDecoded, nil
	}
	return charset.CounterFor(spec.Locale)
}

func (o *Options) newTimeParser() (*times.Parser, error) {
	parser, err := times.NewParser(o.DateOrder, o.TimeFormat)
	if err != nil || o.TimeZone == "" {
		return parser, err
	}
	zone, err := times.LoadZone(o.TimeZone)
	parser.SetZone(zone)
	return parser, err
}

func (o *Options) validate() error {
	named := slices.ContainsFunc(slices.Concat(o.GroupBy, o.Keys), func(k Key) bool { return k.Column })
	hasTable := o.Format().DetectsLayout || named && o.Format().Naming == driver.ColumnNames
	counts := o.CountingOption()
	for _, rule := range []struct {
		broken  bool
		message string
	}{
		// The command checks these as it parses its arguments, so only the library reports them.
		{len(o.Separator) > 1, "Options.Separator must be one byte"},
		{o.Memory < 0, "Options.Memory is negative"},
		{o.Parallel < 0, "Options.Parallel is negative"},
		{o.RecordLines < 0, "Options.RecordLines is negative"},
		{o.Top < None, "Options.Top is negative, but is not None"},
		{o.Header < None, "Options.Header is negative, but is not None"},
		{o.Footer < None, "Options.Footer is negative, but is not None"},
		{o.BatchSize < 0 || o.BatchSize == 1, "Options.BatchSize must be at least 2"},
		{o.RunHeap > heap.Pairing, "Options.RunHeap is an unknown heap"},
		{o.MergeHeap > heap.Pairing, "Options.MergeHeap is an unknown heap"},
		{o.Codec > codec.Auto, "Options.Codec is an unknown codec"},
		{o.DecimalMark != 0 && o.DecimalMark != '.' && o.DecimalMark != ',', "Options.DecimalMark must be '.' or ','"},
		{!slices.Contains(placements, o.Missing), `Options.Missing must be "first" or "last"`},
		{slices.Contains(o.HeaderPrefixes, ""), "Options.HeaderPrefixes has an empty prefix"},

		{o.DecimalMark != 0 && !hasTable, "option '--decimal-mark' needs '--csv', or '--header' and '--by'"},
		{o.DateOrder != "" && o.TimeFormat != "", "options '--date-order --time-format' are incompatible"},
		{counts != "" && o.Debug, "options '" + counts + " --debug' are incompatible"},
		{counts != "" && o.Unique, "options '-u " + counts + "' are incompatible"},
	} {
		if rule.broken {
			return errors.New(rule.message)
		}
	}
	if err := cmp.Or(o.validateFormat(), o.validateRecords()); err != nil {
		return err
	}
	if o.Encoding != "" {
		if _, err := charset.Lookup(o.Encoding); err != nil {
			return err
		}
	}
	return compression.Check(o.Compression)
}

// CountingOption returns the name of the option that counts lines, or "" if none is given.
func (o *Options) CountingOption() string {
	switch {
	case o.MostFrequent:
		return "--most-frequent"
	case o.Count:
		return "--count"
	}
	return ""
}

// decodes reports whether inputs are read as text, and so reach the engine as UTF-8.
func (o *Options) decodes() bool { return o.Format().Decoding != driver.NoDecoding || o.Encoding != "" }

// convertsLineEnds reports whether all line ends are converted to one kind. The records of a format
// that always decodes, such as CSV, keep their own.
func (o *Options) convertsLineEnds() bool {
	return o.Encoding != "" && o.Format().Decoding == driver.NoDecoding && !o.ZeroTerminated
}

// engineLimit returns outputLimit if only that many of the lines that are sorted by their keys are
// needed, and otherwise 0. Any number may be needed if the output stage drops or reorders them.
func (o *Options) engineLimit() int64 {
	if o.FormatDropsRepeats() || o.MostFrequent {
		return 0
	}
	return o.outputLimit()
}

// encoding returns the inputs' encoding. It requires that validate has accepted o.Encoding.
func (o *Options) encoding() *charset.Encoding {
	if o.Format().Decoding == driver.AssumeUTF8 && o.Encoding == "" {
		return charset.UTF8
	}
	e, _ := charset.Lookup(cmp.Or(o.Encoding, "auto"))
	return e
}

// NeedsSalt reports whether the output is random. spec is the result of Spec.
func (o *Options) NeedsSalt(spec *order.Spec) bool { return o.Shuffle || spec.Uses(order.Random) }

// Salt returns the bytes that decide a random order: the start of the SHA-256 hash of Seed, the start
// of RandomSalt, or else new random bytes.
func (o *Options) Salt() (salt [16]byte, _ error) {
	if o.Seed != "" && o.RandomSalt != nil {
		return salt, errors.New("options '--seed --random-source' are incompatible")
	}
	if o.Seed != "" {
		hash := sha256.Sum256([]byte(o.Seed))
		return [16]byte(hash[:]), nil
	}
	src := o.RandomSalt
	if src == nil {
		src = rand.Reader
	}
	_, err := io.ReadFull(src, salt[:])
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return salt, fault.New(func(q quote.Style) string { return q.Value(input.Name(src)) + ": end of file" })
	} else if err != nil {
		return salt, fault.Read(input.Name(src), err)
	}
	return salt, nil
}
