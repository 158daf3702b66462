package job

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A groupFormat writes records with a key g, a number r and some further text. Its reference files have
// the key in another place, where the format allows that.
type groupFormat struct {
	name                    string
	options                 Options
	group, rank             func(letters string) Key
	header, referenceHeader string
	record, reference       string // $g, $r and $x stand for g, r and the further text, and $t for a time that increases with r
}

func atField(n string) func(string) Key { return func(l string) Key { return Field(n + "," + n + l) } }

func named(name string) func(string) Key { return func(l string) Key { return Column(name + ":" + l) } }

var groupFormats = []groupFormat{
	{"lines", Options{Separator: ","}, atField("1"), atField("2"), "", "", "$g,$r,$x\n", "$g\n"},
	{"zero", Options{Separator: ",", ZeroTerminated: true}, atField("1"), atField("2"), "", "", "$g,$r,\n$x\x00", "$g\x00"},
	{"named", Options{Header: 1}, named("g"), named("r"), "g\tr\tx\n", "x\tg\n", "$g\t$r\t$x\n", "$x\t$g\n"},
	{"csv", Options{CSV: true, Header: 1, Footer: None}, named("g"), named("r"), "g,r,x\r\n", "x;g\n", "$g,$r,\"a,\n$x\"\r\n", "y;\"$g\"\n"},
	{"jsonl", Options{JSONL: true}, named(".g"), named(".r"), "", "", `{"g":"$g","r":$r,"x":"$x"}` + "\n", `{"x":1,"g":"$g"}` + "\n"},
	{"log", Options{Log: true}, named("g"), nil, "", "", "$t g=$g $x\n\tat $r\n", "$t INFO g=$g\n"},
}

// groupSpellings has, for some orderings, a function that writes a value in one of several equal ways.
var groupSpellings = map[string]func(value int, variant bool) string{
	"":  func(v int, _ bool) string { return fmt.Sprintf("k%06d", v) },
	"f": func(v int, b bool) string { return fmt.Sprintf(map[bool]string{true: "k%06d", false: "K%06d"}[b], v) },
	"n": func(v int, b bool) string { return fmt.Sprintf(map[bool]string{true: "%d", false: "%d.0"}[b], v) },
	"v": func(v int, b bool) string { return fmt.Sprintf(map[bool]string{true: "1.%d.0", false: "v1.%d"}[b], v) },
}

// A groupJob is a random job with the model that predicts its output.
type groupJob struct {
	randomJob
	model      groupModel
	header     string
	inputs     [][]modelRecord
	references [][]byte // the texts of the files of Except, and then of Intersect
}

// chooseOptions adds random options that choose records or change their order.
func (j *groupJob) chooseOptions() {
	o := &j.options
	*awkward.Pick(j.Source, new(bool), new(bool), &o.Unique, &o.Unique, &o.Count, &o.MostFrequent) = true
	*awkward.Pick(j.Source, new(bool), new(bool), new(bool), &o.KeepRepeated, &o.KeepSingle) = true
	o.KeepLast, o.Stable = j.OneIn(5), j.OneIn(3)
	o.InputOrder, o.Shuffle = j.OneIn(3), j.OneIn(4)
	o.Top = awkward.Pick[int64](j.Source, 0, 0, 0, 0, 0, 0, None, 1, 2, 3, 500)
	o.Except, o.Intersect = make([]io.Reader, awkward.Pick(j.Source, 0, 0, 0, 1, 2)), make([]io.Reader, awkward.Pick(j.Source, 0, 0, 0, 0, 1, 2))
	if o.Shuffle {
		o.Seed = fmt.Sprint("seed ", j.IntN(1000))
	}
}

