package job

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

func TestAWindowKeepsExactlyItsEntries(t *testing.T) {
	start := time.Date(2023, 12, 12, 0, 0, 0, 0, time.UTC)
	for seed := range uint64(24) {
		s := awkward.New(seed)
		merges := seed%3 != 0
		options := Options{
			Log: true, Decompress: true, TimeZone: "UTC", Ordering: awkward.Pick(s, "", "", "r"),
			Warn: func(err error) { t.Errorf("seed %d: %v", seed, err) },
		}
		// The log is large enough for a binary search, and has a New Year near its middle.
		log := s.Log(start, awkward.Pick(s, 30, 14_000, 14_000))
		since, until := log[s.IntN(len(log))].Time, log[s.IntN(len(log))].Time
		if until.Before(since) {
			since, until = until, since
		}
		if !s.OneIn(5) {
			options.Since = since.Format(time.RFC3339Nano)
		}
		if !s.OneIn(5) {
			options.Until = until.Format(time.RFC3339Nano)
		}
		modified := log[len(log)-1].Time
		do := Sort
		if merges {
			do, log = Merge, expectedEntries(log, Options{Ordering: options.Ordering})
		}
		src := saveLog(t, s, log, modified)
		want := slices.DeleteFunc(log, func(e awkward.Entry) bool {
			return options.Since != "" && e.Time.Before(since) || options.Until != "" && !e.Time.Before(until)
		})
		var got strings.Builder
		if _, err := do(t.Context(), &got, []io.Reader{src}, options); err != nil || got.String() != awkward.LogText(expectedEntries(want, options)) {
			t.Errorf("seed %d, %+v: %v, or wrong output", seed, options, err)
		}
	}
}

// secondsLog returns the lines of a log with an entry for each of 40,000 seconds from 10:00.
func secondsLog(layout string) (lines []string) {
	for i := range 40_000 {
		lines = append(lines, time.Date(2024, 5, 2, 10, 0, i, 0, time.UTC).Format(layout)+" the kiln is heating up as it should\n")
	}
	return lines
}

// mergeWindow merges a file of lines with the window from 15:00 to 15:01, which starts at line 18,001 of a secondsLog.
func mergeWindow(t *testing.T, lines []string) (output, warnings string) {
	return mergeFile(t, lines, Options{Since: "2024-05-02 15:00", Until: "+1m"})
}

