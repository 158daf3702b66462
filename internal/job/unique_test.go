package job

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

// spellings holds some values for each ordering letter. A "|" separates different values, and a "="
// separates ways to write the same value.
var spellings = map[string]string{
	"":  "a|A|b",
	"b": "a|A|b",
	"d": "ab=a-b|b",
	"f": "a=A|b",
	"i": "a=a\x7F|b",
	"R": "a|A|b",
	"V": "1.9|1.10|1.10a",
	"n": "0=0.0=-0|1=01=1.00|-1|1.5|100000000000000000000001|100000000000000000000002",
	"g": "0=0e5|1000=1e3|-1|1.5",
	"h": "0|1K|1.5K=1.50K|1G|-1",
	"M": "Jan=january|Feb|DEC=dec",
	"t": "2024-05-02=2 May 2024|2024-05-02 10:00:01=2024-05-02 10-00-01=1714644001=2024-05-02 13:00:01 +03=2024-05-02 17:00:01 WIB|" +
		"2024-05-02 @ 10:00:01.5=1714644001500|2024-05-02 10:00.5=[2024-05-02] [10:00:30]|Tue May  2 10:00:01 +03 2023|Thu May  2 10:00:01 +03 2024",
	"a": "10.0.0.1=010.0.0.001|10.0.0.1/8|10.0.0.1:8|10.0.0.1-10.0.0.8=10.0.0.1-8|10.0.0.1-10.0.0.9|::1=0::1|::1%a|::1%b",
	"l": "low|high",
	"L": "a=b=\x01|ab=  =NA|" + strings.Repeat("x", 300),
	"D": "0=-0s|90m=1.5h=1:30:00=PT1H30M=1 hour 30 min|-90m|0.25ns|0.5ns|600y",
	"v": "1=v1.0=1.0.0+b|1.0.0-rc.1|1.0.0-rc.1.0|1.0.0-RC.1|1.10",
}

// unreadable holds texts that no ordering of values, such as numbers or times, can parse.
var unreadable = []string{"", "NA", "null", "-", "?", "..", "soon", "sooner", "Soon", "x.example", "\x01", "\x02", strings.Repeat("long", 300), strings.Repeat("long", 300) + "er"}

// A keyedFormat writes records that have a key, and then an id such as #7#.
type keyedFormat struct {
	name, header string
	options      Options
	key          func(letters string) Key
	record       func(key string, id int) string
}

var keyedFormats = []keyedFormat{
	{"lines", "", Options{Separator: "\t"}, func(l string) Key { return Field("1,1" + l) }, tabbedRecord},
	{"named", "k\tid\n", Options{Header: 1}, func(l string) Key { return Column("k:" + l) }, tabbedRecord},
	{"csv", "k\tid\n", Options{CSV: true, Header: 1, Footer: None}, func(l string) Key { return Column("k:" + l) }, tabbedRecord},
	{"jsonl", "", Options{JSONL: true}, func(l string) Key { return Column(".k:" + l) }, func(key string, id int) string {
		quoted, _ := json.Marshal(key)
		return fmt.Sprintf(`{"k":%s,"id":"#%d#"}`+"\n", quoted, id)
	}},
}

func tabbedRecord(key string, id int) string { return fmt.Sprintf("%s\t#%d#\n", key, id) }

// classes returns the texts that a key may have, grouped as -u should group them.
func (f *keyedFormat) classes(letter, missing string) (classes [][]string) {
	for value := range strings.SplitSeq(spellings[letter], "|") {
		classes = append(classes, strings.Split(value, "="))
	}
	isValue := letter != "" && strings.Contains("nghMtalvD", letter)
	followsGNU := missing == "" && (f.name == "lines" && strings.Contains("nghM", letter) || f.name == "named" && letter == "M")
	refusesText := missing == "" && (f.options.CSV || f.options.JSONL) && letter != "M" && letter != "l"
	switch {
	case !isValue:
		return append(classes, []string{""})
	case followsGNU:
		return classes
	}
	for _, text := range unreadable {
		if !refusesText || len(text) <= len("null") && !strings.ContainsAny(text, "oe\x01\x02") {
			classes = append(classes, []string{text})
		}
	}
	return classes
}

func TestUniqueKeepsTheFirstOfEachValueAndOfEachUnreadableText(t *testing.T) {
	id := regexp.MustCompile(`(?m)^ *(\d+ )?.*#(\d+)#`)
	for letter := range spellings {
		for _, f := range keyedFormats {
			for seed := range uint64(6) {
				s := awkward.New(seed)
				options := f.options
				options.Missing = []string{"", "first", "last"}[seed%3]
				options.Keys = []Key{f.key(letter + awkward.Pick(s, "", "r"))}
				options.Unique, options.Count = seed < 3, seed >= 3
				options.OrderList = []string{"low", "high"}
				options.Memory = awkward.Pick[int64](s, 0, 1)

				classes := f.classes(letter, options.Missing)
				var text strings.Builder
				first, sizes := map[int]int{}, map[int]int{} // by class
				for record := range 300 {
					class := s.IntN(len(classes))
					text.WriteString(f.record(awkward.Pick(s, classes[class]...), record))
					sizes[class]++
					if sizes[class] == 1 {
						first[class] = record
					}
				}

				out, _ := mustSort(t, []byte(f.header+text.String()), options)
				var got, want []string
				for _, match := range id.FindAllStringSubmatch(string(out), -1) {
					got = append(got, match[2]+map[bool]string{true: " of " + match[1]}[options.Count])
				}
				for class, record := range first {
					want = append(want, strconv.Itoa(record)+map[bool]string{true: fmt.Sprintf(" of %d ", sizes[class])}[options.Count])
				}
				slices.Sort(got)
				slices.Sort(want)
				if !slices.Equal(got, want) {
					t.Errorf("%s by %v, seed %d: kept %q, want %q", f.name, options.Keys, seed, got, want)
				}
			}
		}
	}
}
