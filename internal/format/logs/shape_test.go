package logs

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// A shapedLog is a kind of log whose entries have several lines. In entry, %[1]d is the entry's number,
// %[2]s its time, and %[3]s a time some minutes later, which is after the next entry's.
type shapedLog struct{ name, timeLayout, entry string }

const unixLayout = "unix"

var shapedLogs = []shapedLog{
	{"git log", time.UnixDate, "commit 4f2a9c%[1]d\nAuthor: Ann <ann@example.org>\nDate:   %[2]s\n\n    Fix it\n    Date: %[3]s\n\n"},
	{"git log in colour", time.UnixDate, "\x1b[33mcommit 4f2a9c%[1]d\x1b[m\nAuthor: Ann\nDate:   %[2]s\n\n    Fix it\n\n"},
	{"git log --graph", time.DateTime, "* commit 4f2a9c%[1]d\n| Author: Ann\n| Date:   %[2]s\n|\n|     Fix it\n|\n"},
	{"git log --format=fuller", time.DateTime, "commit 4f2a9c%[1]d\nAuthor: Ann\nAuthorDate: %[2]s\nCommit: Bo\nCommitDate: %[3]s\n\n    Fix it\n\n"},
	{"git log --format=raw", unixLayout, "commit 4f2a9c%[1]d\ntree 77e1\nauthor Ann%[1]c <a> %[2]s +0100\ncommitter Bo <b> %[3]s +0100\n\n    Fix it\n\n"},
	{"git log -p", time.DateTime, "commit 4f2a9c%[1]d\nDate:   %[2]s\n\ndiff --git a b\n" + strings.Repeat("+2031-01-01 00:00:00 a test\n", 9) + "\n"},
	{"fish", unixLayout, "- cmd: make %[1]d\n  when: %[2]s\n  paths:\n    - Makefile\n"},
	{"bash", unixLayout, "#%[2]s\nmake %[1]d\n"},
	{"a command above its time", unixLayout, "make%[1]c\n# %[2]s\n"},
	{"the journal's export", unixLayout, "__CURSOR=s=7a3f;i=%[1]d\n__REALTIME_TIMESTAMP=%[2]s000000\n_PID=1\nMESSAGE=time=%[2]s level=info\n\n"},
	{"apt", time.DateTime, "Start-Date: %[2]s\nCommandline: apt-get install clay%[1]d\nEnd-Date: %[3]s\n\n"},
	{"a job's start and end", time.DateTime, "Backup started %[2]s\n%[1]d files\nBackup ended %[3]s\n"},
	{"MySQL", unixLayout, "# Time: %[2]s\n# User@Host: app Id: %[1]d\nSET timestamp=%[3]s;\nselect 1;\n"},
	{"mysqlbinlog", "060102 15:04:05", "# at %[1]d\n#%[2]s server id 1\nBEGIN\n"},
	{"ModSecurity", "02/Jan/2006:15:04:05", "--1c9e4b%[1]d-A--\n[%[2]s] Zk9\n--1c9e4b%[1]d-B--\nGET /\n\n--1c9e4b%[1]d-Z--\n\n"},
	{"a changelog", time.RFC1123Z, "kiln (1.%[1]d) unstable; urgency=low\n\n  * Fix it.\n\n -- Ann <a>  %[2]s\n\n"},
	{"a changelog with new names", time.RFC1123Z, "kiln%[1]c (1.0) unstable; urgency=low\n\n  * Fix it.\n\n -- Ann%[1]c <a>  %[2]s\n\n"},
	{"ausearch", unixLayout, "----\ntype=CWD msg=audit(%[2]s.100:%[1]d): cwd=/\ntype=SYSCALL msg=audit(%[2]s.100:%[1]d): pid=1\n"},
	{"a rule of dashes", time.DateTime, strings.Repeat("-", 72) + "\nrevno: %[1]d\ntimestamp: %[2]s\nmessage:\n  Fix it\n"},
	{"PowerShell", time.DateTime, "Id                 : %[1]d\nStartExecutionTime : %[2]s\nEndExecutionTime   : %[3]s\n\n"},
	{"titles", time.DateTime, "Title%[1]c of a note\n%[2]s\ntext\n\n"},
	{"CRLF", time.DateTime, "Event %[1]d\r\nDate: %[2]s\r\ntext\r\n\r\n"},
}