// newGroupJob returns a job with valid options for one of groupFormats.
func newGroupJob(seed int) *groupJob {
	f := groupFormats[seed%len(groupFormats)]
	j := &groupJob{randomJob: randomJob{Source: awkward.New(uint64(seed))}, header: f.header}
	letter := awkward.Pick(j.Source, "", "f", "n", "v")
	direction, sign := "", 1
	if j.OneIn(3) {
		direction, sign = "r", -1
	}
	byGroup := func(a, b modelRecord) int { return sign * (a.group - b.group) }
	byBoth := func(a, b modelRecord) int { return cmp.Or(byGroup(a, b), a.rank-b.rank) }
	var reference string
	groupKey := []Key{f.group(letter + direction)}

	for valid := false; !valid; valid = j.options.validateGroups(sorting) == nil && j.options.validate() == nil {
		j.options, reference = f.options, f.reference
		j.model = groupModel{sameGroup: byGroup, keys: byGroup, hasLastResort: !f.options.Log}
		switch form := j.IntN(3); {
		case f.options.Log && form == 0:
			j.model.keys = func(a, b modelRecord) int { return a.rank - b.rank }
			j.model.sameGroup = func(a, b modelRecord) int { return strings.Compare(a.text, b.text) }
			reference = f.record
		case f.options.Log:
			j.options.GroupBy, j.model.keys = groupKey, byBoth
		case form == 0:
			j.options.Keys = groupKey
		case form == 1:
			j.options.GroupBy = groupKey
		default:
			j.options.GroupBy, j.options.Keys, j.model.keys = groupKey, []Key{f.rank("n")}, byBoth
		}
		j.chooseOptions()
	}

	groups := awkward.Pick(j.Source, 1, 5, 300, 20_000)
	records := func(layout string) (all []modelRecord) {
		for range awkward.Pick(j.Source, 0, 3, 200, 200, 6000) {
			r := modelRecord{group: j.IntN(groups), rank: j.IntN(4)}
			at := time.Date(2024, 5, 2, 10, 0, r.rank, 0, time.UTC).Format(time.RFC3339)
			r.text = strings.NewReplacer("$g", groupSpellings[letter](r.group, j.OneIn(2)), "$r", fmt.Sprint(r.rank),
				"$x", awkward.Pick(j.Source, "x", "é", strings.Repeat("long", 40)), "$t", at).Replace(layout)
			all = append(all, r)
		}
		return all
	}
	for range awkward.Pick(j.Source, 1, 1, 3) {
		j.inputs = append(j.inputs, records(f.record))
	}
	for i := range len(j.options.Except) + len(j.options.Intersect) {
		file := records(reference)
		j.references = append(j.references, textOf(f.referenceHeader, file))
		j.model.addReference(file, i < len(j.options.Except))
	}
	j.model.Options = j.options
	return j
}

func (m *groupModel) addReference(file []modelRecord, except bool) {
	if except {
		m.except = append(m.except, file)
	} else {
		m.intersect = append(m.intersect, file)
	}
}

func textOf(header string, records []modelRecord) []byte {
	text := []byte(header)
	for _, r := range records {
		text = append(text, r.text...)
	}
	return text
}

// check runs the job under a few random tunings, and compares its output with the model's.
func (j *groupJob) check(t *testing.T, run func(context.Context, io.Writer, []io.Reader, Options) (Stats, error)) {
	t.Helper()
	var texts [][]byte
	for _, records := range j.inputs {
		texts = append(texts, textOf(j.header, records))
	}
	want := j.header + j.model.output(slices.Concat(j.inputs...))
	for range 2 {
		options := j.tuned()
		if options.Seed != "" {
			options.RandomSalt = nil
		}
		references := j.sources(t, j.references)
		options.Except, options.Intersect = references[:len(options.Except)], references[len(options.Except):]
		got, err := viaFile(t, func(w io.Writer) (Stats, error) { return run(t.Context(), w, j.sources(t, texts), options) })
		if at := scan.SharedPrefix(got, []byte(want)); err != nil || string(got) != want {
			t.Fatalf("%+v: %v; at byte %d, got %.80q, want %.80q", options, err, at, got[at:], want[at:])
		}
	}
}

// checkSortAndMerge checks a sort, and then a merge of the same records if the options allow one.
func (j *groupJob) checkSortAndMerge(t *testing.T) {
	t.Helper()
	j.check(t, Sort)
	if j.options.validateGroups(merging) != nil {
		return
	}
	for _, records := range j.inputs {
		j.model.sort(records, !j.options.onePerGroup())
	}
	j.check(t, Merge)
}

func TestGroupOptionsAgreeWithAModelInEveryFormat(t *testing.T) {
	for seed := range 120 * *jobMultiplier {
		t.Run(fmt.Sprint(groupFormats[seed%len(groupFormats)].name, seed), func(t *testing.T) {
			t.Parallel()
			newGroupJob(seed).checkSortAndMerge(t)
		})
	}
}

