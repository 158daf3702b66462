package job

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/engine/choose"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// This file interprets the options that choose among the records of each group, and the options
// that give the chosen records another order. plan.go turns them into passes.

// GroupKey returns the key for an argument of --group-by. The argument is a name if the input has
// names, as a header or a log does, and otherwise a range of fields as for -k. A range with a comma,
// such as 2,2n, is a range even under a header. A bare number is a range only without a header. In JSON
// Lines the argument is a path. In every format, /REGEX/ is a pattern.
func (o *Options) GroupKey(text string) (Key, error) {
	key, err := order.ParseKey(text)
	isRange := err == nil
	switch naming := o.Format().Naming; {
	case order.IsPatternKey(text) && strings.Count(text, "/") > 1:
		return Field(text), err
	case naming == driver.Paths:
		return Column(text), nil
	case isRange && (key.Bounded() || !o.hasHeader()):
		return Field(text), nil
	case o.hasHeader() || naming == driver.Labels:
		return Column(text), nil
	}
	return Key{}, fault.Wrap(err, func(q quote.Style) string {
		return fault.Message(err, q) + "; --group-by takes a name only with --csv, --header, --jsonl or --log"
	})
}

// hasHeader reports whether the inputs are expected to have a header.
func (o *Options) hasHeader() bool {
	return o.Header > 0 || len(o.HeaderPrefixes) > 0 || o.Format().DetectsLayout && o.Header == 0
}

// GroupOption returns the first of the options below that is given, or "" if none is. Neither a cluster
// nor the public Order supports any of them. A check supports only --group-by, which is listed last so
// that it is returned only when none of the others is given.
func (o *Options) GroupOption() string {
	for _, option := range []struct {
		given bool
		name  string
	}{
		{o.KeepLast, "--keep=last"},
		{o.KeepRepeated, "--keep=repeated"},
		{o.KeepSingle, "--keep=single"},
		{len(o.Except) > 0, "--except"},
		{len(o.Intersect) > 0, "--intersect"},
		{o.CountName != "", o.CountingOption() + "=NAME"},
		{o.InputOrder, "--input-order"},
		{o.Shuffle, "--shuffle"},
		{len(o.GroupBy) > 0, "--group-by"},
	} {
		if option.given {
			return option.name
		}
	}
	return ""
}

func (o *Options) counts() bool { return o.Count || o.MostFrequent }

// onePerGroup reports whether each group is written as one record.
func (o *Options) onePerGroup() bool { return o.Unique || o.KeepLast || o.counts() }

// limitsGroups reports whether Top applies to each group instead of the whole output.
func (o *Options) limitsGroups() bool { return len(o.GroupBy) > 0 && o.Top != 0 }

// samplesGroups reports whether records that tie for the first places of a group are chosen at random.
func (o *Options) samplesGroups() bool { return o.Shuffle && o.limitsGroups() }

// outputLimit returns Top if it applies to the whole output, and otherwise 0.
func (o *Options) outputLimit() int64 {
	if o.limitsGroups() {
		return 0
	}
	return o.Top
}

// choosesInGroups reports whether what is written of a record depends on the other records of its group.
func (o *Options) choosesInGroups() bool {
	return o.onePerGroup() || o.KeepRepeated || o.KeepSingle || o.limitsGroups()
}

// needsGroupSize reports whether the output depends on how many records each group has.
func (o *Options) needsGroupSize() bool { return o.counts() || o.KeepRepeated || o.KeepSingle }

// needsOnlyBestOfGroup reports whether the output would stay the same if each group lost all its records
// except the one that sorts first or, under KeepLast, last. A group here is the records with equal group keys.
func (o *Options) needsOnlyBestOfGroup() bool {
	keepsOne := o.onePerGroup() || o.limitsGroups() && o.Top == 1 && !o.samplesGroups()
	return keepsOne && !o.needsGroupSize() && !o.groupsByText()
}

func (o *Options) comparesFiles() bool { return len(o.Except)+len(o.Intersect) > 0 }

// groupsByText reports whether a group is the records with identical text, rather than those with equal
// sort keys. A log is sorted by time, but two entries are repeats only if their text matches too.
func (o *Options) groupsByText() bool { return o.Format().GroupsByText && len(o.GroupBy) == 0 }

// FormatDropsRepeats reports whether -u is done by the format as the output is written, rather than by
// the sort. That is so for --log -u without any GroupOption.
func (o *Options) FormatDropsRepeats() bool {
	return o.Unique && o.groupsByText() && o.GroupOption() == ""
}

// groupPolicy returns what the engine may do with the lines of a group.
func (o *Options) groupPolicy() order.GroupPolicy {
	// Of the lines that are equal in every key, the engine can keep the first in input order. That is not
	// enough for --keep=last, or when further keys rank the lines within a group.
	hasOtherKeys := len(o.GroupBy) > 0 && (len(o.Keys) > 0 || o.Format().OrdersByTime)
	firstSuffices := (o.onePerGroup() || o.KeepSingle) && !o.KeepLast && !hasOtherKeys
	switch {
	case firstSuffices && o.needsGroupSize():
		return order.CountLines
	case firstSuffices:
		return order.KeepFirst
	case o.choosesInGroups() || o.comparesFiles() || len(o.GroupBy) > 0:
		return order.KeepGroups
	}
	return order.KeepAll
}

