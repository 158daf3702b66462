package cluster

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/job"
)

var tables = flag.Int("tables", 4, "how many random tables to cut into slices")

// rows returns a table of about the given size, whose second column has values picked from cells.
func rows(kilobytes int, cells ...string) string {
	return lines(5*kilobytes, func(s awkward.Source, _ int) string {
		row := fmt.Sprintf("%d,%s,", s.IntN(1000), awkward.Pick(s, cells...))
		return row + strings.Repeat("x", max(199-len(row), 0)) + "\n"
	})
}

func inUTF16(text string) string {
	var raw []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
		raw = append(raw, byte(unit), byte(unit>>8))
	}
	return string(raw)
}

func (r *testJob) sortsRun() (n int) {
	return len(slices.DeleteFunc(slices.Clone(r.ran), func(name string) bool { return !strings.HasPrefix(name, sortWave) }))
}

func TestOneLargeInputIsCutIntoSlices(t *testing.T) {
	const head = "id,value,rest\n"
	quoted := rows(600, "tea", "\"two\nlines\"", "\"1,x,y\n2,\"\"z\"\",\n\"", "caf\u00e9 \u0a0a")
	plain := rows(300, "1", "20")
	hugeCell := "7,\"" + strings.Repeat("8,looks,like a row\n", 12_000) + "\",x\n"
	notes := strings.Repeat("a note that is not a row, nor JSON\n", 6000)
	json := lines(3000, func(s awkward.Source, _ int) string { return fmt.Sprintf("[%d,%200d]\n", s.IntN(99), 1) })
	byText := job.Options{CSV: true, Keys: keys("value"), Stable: true}
	byNumber := job.Options{CSV: true, Keys: keys("value:n")}
	withFooter := func(o job.Options, records int, prefix string) job.Options {
		o.Footer, o.FooterPrefix = records, prefix
		return o
	}
	for name, c := range map[string]struct {
		options job.Options
		input   string
		again   bool // a cut is wrong, so some sort task must run again
	}{
		"quotes":            {byText, "\uFEFF" + head + quoted + ",,\n" + quoted[:len(quoted)-1], false},
		"UTF-16":            {byText, inUTF16(head + quoted), false},
		"BGZF":              {byText, compressed(t, "bgzip", head+strings.ReplaceAll(noise(30_000), " ", ",\"\n\",")), false},
		"footer":            {withFooter(byNumber, 2, ""), head + plain + plain + "sum,many\n\"open,\n\n", false},
		"footer of lines":   {withFooter(job.Options{}, 1, "#"), plain + "\n" + plain + "1\n\n# end\n0\n", false},
		"mark shown late":   {byNumber, head + plain + rows(300, "1.5", "3"), false},
		"code page late":    {byText, head + plain + rows(300, "caf\xe9", "tea"), false},
		"huge cell":         {byText, head + plain + hugeCell + plain, true},
		"mark shown once":   {byNumber, head + plain + "1,\"1,5\",x\n" + plain + rows(100, "1.234", "3"), true},
		"page shown once":   {byText, head + plain + "1,caf\xe9,x\n" + plain + "2,\xc3\xa9,x\n", true},
		"long footer":       {withFooter(byNumber, 6000, ""), head + plain + plain + notes, true},
		"long JSON footer":  {withFooter(job.Options{JSONL: true}, 0, "a note"), json + notes, true},
		"long blank ending": {withFooter(job.Options{}, 1, ""), plain + strings.Repeat(strings.Repeat(" ", 99)+"\n", 2000), true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newTestJob(t, c.options, c.input)
			if figures := r.expectSame(); figures.SortTasks < 4 || r.sortsRun() > figures.SortTasks != c.again {
				t.Errorf("%+v, and these ran: %v", figures, r.ran)
			}
		})
	}
}

func TestASliceFailsWhereOneMachineDoes(t *testing.T) {
	t.Parallel()
	plain := "id,value,rest\n" + rows(300, "1", "20")
	below := rows(200, "3")
	options := job.Options{CSV: true, Keys: keys("value:n")}
	for want, input := range map[string]string{
		"unclosed quote":              plain + "1,\"2,x\n" + below,
		"decimal mark that is in use": plain + "1,1.5,x\n" + below + "1,\"1,5\",x\n",
		"a byte that is not UTF-8":    plain + "1,2,\u00e9\n" + below + "1,2,\xe9\n",
		"seven":                       plain + "1,seven,x\n" + below + "1,eight,x\n",
	} {
		newTestJob(t, options, input).expectError(want)
	}
}

func TestOnlyTheLastSliceWarnsOfAFooter(t *testing.T) {
	t.Parallel()
	r := newTestJob(t, job.Options{CSV: true, Keys: keys("id:b")}, "id,value,rest\n"+rows(600, "1", "20")+"Total,31500,\n")
	r.expectSame()
	if len(r.warnings) != 1 || !strings.Contains(r.warnings[0], "--footer=1") {
		t.Errorf("warnings: %q", r.warnings)
	}
}

// randomTable returns a table with passages that mislead the search for cuts.
func randomTable(s awkward.Source) string {
	var table strings.Builder
	table.WriteString("id,value,rest\n")
	for table.Len() < 500<<10 {
		if s.OneIn(6) {
			fmt.Fprintf(&table, "1,\"%s\",x\n", strings.Repeat(awkward.Pick(s, "2,3,4\n", "\n", "\"\",\n", "#,\\\n"), s.IntN(20_000)))
		}
		table.WriteString(rows(1+s.IntN(40), "a", awkward.Pick(s, "\"\n\"", "\",\"", "5\" wide", "\"b\"c", "\"\r\n#\n\"", "\\\n", "\u00e9")))
	}
	return table.String()
}

func TestRandomTablesComeOutAsOnOneMachine(t *testing.T) {
	for seed := range *tables {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s := awkward.New(uint64(seed))
			options := job.Options{
				CSV: true, Keys: keys("value"), Stable: true, Header: 1, Separator: ",", Quoting: awkward.Pick(s, "", "rfc4180", "backslash", "none"),
				Footer: awkward.Pick(s, 0, 0, 1, s.IntN(1000)), FooterPrefix: awkward.Pick(s, "", "", "#", "99"),
			}
			inputs := []string{randomTable(s), randomTable(s)}[:1+s.IntN(2)]
			if s.OneIn(3) { // in TSV, unpaired quotes are ordinary text
				options.Separator = "\t"
				for i := range inputs {
					inputs[i] = strings.ReplaceAll(inputs[i], ",", "\t")
				}
			}
			r := newTestJob(t, options, inputs...)
			r.config.Tasks = 2 + s.IntN(10)
			r.expectSame()
		})
	}
}