func (l shapedLog) entries(count int) (entries []string) {
	format := func(t time.Time) string {
		if l.timeLayout == unixLayout {
			return fmt.Sprint(t.Unix())
		}
		return t.Format(l.timeLayout)
	}
	for i := range count {
		at := time.Date(2024, time.May, 2, 10, i, 0, 0, time.UTC)
		// The last verb uses up the arguments that the entry has no use for.
		entries = append(entries, fmt.Sprintf(l.entry+"%.0[3]s", 'a'+i%26, format(at), format(at.Add(150*time.Second))))
	}
	return entries
}

func TestEntriesThatRepeatAShapeStayWhole(t *testing.T) {
	for _, l := range shapedLogs {
		for _, count := range []int{1, 3, 500} { // 500 are more than a sample holds
			want := l.entries(count)
			newestFirst := slices.Clone(want)
			slices.Reverse(newestFirst)
			for _, job := range []testJob{{}, {pipes: true}} {
				for _, input := range [][]string{want, newestFirst} {
					got, messages := job.run(t, strings.Join(input, ""))
					if count > 1 && (!slices.Equal(got, want) || messages != "") || strings.Join(got, "") != strings.Join(want, "") {
						t.Errorf("%s, %d entries, %+v: got %.300q, with the messages %q", l.name, count, job, got[:min(len(got), 3)], messages)
					}
				}
			}
		}
	}
}

// A log that has been cut at any line, as by head or tail, must keep its other entries whole or draw a warning.
func TestALogThatIsCutIsNeverSilentlyWrong(t *testing.T) {
	ordinary := []shapedLog{
		{"two lines", time.DateTime, "%[2]s Kiln run\nINFO: step %[1]d\n"},
		{"traces", time.DateTime, "ERROR %[2]s failed\n\nTraceback:\n  at %[1]d\nValueError\n"},
	}
	// The others have no blank line or indentation to show on which side of the time the cut lines belong.
	withSigns := slices.DeleteFunc(slices.Clone(shapedLogs), func(l shapedLog) bool {
		return !slices.Contains([]string{"git log", "git log --format=fuller", "fish", "bash", "apt", "MySQL", "a changelog", "PowerShell", "CRLF"}, l.name)
	})
	for _, l := range slices.Concat(withSigns, ordinary) {
		for _, count := range []int{12, 250} {
			entries := l.entries(count)
			whole, first, last := entries[2:count-2], entries[0], entries[count-1]
			text := strings.Join(entries[1:count-1], "")
			var cuts []string
			for at := range len(first) - 1 {
				if first[at] == '\n' {
					cuts = append(cuts, first[at+1:]+text+last)
				}
				if last[min(at, len(last)-1)] == '\n' {
					cuts = append(cuts, first+text+last[:at+1])
				}
			}
			for _, cut := range cuts {
				got, messages := testJob{}.run(t, cut)
				isMissing := func(entry string) bool { return !slices.Contains(got, entry) }
				if slices.ContainsFunc(whole, isMissing) && messages == "" || messages != "" && slices.Contains(ordinary, l) {
					t.Errorf("%s, %d entries, from %.30q to %q: got %.200q, with the messages %q", l.name, count, cut, cut[len(cut)-20:], got[2], messages)
				}
			}
		}
	}
}

