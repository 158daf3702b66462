package job

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A recordLayout is one way to write records of several lines.
type recordLayout struct {
	set     func(*Options)
	line    func(i int, text string) string // returns line i of a record
	between string
}

var recordLayouts = []recordLayout{
	{set: func(o *Options) { o.RecordLines = 3 }, line: func(_ int, text string) string { return text }},
	{set: func(o *Options) { o.Paragraphs = true }, line: func(_ int, text string) string { return text + "." }, between: "\n"},
	{set: func(o *Options) { o.RecordStart = "^>" }, line: func(i int, text string) string { return []string{">", " ", "+"}[i] + text }},
}

// zeroTerminated groups the lines of text into records of three lines, and ends each record with a NUL.
func (l recordLayout) zeroTerminated(text []byte) (records []byte) {
	lines := awkward.Lines(text, '\n')
	replacer := strings.NewReplacer("\x00", "\xC1", "\r", "\xC0") // the new bytes need escapes in a keyed line
	for i, line := range lines[:len(lines)/3*3] {
		records = append(records, l.line(i%3, replacer.Replace(string(line)))...)
		records = append(records, "\n\n\x00"[i%3])
	}
	return records
}

// write returns NUL-terminated records as they are written in the layout.
func (l recordLayout) write(records []byte) []byte {
	text := bytes.ReplaceAll(records, []byte{0}, []byte("\n"+l.between))
	return bytes.TrimSuffix(text, []byte(l.between))
}

func TestRecordsAreOrderedAsUnderZeroTermination(t *testing.T) {
	eachRandomJob(t, 15, func(t *testing.T, j randomJob) {
		layout := awkward.Pick(j.Source, recordLayouts...)
		// Under -z, the orderings v and D would not skip the line end with which a field may start.
		j.options.Keys = slices.DeleteFunc(j.options.Keys, func(k Key) bool { return strings.ContainsAny(k.Spec, "vD") })
		if j.options.Separator == "\x00" || j.OneIn(4) {
			j.options.Separator = "\n"
		}
		zero := j.options
		zero.ZeroTerminated = true
		plain := zero // sorts the inputs of the merge with their repeats kept, in input order
		plain.Stable, plain.Unique, plain.Count, plain.MostFrequent, plain.Top = plain.Stable || plain.Unique || plain.Count, false, false, false, 0
		var records, texts, sorted [][]byte
		for i, text := range j.texts {
			records = append(records, layout.zeroTerminated(bytes.ReplaceAll(text, []byte{j.options.Delimiter()}, []byte{'\n'})))
			texts = append(texts, layout.write(records[i]))
			sorted = append(sorted, layout.write(reference(t, plain, records[i])))
		}
		want := layout.write(reference(t, zero, records...))

		j.options.ZeroTerminated = false
		layout.set(&j.options)
		var got, merged bytes.Buffer
		options := j.tuned()
		if _, err := Sort(t.Context(), &got, j.sources(t, texts), options); err != nil || !bytes.Equal(got.Bytes(), want) {
			t.Fatalf("%+v: %v, output differs at byte %d", options, err, scan.SharedPrefix(got.Bytes(), want))
		}
		options = j.tuned()
		if _, err := Merge(t.Context(), &merged, j.sources(t, sorted), options); err != nil || !bytes.Equal(merged.Bytes(), want) {
			t.Fatalf("%+v: %v, merged output differs at byte %d", options, err, scan.SharedPrefix(merged.Bytes(), want))
		}
		j.options = plain
		j.options.ZeroTerminated = false
		layout.set(&j.options)
		for _, text := range [][]byte{texts[0], sorted[0]} {
			_, err := Check(t.Context(), bytes.NewReader(text), j.tuned())
			if inOrder := bytes.Equal(text, sorted[0]); inOrder && err != nil || !inOrder && !errors.As(err, new(*DisorderError)) {
				t.Fatalf("%+v: Check returned %v, but sorted is %v", j.options, err, inOrder)
			}
		}
	})
}

// sortByID is a model of sorting lines by the keys /id=(\d*)/ and then /to=(\w+)/r, of which the first may have the letter n.
func sortByID(lines []string, numeric, unique, missingFirst bool) []string {
	patterns := []*regexp.Regexp{regexp.MustCompile(`id=(\d*)`), regexp.MustCompile(`to=(\w+)`)}
	type entry struct {
		line    string
		keys    [2]string
		missing [2]int
	}
	var entries []entry
	for _, line := range lines {
		e := entry{line: line}
		for i, p := range patterns {
			if match := p.FindStringSubmatch(line); match != nil && (match[1] != "" || !numeric) {
				e.keys[i] = match[1]
			} else if missingFirst {
				e.missing[i] = -1
			} else {
				e.missing[i] = 1
			}
		}
		if n, err := strconv.Atoi(e.keys[0]); numeric && err == nil {
			e.keys[0] = fmt.Sprintf("%09d", n)
		}
		entries = append(entries, e)
	}
	compare := func(a, b entry) int {
		byKeys := cmp.Or(a.missing[0]-b.missing[0], cmp.Compare(a.keys[0], b.keys[0]), a.missing[1]-b.missing[1], cmp.Compare(b.keys[1], a.keys[1]))
		if unique && a.missing == [2]int{} {
			return byKeys
		}
		return cmp.Or(byKeys, cmp.Compare(a.line, b.line))
	}
	slices.SortStableFunc(entries, compare)
	if unique {
		entries = slices.CompactFunc(entries, func(a, b entry) bool { return compare(a, b) == 0 })
	}
	var sorted []string
	for _, e := range entries {
		sorted = append(sorted, e.line)
	}
	return sorted
}

