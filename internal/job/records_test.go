package job

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

// A savedRow is one row of a table, both as the file has it and as the order compares it.
type savedRow struct {
	cells       []string
	text, plain string
	amount      int
}

// quoteCells joins cells with separator. It quotes each cell that contains a byte of special, or
// every cell if special is empty.
func quoteCells(cells []string, separator, special string) string {
	quoted := slices.Clone(cells)
	for i, cell := range cells {
		if special == "" || strings.ContainsAny(cell, special) {
			quoted[i] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
	}
	return strings.Join(quoted, separator)
}

// The text that breaks ties and a key of several cells are each made by several code paths, which
// depend on whether keys are truncated, and on whether a run or a merge needs them.
func TestCSVTiesAreBrokenByTheMinimallyQuotedRow(t *testing.T) {
	words := []string{"", "7", "12345", "a, b", `"`, "x\ny", "\xC0\xC1", "\x00\x02", "a first cell that many rows share"}
	byAmount := func(a, b savedRow) int { return cmp.Compare(a.amount, b.amount) }
	byCells := func(from, to int) func(a, b savedRow) int {
		return func(a, b savedRow) int { return slices.Compare(a.cells[from:to], b.cells[from:to]) }
	}
	keys := []struct {
		spec    string
		compare func(a, b savedRow) int
	}{{"3,3n", byAmount}, {"2,2", byCells(1, 2)}, {"2", byCells(1, 4)}, {"1,2", byCells(0, 2)}}
	for seed := range 24 {
		s := awkward.New(uint64(seed))
		separator := awkward.Pick(s, ",", ";")
		special := awkward.Pick(s, "", separator+"\"\n")
		amounts := awkward.Pick(s, 2, 2000)
		rows := make([]savedRow, awkward.Pick(s, 200, 6000))
		var text []byte
		for i := range rows {
			r := &rows[i]
			r.amount = s.IntN(amounts)
			r.cells = []string{awkward.Pick(s, words...), awkward.Pick(s, words...), fmt.Sprint(r.amount), fmt.Sprint(s.IntN(10))}
			r.text, r.plain = quoteCells(r.cells, separator, special)+"\r\n", quoteCells(r.cells, ",", ",\"\n")
			text = append(text, r.text...)
		}

		key, direction := keys[seed%len(keys)], awkward.Pick(s, 1, -1)
		options := Options{CSV: true, Header: None, Footer: None, Separator: separator, Encoding: "utf-8", Keys: []Key{Field(key.spec)}}
		options.Memory = awkward.Pick[int64](s, 0, 64<<10)
		if direction < 0 {
			options.Ordering, options.Keys[0].Spec = "r", key.spec+"r"
		}
		slices.SortFunc(rows, func(a, b savedRow) int { return direction * cmp.Or(key.compare(a, b), cmp.Compare(a.plain, b.plain)) })
		var want []byte
		for _, r := range rows {
			want = append(want, r.text...)
		}
		if got, _ := mustSort(t, text, options); !bytes.Equal(got, want) {
			t.Errorf("seed %d: wrong output for %+v", seed, options)
		}
	}
}

func TestManyLinesAboveALogsFirstTimeStayWithItsFirstEntry(t *testing.T) {
	first := strings.Repeat("the same line of a banner \xC1\n", 20_000) + "2024-05-01 10:00:01 first\n"
	const later, earlier, tied = "2024-05-01 10:00:02 later\n", "2024-05-01 10:00:00 earlier\n", "2024-05-01 10:00:01 tied\n"
	for _, c := range []struct {
		options Options
		want    string
	}{
		{Options{}, earlier + first + tied + later},
		{Options{Memory: 64 << 10, Ordering: "r"}, later + first + tied + earlier},
		{Options{Unique: true}, earlier + first + tied + later},
		{Options{Top: 2}, earlier + first},
	} {
		c.options.Log = true
		var out bytes.Buffer
		stats, err := Sort(t.Context(), &out, readers([]byte(first+later), []byte(earlier+tied)), c.options)
		if err != nil || out.String() != c.want || stats.Lines != 4 {
			t.Errorf("%+v: %v, %d entries, and %d bytes of %d", c.options, err, stats.Lines, out.Len(), len(c.want))
		}
	}
}
