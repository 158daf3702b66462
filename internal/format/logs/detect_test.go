package logs

import (
	"fmt"
	"strings"
	"testing"
)

var longName = strings.Repeat("kiln-", 2000)

var places = []example{
	{name: "brackets", logs: oneLog("[2024-05-02 10:00:02] #2", "[2024-05-02 10:00:01] #1")},
	{name: "padded level", logs: oneLog(" INFO 2024-05-02 10:00:03 #3", "ERROR 2024-05-02 10:00:01 #1", " WARN 2024-05-02 10:00:02 #2")},
	{name: "widely padded level", logs: oneLog("CRITICAL 2024-05-02 10:00:03 #3", "    INFO 2024-05-02 10:00:01 #1", " WARNING 2024-05-02 10:00:02 #2")},
	{name: "padded level in colour", logs: oneLog("CRITICAL 2024-05-02 10:00:03 #3", "    \x1b[32mINFO\x1b[0m 2024-05-02 10:00:01 #1", " WARNING 2024-05-02 10:00:02 #2")},
	{name: "level in brackets", logs: oneLog("[INFO ] 2024-05-02 10:00:02 #2", "[ERROR] 2024-05-02 10:00:01 #1")},
	{name: "level with and without a colon", logs: oneLog("INFO 2024-05-02 10:00:03 #3", "WARNING: 2024-05-02 11:00:01 #4", "INFO 2024-05-02 10:00:02 #2", "INFO 2024-05-02 09:00:02 #1")},
	{name: "thread with blanks", logs: oneLog("INFO  [main] 2024-05-02 10:00:03,000 #2", "WARN  [Signal Dispatcher] 2024-05-02 11:00:01,000 #3", "INFO  [io-[::1]] 2024-05-02 09:00:01,000 #1")},
	{name: "long names", logs: oneLog(longName+" 2024-05-02 10:00:02 #2", "a 2024-05-02 10:00:01 #1", longName+"x 2024-05-02 10:00:03 #3")},
	{name: "names of several words", logs: oneLog("pump 2024-05-02 10:00:01 #1", "Kiln Service 2024-05-02 10:00:02 #2", "pump 2024-05-02 10:00:03 #3", "Kiln Service 2024-05-02 10:00:04 #4")},
	{name: "hosts named like weekdays", logs: oneLog("mon 2024-05-02 10:00:03 #3", "sun 2024-05-02 10:00:02 #2", "osd 2024-05-02 10:00:01 #1")},
	{name: "host and process", logs: oneLog("db1 pg[17]: 2024-05-02 10:00:02 #2", "web-22 kernel: 2024-05-02 10:00:01 #1")},
	{name: "a file's name with a time in it", logs: oneLog("api.log.2024-05-03_13:53:08 2024-05-02 10:00:02 #2", "api.log.2024-05-03_13:53:08 2024-05-02 10:00:01 #1")},
	{name: "grep's prefix", logs: oneLog("a.log:2024-05-02 10:00:02 #2", "dir/b.log:2024-05-02 10:00:01 #1")},
	{name: "access, with proxies", logs: oneLog(`::1 - - [02/May/2024:10:00:02 +0000] "GET /?t=1714000000" #2`, `192.0.2.1, 192.0.2.2 - a b [02/May/2023:12:00:01 +0200] "GET /" #1`)},
	{name: "cells", logs: oneLog("level,when,what", "info,2024-05-02 10:00:02,#2", `warn,2024-05-02 10:00:01,"#1`, `more"`)},
	{name: "syslog 5424", logs: oneLog("<165>1 2024-05-02T10:00:02Z h #2", "<3>1 2024-05-02T12:00:01+02:00 h #1")},
	{name: "logfmt", logs: oneLog("due=2031-01-01T00:00:00Z ts=2024-05-02T10:00:02Z #2", `due=2032-01-01T00:00:00Z parts=1 ts="2024-05-02T10:00:01Z" #1`)},
	{name: "a name twice", logs: oneLog(`msg="in time=5" time=2024-05-02T10:00:02Z #2`, "time=2024-05-02T10:00:01Z #1")},
	{name: "date and time by name", logs: oneLog("date=2024-05-03 time=09:00:00 #2", "date=2024-05-02 time=10:00:00 #1")},
	{name: "colours within", logs: oneLog("\x1b[2m2024-05-02\x1b[0m \x1b[38;5;2m10:00:02\x1b(B #2", "2024-05-02 10:00:01 #1")},
	{name: "strace", logs: oneLog("10:00:01.000003 fork() #3", "[pid  1234] 10:00:01.000001 read() #1", " | 00000  6b 69 |", "[pid 12345] 10:00:01.000002 #2")},
	{name: "strace to a file", logs: oneLog("101203 10:00:02 read(3) #2", "101204 10:00:01 read(3) #1")},
	{name: "no-break spaces", logs: oneLog("2024-05-02 10:00:02 #2", "2024-05-02\u00A010:00:01\u00A0#1")},
	{name: "padded hour", logs: oneLog("10:00:00 #2", " 9:00:00 #1")},
	{name: "an elapsed clock", logs: oneLog("23:00:00.5 #1", "25:00:00.5 #3", "24:00:00.5 #2", "100:00:00.5 #4")},
	{name: "an uptime before a colon", logs: oneLog("10.125: [GC 10.125: [DefNew] #2", "2.250: [GC 2.250: [DefNew] #1")},
	{name: "an IPv6 host", logs: []string{"May  2 10:00:02 2001:db8::1 #2\n", "May  2 10:00:01 web #1\n"}},
	{name: "process IDs after a dash", logs: oneLog("2024-05-02 10:00:02,100-11-INFO #2", "2024-05-02 10:00:01,100-1200-INFO #1", "2024-05-02 10:00:03,100-987-INFO #3")},
	{name: "slow queries", logs: oneLog("# Time: 2024-05-02T10:00:02Z", "SET timestamp=1714644000;", "#2", "# Time: 2024-05-02T10:00:01Z", "SET timestamp=1714644001;", "#1")},
	{name: "a fraction that comes and goes", logs: oneLog("2024-05-02T10:00:01.5Z #2", "2024-05-02T10:00:01Z #1", "2024-05-02T10:00:01.75Z #3")},
	{name: "an offset that comes and goes", logs: oneLog("2024-05-02 10:00:02 #2", "2024-05-02 10:00:03 #3", "2024-05-02 10:00:04 +0100 #1"), testJob: testJob{zone: "UTC"}},
	{name: "two programs, one without fractions", logs: oneLog("2024-05-02 10:00:01.5 #1", "[02/May/2024:10:00:01] #2", "2024-05-02 10:00:03.5 #3", "[02/May/2024:10:00:03] #4")},
	{name: "two programs, newest first", logs: oneLog("2024-05-02 10:00:05 #5", "[02/May/2024:10:00:04] #4", "2024-05-02 10:00:03 #3", "[02/May/2024:10:00:02] #2", "2024-05-02 10:00:01 #1")},
	{name: "two programs in one file", logs: oneLog("2024-05-02 10:00:01 #1", "[02/May/2024:10:00:02] #2", "2024-05-02 10:00:03 #3", "[02/May/2024:10:00:04] #4", "2024-05-02 10:00:05 #5")},

	{name: "nested member", logs: oneLog(`{"req":{"time":"2031-01-01T00:00:00Z"},"@timestamp":"2024-05-02T10:00:02Z","m":"#2"}`, `{"@timestamp":"2024-05-02T10:00:01Z","m":"#1"}`)},
	{name: "mongo", logs: oneLog(`{"t":{"$date":"2024-05-02T10:00:02.000+00:00"},"m":"#2"}`, `{"t":{"$date":"2024-05-02T10:00:01.000+00:00"},"m":"#1"}`)},
	{name: "journal", logs: oneLog(`{"__REALTIME_TIMESTAMP":"1714644001000002","m":"#2"}`, `{"m":"#1","__REALTIME_TIMESTAMP":"1714644001000001"}`)},
	{name: "log4j", logs: oneLog(`{"instant":{"epochSecond":1714644001,"nanoOfSecond":20},"m":"#2"}`, `{"instant":{"epochSecond":1714644001,"nanoOfSecond":3},"m":"#1"}`)},
	{name: "escapes", logs: oneLog(`{"time":"02\/May\/2024:10:00:02 \u002B0000","m":"#2"}`, `{"time":"02\/May\/2024:10:00:01 +0000","m":"#1"}`)},
	{name: "two loggers, a panic and a cut line", logs: oneLog(`{"time":"2024-05-02T10:00:03Z","m":"#3"}`, "panic: no", `{"ts":1714644001.5,"m":"#1"}`, `{"time":"2024-05-02T10:00:02Z","m":"#2`)},
	{name: "JSON after a name", logs: oneLog(`web-1  | {"level":1,"time":"2024-05-02T10:00:02Z","m":"#2"}`, `db  | {"time":"2024-05-02T10:00:01Z","m":"#1"}`)},
	{name: "a name that suggests a time", logs: oneLog(`{"EdgeStartTimestamp":1714644002,"m":"#2"}`, `{"EdgeStartTimestamp":1714644001,"m":"#1"}`)},

	{name: "-k", logs: oneLog("2024-05-02 10:00:01 due=2031-01-02 #2", "2024-05-02 10:00:02 due=2031-01-01 #1", "more"), testJob: testJob{key: "3,3"}},
	{name: "-k in brackets", logs: oneLog("x [02/May/2024:10:00:02 +0000] #2", "y [02/May/2024:12:00:01 +0200] #1"), testJob: testJob{key: "2"}},
	{name: "--by a path", logs: oneLog(`{"time":1714644001,"a":[{"b":"2031-01-02"}],"m":"#2"}`, `{"time":1714644002,"a":[{"b":"2031-01-01"}],"m":"#1"}`), testJob: testJob{key: ".a[0].b"}},
	{name: "--by a name", logs: oneLog("time=1714644001 end=1714644009 #2", "time=1714644002 end=1714644008 #1"), testJob: testJob{key: "end"}},
	{name: "--time-format", logs: oneLog("INFO <2024|05|02 10h02> #2", "1 more", "WARNING <2024|05|02 9h01> #1"), testJob: testJob{timeFormat: "<%Y|%m|%d %Hh%M>"}},
	{name: "--time-format in other letters", logs: oneLog("2024年05月03日 09:00:00 #2", "2024年05月02日 10:00:00 #1"), testJob: testJob{timeFormat: "%Y年%m月%d日 %T"}},
}