func mergeFile(t *testing.T, lines []string, options Options) (output, warnings string) {
	path, modified := filepath.Join(t.TempDir(), "log"), time.Date(2024, 5, 3, 0, 0, 0, 0, time.UTC)
	if err := os.WriteFile(path, []byte(strings.Join(lines, "")), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Chtimes(path, modified, modified); err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	options.Log, options.Warn = true, func(err error) { warnings += fmt.Sprintln(err) }
	if _, err := Merge(t.Context(), &got, []io.Reader{File(path)}, options); err != nil {
		t.Fatal(err)
	}
	return got.String(), warnings
}

func TestAMergeReadsOnlyNearItsWindow(t *testing.T) {
	const foreign = "[02/May/2024:10:00:00] this line draws a warning if it is read\n"
	for _, layout := range []string{time.DateTime, time.Stamp} {
		lines := secondsLog(layout)
		want := strings.Join(lines[18_000:18_060], "")
		lines[9000], lines[30_000] = foreign, foreign
		if got, warnings := mergeWindow(t, lines); got != want || warnings != "" {
			t.Errorf("%s: got %.200q, with the warnings %q", layout, got, warnings)
		}
		lines[17_990] = foreign
		if _, warnings := mergeWindow(t, lines); !strings.Contains(warnings, "line 17991:") {
			t.Errorf("%s: got the warnings %q, want one for line 17991", layout, warnings)
		}
	}
}

func TestAMergeFindsItsWindowInALogThatIsOutOfOrder(t *testing.T) {
	for name, disorder := range map[string]func(lines []string) []string{
		"two logs joined": func(lines []string) []string { return slices.Concat(lines[25_000:], lines[:25_000]) },
		"newest first":    func(lines []string) []string { slices.Reverse(lines); return lines },
		"late entries": func(lines []string) []string {
			lines[18_059], lines[18_200] = lines[18_200], lines[18_059]
			lines[18_000], lines[17_900] = lines[17_900], lines[18_000]
			return lines
		},
	} {
		lines := secondsLog(time.DateTime)
		want := slices.Clone(lines[18_000:18_060])
		got, warnings := mergeWindow(t, disorder(lines))
		if !slices.Equal(slices.Sorted(strings.Lines(got)), want) || !strings.Contains(warnings, "out of order") {
			t.Errorf("%s: got %.200q, with the warnings %q", name, got, warnings)
		}
	}
}

func TestEntriesFromAnUnsetClockDoNotMisleadAMerge(t *testing.T) {
	strays := slices.Repeat([]string{"Jan  1 00:00:05 x\n"}, 1500)
	for _, at := range []int{15_000, 18_030, 18_150, 18_400, 18_700} {
		lines := slices.Insert(secondsLog(time.Stamp), at, strays...)
		want := strings.Join(secondsLog(time.Stamp)[18_000:18_060], "")
		if at == 18_030 {
			want = strings.Join(lines[18_000:18_060+len(strays)], "")
		}
		if got, _ := mergeWindow(t, lines); got != want {
			t.Errorf("with strays from line %d: got %.200q", at, got)
		}
	}
}

func TestAMergeReadsOnWhereItsWindowMayRecur(t *testing.T) {
	yearless := secondsLog(time.Stamp)
	for i := range 20_000 {
		yearless[i] = strings.Replace(yearless[i], "May  2", "Mar  2", 1)
	}
	repeatedHour := secondsLog(time.DateTime)[:3600]
	for i, line := range repeatedHour {
		repeatedHour[i] = strings.Replace(line, "05-02 10:", "10-27 02:", 1) + strings.Repeat(" x\n", 100)
	}
	for name, c := range map[string]struct {
		lines   []string
		options Options
		want    int
	}{
		"months out of order":     {slices.Concat(yearless[20_000:], yearless[:20_000]), Options{Since: "2024-03-02 11:00", Until: "+1m"}, 60},
		"summer time ends":        {slices.Concat(repeatedHour, repeatedHour), Options{Since: "2024-10-27 02:10", Until: "+1m", TimeZone: "Europe/Berlin"}, 120},
		"a record without a time": {append(secondsLog(time.DateTime), "the kiln\n"), Options{Until: "2024-05-02 10:01", RecordLines: 1, Missing: "last"}, 61},
	} {
		if got, _ := mergeFile(t, c.lines, c.options); strings.Count(got, "the kiln") != c.want {
			t.Errorf("%s: got %d entries, want %d", name, strings.Count(got, "the kiln"), c.want)
		}
	}
}

func TestAMergeThatSkipsIntoAnEntryGivesNoWarning(t *testing.T) {
	lines := secondsLog("commit f\nAuthor: Ann\n" + strings.Repeat("Note\n", 9) + "Date: " + time.DateTime + "\n\n")[:20_000]
	if got, warnings := mergeWindow(t, lines); got != strings.Join(lines[18_000:18_060], "") || warnings != "" {
		t.Errorf("got %.200q, with the warnings %q", got, warnings)
	}
}

func TestAMergeDoesNotWaitForAPipeThatIsPastItsWindow(t *testing.T) {
	t.Parallel()
	pipe, writer := io.Pipe()
	defer writer.Close()
	go io.WriteString(writer, "2024-05-02 10:00:00 a\n x\n2024-05-02 10:00:01 b\n2024-05-02 10:00:02 c\n")
	var got strings.Builder
	_, err := Merge(t.Context(), &got, []io.Reader{pipe}, Options{Log: true, Until: "2024-05-02 10:00:01"})
	if err != nil || got.String() != "2024-05-02 10:00:00 a\n x\n" {
		t.Errorf("got %q, %v", &got, err)
	}
}