func TestKeysByPatternAgreeWithAModelInEveryFormat(t *testing.T) {
	for seed := range 24 {
		j := randomJob{Source: awkward.New(uint64(seed))}
		lines := []string{`"id=1 to=a"` + "\n"} // so that each key has a value
		for range awkward.Pick(j.Source, 30, 12_000) {
			id := awkward.Pick(j.Source, "", "id=", "id=7", "id=07", fmt.Sprint("id=", j.IntN(300)))
			to := awkward.Pick(j.Source, "", "to=a", "to=b")
			lines = append(lines, fmt.Sprintf("\"%d %s %s é\"\n", j.IntN(4), id, to))
		}
		numeric, unique, missingFirst := j.OneIn(2), j.OneIn(2), j.OneIn(3)
		j.options = Options{Keys: []Key{Field(`/id=(\d*)/`), Field(`/to=(\w+)/r`)}, Unique: unique, Header: None, CSV: seed%3 == 1, JSONL: seed%3 == 2}
		if numeric {
			j.options.Keys[0].Spec += "n"
		}
		if missingFirst {
			j.options.Missing = "first"
		}
		want := strings.Join(sortByID(lines, numeric, unique, missingFirst), "")
		options := j.tuned()
		warnings := 0
		options.Warn = func(err error) { warnings += strings.Count(err.Error(), "go last") }
		got, _ := mustSort(t, []byte(strings.Join(lines, "")), options)
		if string(got) != want || (warnings == 1) == missingFirst {
			t.Errorf("seed %d, %+v: %d warnings, and the output differs at byte %d of %d", seed, options, warnings, scan.SharedPrefix(got, []byte(want)), len(want))
		}
	}
}

func TestLongRecordsComeOutWhole(t *testing.T) {
	t.Parallel()
	body := strings.Repeat(strings.Repeat("ACGT", 15)+"\n", 45_000) // more than a chunk may hold
	byName := []Key{Field("1,1V")}
	for name, c := range map[string]struct {
		options Options
		records []string // in sorted order
	}{
		"a short key":   {Options{RecordStart: "^>", Keys: byName}, []string{">c1\nA\n", ">c2\n" + body + body + body + body, ">c3\nA\n", ">c10\n" + body}},
		"no key":        {Options{RecordStart: "^>"}, []string{">a\n", ">b\n" + body, ">b\n" + body + "T\n"}},
		"a long key":    {Options{RecordStart: "^>", Keys: []Key{Field("2"), Field("1,1r")}}, []string{">c\n" + body, ">b\n" + body, ">a\n" + body + "T\n"}},
		"escapes":       {Options{RecordStart: "^>", Keys: byName}, []string{">a\n\xC0" + body, ">b\n" + body + "\xC1\n"}},
		"a late match":  {Options{Paragraphs: true, Keys: []Key{Field(`/^n=(\d+)/n`)}}, []string{"n=1\n", body + "n=2\n", body + "n=10\n"}},
		"one long line": {Options{RecordLines: 2}, []string{"\n\n", "a\n" + strings.ReplaceAll(body, "\n", " ") + "\n", "b\nb\n"}},
		"late date order": {Options{RecordStart: "^>", Keys: []Key{Field("2,2t")}},
			[]string{"> 13/01/2024\n" + body, "> 01/02/2024\n" + body, "> 02/03/2024\n", "> 01/04/2024\n" + body}},
	} {
		between := ""
		if c.options.Paragraphs {
			between = "\n"
		}
		want := strings.Join(c.records, between)
		slices.Reverse(c.records)
		text := []byte(strings.Join(c.records, between))
		if !bytes.HasSuffix(text, []byte("\n\n")) {
			text = text[:len(text)-1] // the last line end may be missing
		}
		for memory, src := range map[int64]io.Reader{0: File(writeFile(t, text)), 1 << 20: bytes.NewReader(text)} {
			c.options.Memory = memory
			var got strings.Builder
			if _, err := Sort(t.Context(), &got, []io.Reader{src}, c.options); err != nil || got.String() != want {
				t.Errorf("%s in %d bytes: %v, or the output differs at byte %d", name, memory, err, scan.SharedPrefix([]byte(got.String()), []byte(want)))
			}
		}
	}
}

// The first records suggest that each record starts with @, and the later ones mislead that guess.
func TestAWrongGuessAtWhereARecordStartsIsCorrected(t *testing.T) {
	var records []string
	for i := range 60_000 {
		if i < 5000 {
			records = append(records, fmt.Sprintf("@%07d\nline two\n", i*7919%60_000))
		} else {
			records = append(records, fmt.Sprintf("x%07d\n@line two\n", i*7919%60_000))
		}
	}
	src := File(writeFile(t, []byte(strings.Join(records, ""))))
	slices.Sort(records)
	var got strings.Builder
	if _, err := Sort(t.Context(), &got, []io.Reader{src}, Options{RecordLines: 2, Parallel: 2}); err != nil || got.String() != strings.Join(records, "") {
		t.Errorf("%v, or wrong output", err)
	}
}
