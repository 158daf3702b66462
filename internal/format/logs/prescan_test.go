package logs

import (
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
)

// filler is more text than a sample holds. It is indented, so it belongs to the entry above.
var filler = strings.Repeat("  filler\n", 130_000)

func TestYearsAreCountedBackFromTheEnd(t *testing.T) {
	const dated = "2022-07-01 00:00:00 #1\n2023-07-01 00:00:00 #3\n2024-07-01 00:00:00 #6\n"
	twoNewYears := "Dec 30 10:00:00 #2\n" + filler + "Jun  2 10:00:00 #3\nDec 30 10:00:00 #4\nJan  2 10:00:00 #5\n"
	checkAll(t, []example{
		{name: "over two New Years", logs: []string{twoNewYears, "2022-07-01 00:00:00 #1\n2024-07-01 00:00:00 #6\n"}},
		{name: "each by its file", logs: []string{"Jun  1 10:00:00 #5\n", "May  1 10:00:00 #4\n", "May  1 10:00:00 #2\n", dated}, testJob: testJob{modified: []string{"2024-06-01", "2024-05-02", "2024-04-01"}}},
		{name: "a late entry", logs: oneLog("Dec 31 23:59:58 #1", "Jan  1 00:00:01 #3", "Dec 31 23:59:59 #2", "Jan  1 00:00:02 #4")},
		{name: "a late last entry", logs: []string{"Jan  1 00:00:01 #3\nDec 31 23:59:59 #1\n", "2024-01-01 00:00:00 #2\n"}, testJob: testJob{modified: []string{"2024-01-01"}}},
		{name: "a long pause", logs: oneLog("Jan  5 10:00:00 #1", "Nov  3 10:00:00 #2")},
		{name: "a pause of nearly a year", logs: oneLog("Dec 30 10:00:00 #1", "Jan  2 10:00:00 #2", "Dec 30 10:00:00 #3", "Jan  2 10:00:00 #4")},
		{name: "shuffled", logs: []string{strings.Repeat("Nov  1 10:00:00\nFeb  1 10:00:00\n", 100)}, wantMessage: "error: the times have no year, and go back by more than half a year 100 times"},
		{name: "shuffled a little", logs: oneLog("Dec  9 10:00:00 #3", "Dec  8 10:00:00 #2", "Dec 10 10:00:00 #4", "Dec  7 10:00:00 #1", "Feb  2 10:00:00 #6", "Feb  1 10:00:00 #5"), wantMessage: "far from in order"},
		{name: "newest first", logs: []string{"Jan  1 10:00:01 #5\nJan  1 10:00:00 #4\nDec 30 10:00:00 #2\nDec 29 10:00:00 #1\n", "2023-12-31 00:00:00 #3\n"}},
		{name: "newest first, or shuffled", logs: oneLog("Mar 11 10:00:00 #4", "Feb 26 10:00:00 #3", "Nov 18 10:00:00 #2", "Oct 25 10:00:00 #1"), wantMessage: "though there are few"},
		{name: "a stray", logs: []string{"Mar 21 12:01:00 #1\nJan  1 00:00:05 #2\nJan  1 00:00:06 #3\nMar 21 12:01:10 #5\n", "Mar 21 12:01:05 #4\n"}, wantMessage: `line 2: "Jan  1 00:00:05" is far from`},
		{name: "a stray that looks like a New Year", logs: []string{"Oct 21 12:01:00 #2\n" + filler + "Jan  1 00:00:05 #3\nNov 21 12:00:00 #4\n", "2023-10-21 12:00:00 #1\n2023-12-01 12:00:00 #5\n"}, wantMessage: "is far from"},
		{name: "strays at two restarts", logs: oneLog("Jan  1 00:00:05 #1", "Oct 21 12:00:00 #2", "Jan  1 00:00:05 #3", "Oct 21 12:10:00 #4", "Jan  1 00:00:05 #5", "Oct 21 12:20:00 #6"), wantMessage: "line 3: "},
		{name: "a stray with the firmware's date", logs: []string{"Oct 21 12:01:00 #2\nMar 15 08:00:00 #3\nOct 21 12:02:00 #4\n", "Oct 21 12:00:00 #1\n"}, wantMessage: "is far from"},
		{name: "a stray at the end", logs: []string{"May 31 12:00:00 #1\nMay 31 12:01:00 #2\nJan  1 00:00:05 #3\n", "May 31 12:02:00 #4\n"}, wantMessage: "is far from"},
		{name: "a stray, newest first", logs: oneLog("Oct 21 12:03:00 #5", "Oct 21 12:02:00 #3", "Jan  1 00:00:05 #4", "Oct 21 12:01:00 #2", "Oct 21 12:00:00 #1"), wantMessage: "is far from"},
		{name: "an entry a month", logs: oneLog("Nov  1 00:00:00 #1", "Dec  1 00:00:00 #2", "Jan  1 00:00:00 #3", "Feb  1 00:00:00 #4")},
		{name: "a short step back", logs: oneLog("May  5 10:00:00 #2", "Jan  3 10:00:00 #1")},
		{name: "summer time", logs: []string{"May  2 12:00:01 #2\n", "2024-05-02T10:00:00Z #1\n2024-05-02T10:00:02Z #3\n"}, testJob: testJob{zone: "Europe/Berlin"}},
		{name: "a leap day in another year", logs: oneLog("Mar  1 00:00:00 #2", "Feb 29 10:00:00 #1"), testJob: testJob{modified: []string{"2023-06-01"}}, wantMessage: "does not exist in 2023"},
		{name: "a copy", logs: []string{"May  2 10:00:00 #2\n", "2024-05-02 10:00:01 #1\n"}, testJob: testJob{modified: []string{"2026-12-01"}}, wantMessage: "is assumed to end in 2026, but its dates overlap those of b in 2024"},
	})
}

