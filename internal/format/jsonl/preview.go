package jsonl

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// preview examines the keys in the job's first lines. It infers the units of sizes, and warns of
// strings that hold numbers or times but would be sorted as text.
func (f *Format) preview(in *format.Input) {
	hasSizes := slices.ContainsFunc(f.keys, func(k key) bool { return k.Flags.Has(order.Human) })
	lines := in.Preview('\n', !f.isStreaming || hasSizes).Lines // the units of sizes are inferred from these lines
	f.previewed = len(lines) > 0
	for i, k := range f.keys {
		switch {
		case k.Flags.Has(order.Human) && k.Pattern() == nil:
			samples, _ := k.stringSamples(lines, in.Header.Lines)
			f.values.CollectUnitClues(i, samples)
		case k.byType:
			samples, hasNumbers := k.stringSamples(lines, in.Header.Lines)
			if hasNumbers {
				f.values.WarnIfNumbersInStrings(in, k.Key, samples)
			}
			f.values.WarnIfSortedAsText(in, k.Key, samples)
		}
	}
}

// stringSamples returns the strings that k finds in lines, and reports whether it also finds a number.
// linesAbove is the number of lines that precede them in the input.
func (k *key) stringSamples(lines [][]byte, linesAbove int) (samples []value.Sample, hasNumbers bool) {
	var s scanner
	for i, line := range lines {
		switch found, ok := s.find(line, k.path); {
		case !ok || len(found) == 0:
		case isString(found):
			samples = append(samples, value.Sample{Text: appendUnescaped(nil, found), Line: linesAbove + i + 1})
		case found[0] == '-' || '0' <= found[0] && found[0] <= '9':
			hasNumbers = true
		}
	}
	return samples, hasNumbers
}