// Only an input of a few megabytes makes the workers copy transformed lines into the arena themselves,
// or makes a hash set prefetch.
func TestGroupOptionsAgreeWithAModelOnLargeInput(t *testing.T) {
	byText := func(a, b modelRecord) int { return strings.Compare(a.text, b.text) }
	s := awkward.New(1)
	var records []modelRecord
	for i := range 60_000 {
		filler := strings.Repeat("x", 80)
		if i%25_000 == 1 { // longer than a chunk
			filler = strings.Repeat("y", 600_000)
		}
		records = append(records, modelRecord{text: fmt.Sprintln(s.IntN(100_000), filler)})
	}
	for name, options := range map[string]Options{
		"shuffle":     {Shuffle: true, Seed: "1"},
		"no repeats":  {Unique: true, InputOrder: true},
		"input order": {KeepLast: true, InputOrder: true},
		"except":      {Except: make([]io.Reader, 1)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			model := groupModel{Options: options, sameGroup: byText, keys: byText}
			if options.Except != nil {
				model.addReference(records[:20_000], true)
			}
			want := model.output(records)
			for _, options.Memory = range []int64{0, 8 << 20} {
				if options.Except != nil {
					options.Except = readers(textOf("", records[:20_000]))
				}
				got, stats := mustSort(t, textOf("", records), options)
				if string(got) != want || stats.Lines != int64(len(records)) {
					t.Errorf("in %d bytes: %d lines read, output differs at byte %d", options.Memory, stats.Lines, scan.SharedPrefix(got, []byte(want)))
				}
			}
		})
	}
}

func TestASampleOfEachGroupDoesNotDependOnWhetherAFileIsHashed(t *testing.T) {
	sample := func(memory int64) []byte {
		options := Options{GroupBy: []Key{Field("1.1,1.1")}, Top: 2, Shuffle: true, Seed: "1", Memory: memory, Except: readers([]byte("b\n"))}
		got, _ := mustSort(t, []byte("b1\nb2\na1\na2\nb3\na3\na4\na5\na6\nb4\na7\na8\n"), options)
		return got
	}
	if hashed, sorted := sample(0), sample(1); !bytes.Equal(hashed, sorted) {
		t.Errorf("%q with room for a hash set, but %q without", hashed, sorted)
	}
}

// newAwkwardGroupJob returns a job for awkward lines under a random order of GNU sort. Its model
// compares them with an order.Coder.
func newAwkwardGroupJob(t *testing.T, seed int) *groupJob {
	j := &groupJob{randomJob: randomJob{Source: awkward.New(uint64(seed))}}
	for valid := false; !valid; valid = j.options.validateGroups(sorting) == nil && j.options.validate() == nil {
		j.options = Options{}
		if o := j.Order(); !j.OneIn(4) && !o.Uses("R") && !strings.Contains(o.Letters, "r") { // the model's last resort always ascends
			j.options = Options{Ordering: o.Letters, Separator: o.Separator}
			for _, k := range o.Keys {
				j.options.Keys = append(j.options.Keys, Field(k))
			}
			n := j.IntN(len(o.Keys) + 1)
			j.options.GroupBy, j.options.Keys = j.options.Keys[:n], j.options.Keys[n:]
		}
		j.chooseOptions()
	}
	comparer := func(keys []Key) func(a, b modelRecord) int {
		o, err := NewOrder(Options{Keys: keys, Ordering: j.options.Ordering, Separator: j.options.Separator, Stable: true})
		if err != nil {
			t.Fatal(err)
		}
		coder := order.NewCoder(o)
		return func(a, b modelRecord) int {
			return coder.Compare([]byte(a.text[:len(a.text)-1]), []byte(b.text[:len(b.text)-1]))
		}
	}
	j.model = groupModel{Options: j.options, keys: comparer(slices.Concat(j.options.GroupBy, j.options.Keys)), hasLastResort: true}
	j.model.sameGroup = j.model.keys
	if len(j.options.GroupBy) > 0 {
		j.model.sameGroup = comparer(j.options.GroupBy)
	}

	pieces := j.Vocabulary()
	records := func() (all []modelRecord) {
		for line := range bytes.Lines(j.Text(pieces, awkward.Pick(j.Source, 0, 10, 300, 2000), '\n')) {
			all = append(all, modelRecord{text: string(line)})
		}
		return all
	}
	j.inputs = [][]modelRecord{records(), records()}
	for i := range len(j.options.Except) + len(j.options.Intersect) {
		file := records()
		j.references = append(j.references, textOf("", file))
		j.model.addReference(file, i < len(j.options.Except))
	}
	return j
}

func TestGroupOptionsAgreeWithAModelOnAwkwardLines(t *testing.T) {
	for seed := range 40 * *jobMultiplier {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			newAwkwardGroupJob(t, seed).checkSortAndMerge(t)
		})
	}
}
