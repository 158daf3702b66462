package jsonl

import (
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
)

// preview looks at the keys of the job's first lines.
func (f *Format) preview(in *format.Input) {
	lines := in.PreviewLines('\n', false)
	f.previewed = len(lines) > 0
	for _, k := range f.keys {
		if k.byType {
			f.values.AdviseOfTimes(in, k.Key, k.strings(lines, in.Header.Lines))
		}
	}
}

// strings returns those that a key finds in some lines, which have so many above them.
func (k *key) strings(lines [][]byte, above int) (samples []value.Sample) {
	var s scanner
	for i, line := range lines {
		if found, ok := s.find(line, k.path); ok && len(found) > 0 && found[0] == '"' {
			samples = append(samples, value.Sample{Text: appendUnescaped(nil, found), Line: above + i + 1})
		}
	}
	return samples
}
