package jsonl

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// preview examines the keys in the job's first lines. It infers the units of sizes, and warns of
// times that would be sorted as text.
func (f *Format) preview(in *format.Input) {
	hasSizes := slices.ContainsFunc(f.keys, func(k key) bool { return k.Flags.Has(order.Human) })
	lines := in.Preview('\n', !f.isStreaming || hasSizes).Lines // the units of sizes are inferred from these lines
	f.previewed = len(lines) > 0
	for i, k := range f.keys {
		if k.Flags.Has(order.Human) && k.Pattern() == nil {
			f.values.CollectUnitClues(i, k.stringSamples(lines, in.Header.Lines))
		}
		if k.byType {
			f.values.WarnIfTimesSortedAsText(in, k.Key, k.stringSamples(lines, in.Header.Lines))
		}
	}
}

// stringSamples returns the strings that k finds in lines. linesAbove is the number of lines that
// precede them in the input.
func (k *key) stringSamples(lines [][]byte, linesAbove int) (samples []value.Sample) {
	var s scanner
	for i, line := range lines {
		if found, ok := s.find(line, k.path); ok && len(found) > 0 && found[0] == '"' {
			samples = append(samples, value.Sample{Text: appendUnescaped(nil, found), Line: linesAbove + i + 1})
		}
	}
	return samples
}
