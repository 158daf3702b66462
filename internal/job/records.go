package job

import (
	"errors"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/pattern"
)

// This file interprets the options that say which lines make up a record.

var allRecordOptions = []string{"--record-lines", "--record-start", "--paragraphs"}

// hasRecordOption reports whether any of allRecordOptions is given.
func (o *Options) hasRecordOption() bool { return slices.ContainsFunc(allRecordOptions, o.has) }

// hasPatternKey reports whether any key is found by a pattern.
func (o *Options) hasPatternKey() bool {
	isPattern := func(k Key) bool { return !k.Column && order.IsPatternKey(k.Spec) }
	return slices.ContainsFunc(o.Keys, isPattern) || slices.ContainsFunc(o.GroupBy, isPattern)
}

// validateRecords returns an error unless there is at most one way to tell where a record ends.
func (o *Options) validateRecords() error {
	if !o.hasRecordOption() {
		return nil
	}
	given := slices.DeleteFunc(slices.Clone(allRecordOptions), func(option string) bool { return !o.has(option) })
	if o.ZeroTerminated {
		given = append(given, "-z")
	}
	if format := o.Format(); format.HasOwnSyntax {
		given = append(given, format.Option)
	}
	if len(given) > 1 {
		return errors.New("options '" + given[0] + " " + given[1] + "' are incompatible: each says where a record ends")
	}
	return nil
}

// splitter returns the Splitter that the options select, or nil if they select none.
func (o *Options) splitter() (records.Splitter, error) {
	switch {
	case o.RecordLines > 0:
		return records.Fixed{Lines: o.RecordLines, Delimiter: '\n'}, nil
	case o.Paragraphs:
		return records.Paragraphs{}, nil
	case o.RecordStart == "":
		return nil, nil
	}
	start, err := pattern.Compile(o.RecordStart)
	if err != nil {
		return nil, fmt.Errorf("--record-start: %w", err)
	}
	return records.StartingAt{Pattern: start}, nil
}
