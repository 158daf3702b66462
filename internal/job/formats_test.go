package job

import (
	"strings"
	"testing"
)

// A conflict that names an option which Options.has does not know would never be reported.
func TestOptionsKnowEveryOptionThatAFormatNames(t *testing.T) {
	all := Options{
		CSV: true, JSONL: true, Log: true, Quoting: "none", WithFilename: true, Debug: true,
		Separator: ",", ZeroTerminated: true, Count: true, GroupBy: []Key{Field("1")},
		RecordLines: 2, RecordStart: "^>", Paragraphs: true, Since: "-1h", Until: "+1m", InputZones: []string{"a=UTC"},
	}
	mostFrequent := Options{MostFrequent: true}
	for _, d := range formats {
		names := append([]string{d.Option}, d.OwnOptions...)
		for _, conflict := range d.Conflicts {
			names = append(names, strings.Fields(conflict.Options+" "+conflict.Unless)...)
		}
		for _, name := range names {
			if !all.has(name) && !mostFrequent.has(name) || new(Options).has(name) {
				t.Errorf("%s names %s, which Options.has does not know", d.Option, name)
			}
		}
	}
}