func TestYearsOfAPipeAreCountedBackFromToday(t *testing.T) {
	ago := func(days int, layout, mark string) string {
		return today.AddDate(0, 0, -days).Format(layout) + " " + mark + "\n"
	}
	var long string // an entry every fifty days, for well over a year
	for days := 500; days > 0; days -= 50 {
		long += ago(days, time.Stamp, "x") + filler[:len(filler)/5]
	}
	dated := ago(475, time.DateTime, "dated")

	entries, messages := testJob{pipes: true}.run(t, long, dated)
	if len(entries) != 11 || entries[1] != dated || messages != "" {
		t.Errorf("in a sort: %d entries, the second %.30q; messages %q", len(entries), entries[1], messages)
	}
	if _, messages := (testJob{pipes: true, merging: true}).run(t, strings.Repeat(long[:strings.IndexByte(long, '\n')+1], 200)+long); !strings.Contains(messages, "would be in the future") {
		t.Errorf("in a merge: messages %q", messages)
	}
}

var dateOrders = []example{
	{name: "settled far down", logs: oneLog("01/02/2024 10:00:00 #2", filler+"02/01/2024 10:00:00 #1", "13/02/2024 10:00:00 #3")},
	{name: "settled far down a pipe", logs: oneLog("01/02/2024 10:00:00 #1", filler+"02/01/2024 10:00:00 #2", "02/13/2024 10:00:00 #3"), testJob: testJob{pipes: true}},
	{name: "by each input", logs: []string{"13/01/2024 10:00:00 #1\n01/03/2024 10:00:00 #4\n", "01/14/2024 10:00:00 #2\n02/03/2024 10:00:00 #3\n"}},
	{name: "by a later input", logs: []string{"01/02/2024 10:00:00 #3\n02/01/2024 10:00:00 #1\n", "13/01/2024 10:00:00 #2\n"}},
	{name: "by the option", logs: oneLog("01/02/2024 10:00:00 #1", "02/01/2024 10:00:00 #2"), testJob: testJob{dateOrder: "mdy"}},
	{name: "without a year", logs: oneLog("01/02 10:00:00 #3", "02/01 10:00:00 #1", "13/01 10:00:00 #2")},
	{name: "by being in sequence", logs: oneLog("10/03/2024 10:00:00 #1", "11/03/2024 10:00:00 #2", "12/03/2024 10:00:00 #3", "01/04/2024 10:00:00 #4", "01/04/2024 11:00:00 #5", "02/04/2024 10:00:00 #6")},
	{name: "in sequence, but too few", logs: oneLog("11/03/2024 10:00:00", "12/03/2024 10:00:00", "01/04/2024 10:00:00"), wantMessage: "error: line 1"},
	{name: "irrelevant", logs: []string{"17/06/10 09:00:00 #3\n17/06/09 20:10:40 #1\n", "17/06/09 20:10:41 #2\n"}},
	{name: "irrelevant in a pipe", logs: oneLog("17/06/10 09:00:00 #2", "17/06/09 20:10:40 #1"), testJob: testJob{pipes: true}},
	{name: "ambiguous", logs: oneLog("01/02/2024 10:00:00", "02/01/2024 10:00:00"), wantMessage: "error: line 1: \"01/02/2024 10:00:00\" could be dmy or mdy"},
	{name: "ambiguous beside another form", logs: []string{"01/02/2024 10:00:00\n", "2024-01-15 10:00:00\n"}, wantMessage: "error: line 1"},
	{name: "ambiguous between pipes", logs: []string{"01/02/2024 10:00:00\n", "02/01/2024 10:00:00\n"}, testJob: testJob{pipes: true}, wantMessage: "error: line 1"},
	{name: "contradicted", logs: oneLog("13/01/2024 10:00:00", "01/13/2024 10:00:00"), wantMessage: "error: line 2: \"01/13/2024 10:00:00\" can only be mdy"},
	{name: "against the option", logs: oneLog("13/01/2024 10:00:00"), testJob: testJob{dateOrder: "mdy"}, wantMessage: "error: line 1"},
}

func TestTheOrderOfDatesIsNeverGuessed(t *testing.T) { checkAll(t, dateOrders) }

func TestAFileThatIsTruncatedBeforeThePrescanKeepsItsYear(t *testing.T) {
	var job formattest.Job
	in := job.Input("log", strings.Repeat("May  2 10:00:00 message\n", 1000))
	in.Modified = time.Date(2024, time.June, 1, 0, 0, 0, 0, time.UTC)
	in.Reread = func() (*format.Input, error) { return job.Input("log", ""), nil }
	if _, err := formattest.Read(in, testJob{debug: true}.format(t)); err != nil || !strings.Contains(job.Warnings, "from 2024") {
		t.Errorf("got %v, with the messages %q", err, job.Warnings)
	}
}