func TestTheTimeIsFoundInEachPlace(t *testing.T) { checkAll(t, places) }

var rows = strings.TrimSuffix(strings.Repeat("due on 2031-01-01 00:00:00\n", 30), "\n")

var decoys = []example{
	{name: "in each message", logs: oneLog("2024-05-02 10:00:02 #2 due 2031-01-01 00:00:00", "2024-05-02 10:00:01 #1 due 2032-01-01 00:00:00")},
	{name: "after a time of day", logs: oneLog("10:00:02 #2 due 2031-01-01 00:00:00", "10:00:01 #1 due 2032-01-01 00:00:00")},
	{name: "named, after the time", logs: oneLog("INFO 2024-05-02 10:00:02 #2 time=1714000000", "INFO 2024-05-02 10:00:01 #1 time=1715000000")},
	{name: "indented", logs: oneLog("2024-05-02 10:00:02 #2", "  2024-05-02 10:00:00 x", "\t2024-05-02 10:00:00 x", " 2024-05-02 10:00:00 x", "2024-05-02 10:00:01 #1")},
	{name: "indented, in its place", logs: oneLog("INFO 2024-05-02 10:00:02 #2", "  since 2024-05-02 10:00:00 x", "  at 2024-05-02 10:00:00 x", "INFO 2024-05-02 10:00:01 #1")},
	{name: "in a trace", logs: oneLog("INFO 2024-05-02 10:00:02 #2", "ValueError: due 2031-01-01 00:00:00", "Deadline: 2024-05-02 10:00:00", "INFO 2024-05-02 10:00:01 #1")},
	{name: "in brackets in a trace", logs: oneLog("INFO [2024-05-02 10:00:02] #2", "Caused by: timeout at [2024-05-02 10:00:00]", "INFO [2024-05-02 10:00:01] #1")},
	{name: "a day or a clock at the start", logs: oneLog("2024-05-02 10:00:02 #2", "2031-01-01 is the day", "12:30:00 is the hour", "2024-05-02 10:00:01 #1")},
	{name: "more than there are entries", logs: oneLog("2024-05-02 10:00:02 #2", rows, "2024-05-02 10:00:01 #1", rows)},
	{name: "CPU times", logs: oneLog("top - 10:00:02 up", "17 root 0:01.23 #2", "top - 10:00:01 up", "#1")},
	{name: "versions", logs: oneLog("Log started: 2024-05-02  10:00:02", "#2 (2:1.8-1) a", "at (1:10) b", "(2:10.8-1) c", "Log started: 2024-05-02  10:00:01", "#1")},
	{name: "a heading with a time", logs: oneLog("Log opened 2024-05-02 11:00:00", "[02/May/2024:10:00:02] #2", "[02/May/2024:10:00:01] #1")},
	{name: "a body in JSON", logs: oneLog("2024-05-02 10:00:02 #2", `{"due":"2031-01-01T00:00:00Z"}`, "2024-05-02 10:00:01 #1")},
	{name: "a message that starts like a zone", logs: oneLog("2024-05-02 10:00:01 #1", "2024-05-02 10:00:02 PM: suspend #2", "2024-05-02 11:00:03 CET is set #4", "2024-05-02 10:30:04 #3")},
	{name: "a message that is like a zone", logs: oneLog("2024-05-02 10:00:02 INIT", "#2", "2024-05-02 10:00:01 #1")},
	{name: "a message that starts like a year", logs: oneLog("May  2 10:00:01 #1", "May  2 11:00:02 2001 files #3", "May  2 10:00:03 #2")},
	{name: "a process that looks like a year", logs: oneLog("I0502 10:00:02.000000    2001 a.go:1] #2", "I0502 10:00:01.000000    2002 a.go:1] #1")},
}