// keepsTiesInOrder reports whether records with equal keys stay in input order, instead of being
// compared as whole lines. That is required for -s, for choosing a group's first or last record, and for
// sampling. It also saves time when the order of ties cannot show in the output.
func (o *Options) keepsTiesInOrder() bool {
	tieOrderIsUnseen := o.KeepSingle || o.InputOrder && o.Top == 0
	return o.Stable || o.groupPolicy() == order.KeepGroups && (o.onePerGroup() || o.samplesGroups() || tieOrderIsUnseen)
}

// groupRule returns the rule for choosing among the engine's sorted lines. It returns nil if the
// engine's own policy does all that is needed.
func (o *Options) groupRule(references []*choose.Reference) *choose.Rule {
	leftToDo := o.KeepRepeated || o.KeepSingle || o.choosesInGroups() && !o.groupPolicy().KeepsOnlyFirst()
	if !leftToDo && len(references) == 0 {
		return nil
	}
	rule := &choose.Rule{
		Repeated: o.KeepRepeated, Single: o.KeepSingle, References: references,
		Limit: math.MaxInt64, OneLine: o.onePerGroup(), Last: o.KeepLast, Count: o.counts(),
	}
	if o.limitsGroups() {
		rule.Limit = max(o.Top, 0) // None is negative, and stands for zero
	}
	return rule
}

// validateGroups returns an error for a combination of options that has no sensible meaning.
func (o *Options) validateGroups(mode mode) error {
	hasOrder := len(o.Keys)+len(o.GroupBy) > 0 || o.Ordering != ""
	orderOption := "--shuffle"
	if o.InputOrder {
		orderOption = "--input-order"
	}
	for _, rule := range []struct {
		broken          bool
		options, reason string
	}{
		{o.Unique && o.KeepLast, "-u --keep=last", "-u, like --keep=first, keeps the first record of each group"},
		{o.KeepRepeated && o.KeepSingle, "--keep=repeated --keep=single", "no group is both"},
		{o.limitsGroups() && o.onePerGroup(), "--group-by --top " + o.onePerGroupOption(),
			"--top with --group-by limits each group, and " + o.onePerGroupOption() + " already leaves one record per group; " +
				"to limit the whole output, pipe it to head, or replace --group-by with -k or --by"},
		{o.Shuffle && o.InputOrder && o.Top == 0, "--shuffle --input-order", "each sets the order of the output; with --top they give a sample in input order"},
		{o.MostFrequent && (o.Shuffle || o.InputOrder), "--most-frequent " + orderOption, "each sets the order of the output; use --count"},
		{mode == merging && (o.Shuffle || o.InputOrder), "-m " + orderOption, "a merge writes its records in sorted order; leave out -m"},
		{mode == checking && o.GroupOption() != "" && o.GroupOption() != "--group-by", "-c " + o.GroupOption(), "a check writes no records"},
	} {
		if rule.broken {
			return errors.New("options '" + rule.options + "' are incompatible: " + rule.reason)
		}
	}
	switch {
	case o.Shuffle && hasOrder && !o.choosesInGroups() && !o.comparesFiles():
		return errors.New("--shuffle ignores keys and orderings, unless an option such as -u chooses records by them; " +
			"to shuffle the groups of equal keys, use -R")
	case o.CountName != "" && !o.counts():
		return errors.New("a CountName needs Count or MostFrequent")
	}
	return nil
}

// warnOfGroupOptions warns of options that are valid, but probably do not give what the user wants.
func (o *Options) warnOfGroupOptions(spec *order.Spec, warn func(error)) {
	keys := spec.EffectiveKeys()
	for i, group := range keys[:spec.GroupKeys] {
		field := group.Fields().Start.Field
		isInside := func(k order.Key) bool { return k.Fields().Start.Field > field }
		if field > 0 && !group.Bounded() && !group.Flags.Has(value.TypedOrderings) && slices.ContainsFunc(keys[spec.GroupKeys:], isInside) {
			warn(fmt.Errorf("--group-by=%s runs to the end of the line, and so includes a later key; for that field alone, use --group-by=%[1]s,%d", o.GroupBy[i].Spec, field))
		}
	}
	if o.InputOrder && !o.choosesInGroups() && !o.comparesFiles() && o.Top == 0 {
		warn(errors.New("--input-order only copies the input, since no option such as -u, --keep or --except leaves any record out"))
	}
	if format := o.Format(); o.counts() && o.CountName == "" && format.HasOwnSyntax {
		option := o.CountingOption()
		warn(errors.New("a count in front of each record is not valid input for " + format.Option +
			"; for valid output with the keys and a count called NAME, use " + option + "=NAME"))
	}
}

func (o *Options) onePerGroupOption() string {
	switch {
	case o.counts():
		return o.CountingOption()
	case o.KeepLast:
		return "--keep=last"
	}
	return "-u"
}