func TestShapesAndTheirWarnings(t *testing.T) {
	commit := func(n int) string { return fmt.Sprintf("commit #%d\nDate: 2024-05-02 10:00:%02[1]d\n", n) }
	var commits []string
	for n := 1; n <= 20; n++ {
		commits = append(commits, commit(n))
	}
	header := "#Software: Kiln\n#Date: 2024-05-02 10:00:00\n#Fields: date time\n"
	checkAll(t, []example{
		{name: "an entry without a time", logs: oneLog(append(commits, "commit", "", commit(21))...), wantMessage: "line 61: an entry seems to start here"},
		{name: "a time without its first line", logs: oneLog(append(commits, "Date: 2024-05-02 11:00:00 #21")...), wantMessage: "line 61: this time lacks the lines"},
		{name: "another log appended", logs: oneLog(append(commits, "2024-05-02 11:00:00 x")...), wantMessage: "stay with the entry above"},
		{name: "a banner", logs: oneLog("Kiln 1.2", "2024-05-02 10:00:02 #2", "Kiln is hot", "2024-05-02 10:00:01 #1", "2024-05-02 10:00:03 #3")},
		{name: "levels above messages", logs: oneLog("INFO: 2024-05-02 10:00:02", "#2", "WARN: 2024-05-02 10:00:01", "#1")},
		{name: "two senders", logs: oneLog("From ann@a.org 2024-05-02 10:00:02", " #2", "From bo@a.org 2024-05-02 10:00:01", " #1", "From ann@a.org 2024-05-02 10:00:03", " #3")},
		{name: "two users", logs: oneLog("ann 2024-05-02 10:00:02", " #2", "bo 2024-05-02 10:00:01", " #1", "ann 2024-05-02 10:00:03", " #3", "bo 2024-05-02 10:00:04", " #4")},
		{name: "two hosts that take turns", logs: oneLog("web: 2024-05-02 10:00:01 #1", "db: 2024-05-02 10:00:03 #3", "web: 2024-05-02 10:00:02 #2", "db: 2024-05-02 10:00:04 #4")},
		{name: "comments with dates", logs: oneLog(header+"2024-05-02 10:00:02 #2", header+"2024-05-02 10:00:01 #1")},
		{name: "indented clocks", logs: oneLog("Start 2024/05/03 09:00:00", strings.Repeat("  step 09:00:01\n", 30)+"#2", "Start 2024/05/02 10:00:00", "  step 10:00:01 #1")},
		{name: "a time for many queries", logs: oneLog("# Time: 240502 10:00:01", strings.Repeat("# User: a\nSET timestamp=1714644000;\n", 20)+"select #1", "# Time: 240502 10:00:02", "# User: a", "SET timestamp=1714643000;", "select #2")},
		{name: "columns with empty cells", logs: oneLog("bo  pts/0 host Fri May  3 12:00:01 2024 #3", "ann tty1       Fri May  3 11:00:01 2024 #2", "bo  pts/0 host Fri May  3 10:00:01 2024 #1")},
	})
}

func TestLinesThatOnlySomeEntriesHaveAboveTheirTime(t *testing.T) {
	for name, want := range map[string][]string{
		"a header":   {"#Software: Kiln\n#Date: 2024-05-02 10:00:00\n2024-05-02 10:00:01 a\n", "2024-05-02 10:00:02 b\n", "#Software: Kiln\n2024-05-02 10:00:03 c\n#End\n"},
		"a message":  slices.Insert(shapedLog{"", time.RFC3339, "<![LOG[a]LOG]!><time=\"%[2]s\">\n"}.entries(300), 300, "<![LOG[b\nc]LOG]!><time=\"2024-06-01T00:00:00Z\">\n"),
		"no shape":   {"ls\n#1714644001\nls\n", "#1714644002\nmake\n"},
		"a long one": {"commit 1\nDate: 2024-05-02 10:00:01\n" + filler, "commit 2\nDate: 2024-05-02 10:00:02\n"},
	} {
		if got, messages := (testJob{}).run(t, strings.Join(want, "")); !slices.Equal(got, want) || messages != "" {
			t.Errorf("%s: got %.100q, with the messages %q", name, got[max(len(got)-3, 0):], messages)
		}
	}
}

func TestTheTimeByWhichALogIsInOrderIsPreferred(t *testing.T) {
	log := func(format string) []string {
		var lines []string
		for i, begin := range []int{5, 1, 7, 2, 9, 3, 8, 4} {
			lines = append(lines, fmt.Sprintf(format, fmt.Sprintf("2024-05-02T10:00:0%dZ", begin), fmt.Sprintf("2024-05-02T10:01:0%dZ", i), i+1))
		}
		return oneLog(lines...)
	}
	checkAll(t, []example{
		{name: "members", logs: log(`{"start_time":"%s","end_time":"%s","m":"#%d"}`)},
		{name: "a constant", logs: log("boot%.0s 2024-01-01 00:00:00 at %s #%d")},
	})
	if _, messages := (testJob{}).run(t, log("%s done at %s #%d")...); !strings.Contains(messages, "the input is in order by the time after word 3") {
		t.Errorf("a time at the start of the line: got the messages %q", messages)
	}
}

func TestLabels(t *testing.T) {
	for line, want := range map[string]label{
		"commit ccccccc": "commit", "Log started: now": "Log started:", "__CURSOR=s=7a": "__CURSOR=", "--1c9e4b07-A--": "--0-A--",
		"# at 4": "# at", "- cmd: ls": "- cmd:", "Id   : 1": "Id :", "<![LOG[text": "<![LOG[", "17": "0", "kiln (1.2) low; a=b": "kiln",
	} {
		if got := labelOf([]byte(line)); got != want || !got.starts([]byte(line)) {
			t.Errorf("%q has the label %q, want %q", line, got, want)
		}
	}
	if label("commit").starts([]byte("committer Ann")) {
		t.Error("a label matches the start of a longer word")
	}
}