func TestDatesInMessagesStartNoEntry(t *testing.T) { checkAll(t, decoys) }

func TestLayoutWarningsAndErrors(t *testing.T) {
	regular := strings.Repeat("2024-05-02 10:00:00 x\n", 300)
	if entries, messages := (testJob{}).run(t, regular+"May  2 10:00:01 h x\n"); len(entries) != 300 || !strings.Contains(messages, `line 301: "May  2 10:00:01" differs in form or position`) {
		t.Errorf("a change of form beyond the sample: %d entries, with the messages %q", len(entries), messages)
	}
	checkAll(t, []example{
		{name: "no time", logs: oneLog("one", "version 1.2.3 of 2024"), wantMessage: "error: no line has a time; say where it is with -k or --by, and how it is written with --time-format"},
		{name: "none in the key", logs: oneLog("2024-05-02 10:00:01 a"), testJob: testJob{key: "3"}, wantMessage: "error: no line has a time in the key"},
		{name: "indented JSON", logs: oneLog("{", `  "time": "2024-05-02T10:00:01Z"`, "}"), wantMessage: "error: line 1: JSON values that span several lines"},
		{name: "far off, and without the fraction", logs: oneLog("2024-05-02 10:00:02,000 #2", "2031-01-01 00:00:00 is when", "2024-05-02 10:00:01,000 #1"), wantMessage: "stay with the entry above"},
		{name: "a level in only some lines", logs: oneLog("2024-05-02 10:00:01 #1", "WARNING 2024-05-02 10:00:02 x", "2024-05-02 10:00:03 #2"), wantMessage: "stay with the entry above"},
		{name: "a foreign month", logs: oneLog("mai 02 10:00:01 #1"), wantMessage: "seems to follow a date"},
		{name: "a foreign month among others", logs: oneLog("Apr 30 10:00:01 #1", "Apr 30 10:00:02 #2", "Mai 01 10:00:01 x"), wantMessage: "cannot be read"},
		{name: "date and clock apart", logs: oneLog("2024-05-02 db INFO worker 10:00:01 #1"), wantMessage: "not next to each other"},
		{name: "a zone's name", logs: oneLog("2024-05-02 10:00:01 Europe/Berlin #1"), wantMessage: "seems to be part of it"},
		{name: "an unusual member", logs: oneLog(`{"due":"2031-01-01T00:00:00Z","m":"#1"}`), wantMessage: "not usually in the JSON member .due"},
		{name: "two names that suggest a time", logs: oneLog(`{"start_time":1714644001,"end_time":1714644002,"m":"#1"}`), wantMessage: "--by"},
		{name: "a day in the middle", logs: oneLog("h [02/sept./2015:00:11:31] #1"), wantMessage: "has no time of day"},
		{name: "prose", logs: oneLog("a", "b", "c", "d", "e", "it was 2024-05-02 10:00:01 then #1"), wantMessage: "few lines have one"},
		{name: "midnight", logs: oneLog("23:59:59 #1", "00:00:01 #2"), wantMessage: "a midnight is assumed"},
		{name: "midnight, newest first", logs: oneLog("00:10:00 #3", "00:00:01 #2", "23:59:59 #1"), wantMessage: "a midnight is assumed"},
		{name: "midnight in two logs", logs: []string{"23:59:57 #1\n00:00:02 #4\n", "23:59:58 #2\n00:00:01 #3\n"}, wantMessage: "a midnight is assumed"},
		{name: "shuffled clocks", logs: oneLog("23:00:00 #4", "01:00:00 #1", "03:00:00 #3", "02:00:00 #2"), wantMessage: "go back by hours"},
		{name: "a night without entries", logs: oneLog("11:00:00 #2", "12:00:00 #3", "13:00:00 #4", "14:00:00 #5", "15:00:00 #6", "16:00:00 #7", "17:00:00 #8", "18:00:00 #9", "09:00:00 #1"), wantMessage: "go back by hours"},
		{name: "a reboot", logs: oneLog("[ 9000.000000] #2", "[    0.000000] #1"), wantMessage: "start again"},
		{name: "disorder in a merge", logs: oneLog("2024-05-02 10:00:02 #2", "2024-05-02 10:00:01 #1"), testJob: testJob{merging: true}, wantMessage: "line 2: the entry is out of order"},
		{name: "clocks beside dates", logs: []string{"2024-05-02T09:00:00Z #2\n", "10:00:00 #1\n"}, wantMessage: "b has times of day without a date, unlike a"},
		{name: "uptimes beside clocks", logs: []string{"00:00:01 #2\n", "[99999.000] #1\n"}, wantMessage: "b has seconds since startup instead of times, unlike a"},
		{name: "zones beside none", logs: []string{"2024-05-02T10:00:01Z #1\n", "2024-05-02 10:00:02 #2\n"}, wantMessage: "--time-zone"},
	})
}

// If detection took quadratic time, each of these logs would take many minutes.
func TestLinesWithVeryManyTimes(t *testing.T) {
	const n = 100_000
	var members strings.Builder
	for i := range n {
		fmt.Fprintf(&members, `"t%d":"2024-05-01T10:00:00Z",`, i)
	}
	twice := func(start, middle, end string) []string {
		return oneLog(fmt.Sprintf(start, 2)+middle+fmt.Sprintf(end, 2), fmt.Sprintf(start, 1)+middle+fmt.Sprintf(end, 1))
	}
	checkAll(t, []example{
		{name: "members", logs: twice(`{"time":"2024-05-02T10:00:0%dZ",`, members.String(), `"m":"#%d"}`)},
		{name: "clocks without seconds", logs: twice("2024-05-02 10:00:0%d ", strings.Repeat("x 10:30 ", n), "#%d")},
		{name: "other names", logs: twice("a=%d ", strings.Repeat("b=2024-05-01T10:00:00Z ", n), "ts=2024-05-02T10:00:0%[1]dZ #%[1]d"), testJob: testJob{key: "ts"}},
	})
}
