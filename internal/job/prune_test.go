package job

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

// Workers parse some chunks on a wrong guess about where a row starts, or about the order of day and
// month. What they read there must not make the Pruner drop a real row.
func TestOnlyRowsThatWereParsedCorrectlyDisplaceOthers(t *testing.T) {
	const header, groups, rows = "id,day,note\n", 50, 30_000
	for name, options := range map[string]Options{
		"CSV":   {CSV: true, Quoting: "rfc4180"},
		"lines": {Header: 1, Separator: ","},
	} {
		s := awkward.New(1)
		text := []byte(header)
		latestDays, latestRows := make([]time.Time, groups), make([]string, groups)
		for i := range rows {
			id, day := s.IntN(groups), time.Date(2020, time.Month(1+s.IntN(12)), 1+s.IntN(12), 0, 0, 0, 0, time.UTC)
			if i == rows-1 { // only this date shows that the day comes first
				day = time.Date(2019, 1, 13, 0, 0, 0, 0, time.UTC)
			}
			note := fmt.Sprint(i)
			if options.CSV && s.OneIn(16) { // the lines of this cell look like later rows
				note += strings.Repeat(fmt.Sprintf("\n%d,01/01/2030,x", id), s.IntN(200))
			}
			row := fmt.Sprintf("%d,%s,\"%s\"\n", id, day.Format("02/01/2006"), note)
			text = append(text, row...)
			if day.After(latestDays[id]) {
				latestDays[id], latestRows[id] = day, row
			}
		}

		options.GroupBy, options.Keys, options.Unique, options.Parallel = []Key{Column("id:n")}, []Key{Column("day:tr")}, true, 4
		for _, src := range []io.Reader{bytes.NewReader(text), File(writeFile(t, text))} {
			var got strings.Builder
			stats, err := Sort(t.Context(), &got, []io.Reader{src}, options)
			if want := header + strings.Join(latestRows, ""); err != nil || got.String() != want {
				t.Errorf("%s from %T: %v; got %.200q, want %.200q", name, src, err, &got, want)
			}
			if stats.Lines != rows || stats.Bytes < int64(len(text)-len(header)) || stats.Sort.Comparisons > rows {
				t.Errorf("%s from %T: want all rows counted, but few of them sorted; got %+v", name, src, stats)
			}
		}
	}
}
