package logs

import (
	"fmt"
	"strings"
	"testing"
)

var longName = strings.Repeat("kiln-", 2000)

var places = []example{
	{name: "brackets", logs: one("[2024-05-02 10:00:02] #2", "[2024-05-02 10:00:01] #1")},
	{name: "padded level", logs: one(" INFO 2024-05-02 10:00:03 #3", "ERROR 2024-05-02 10:00:01 #1", " WARN 2024-05-02 10:00:02 #2")},
	{name: "widely padded level", logs: one("CRITICAL 2024-05-02 10:00:03 #3", "    INFO 2024-05-02 10:00:01 #1", " WARNING 2024-05-02 10:00:02 #2")},
	{name: "padded level in colour", logs: one("CRITICAL 2024-05-02 10:00:03 #3", "    \x1b[32mINFO\x1b[0m 2024-05-02 10:00:01 #1", " WARNING 2024-05-02 10:00:02 #2")},
	{name: "level in brackets", logs: one("[INFO ] 2024-05-02 10:00:02 #2", "[ERROR] 2024-05-02 10:00:01 #1")},
	{name: "level with and without a colon", logs: one("INFO 2024-05-02 10:00:03 #3", "WARNING: 2024-05-02 11:00:01 #4", "INFO 2024-05-02 10:00:02 #2", "INFO 2024-05-02 09:00:02 #1")},
	{name: "thread with blanks", logs: one("INFO  [main] 2024-05-02 10:00:03,000 #2", "WARN  [Signal Dispatcher] 2024-05-02 11:00:01,000 #3", "INFO  [io-[::1]] 2024-05-02 09:00:01,000 #1")},
	{name: "long names", logs: one(longName+" 2024-05-02 10:00:02 #2", "a 2024-05-02 10:00:01 #1", longName+"x 2024-05-02 10:00:03 #3")},
	{name: "names of several words", logs: one("pump 2024-05-02 10:00:01 #1", "Kiln Service 2024-05-02 10:00:02 #2", "pump 2024-05-02 10:00:03 #3", "Kiln Service 2024-05-02 10:00:04 #4")},
	{name: "hosts called as days are", logs: one("mon 2024-05-02 10:00:03 #3", "sun 2024-05-02 10:00:02 #2", "osd 2024-05-02 10:00:01 #1")},
	{name: "host and process", logs: one("db1 pg[17]: 2024-05-02 10:00:02 #2", "web-22 kernel: 2024-05-02 10:00:01 #1")},
	{name: "a file's name with a time in it", logs: one("api.log.2024-05-03_13:53:08 2024-05-02 10:00:02 #2", "api.log.2024-05-03_13:53:08 2024-05-02 10:00:01 #1")},
	{name: "grep's prefix", logs: one("a.log:2024-05-02 10:00:02 #2", "dir/b.log:2024-05-02 10:00:01 #1")},
	{name: "access, with proxies", logs: one(`::1 - - [02/May/2024:10:00:02 +0000] "GET /?t=1714000000" #2`, `192.0.2.1, 192.0.2.2 - a b [02/May/2023:12:00:01 +0200] "GET /" #1`)},
	{name: "cells", logs: one("level,when,what", "info,2024-05-02 10:00:02,#2", `warn,2024-05-02 10:00:01,"#1`, `more"`)},
	{name: "syslog 5424", logs: one("<165>1 2024-05-02T10:00:02Z h #2", "<3>1 2024-05-02T12:00:01+02:00 h #1")},
	{name: "logfmt", logs: one("due=2031-01-01T00:00:00Z ts=2024-05-02T10:00:02Z #2", `due=2032-01-01T00:00:00Z parts=1 ts="2024-05-02T10:00:01Z" #1`)},
	{name: "a name twice", logs: one(`msg="in time=5" time=2024-05-02T10:00:02Z #2`, "time=2024-05-02T10:00:01Z #1")},
	{name: "date and time by name", logs: one("date=2024-05-03 time=09:00:00 #2", "date=2024-05-02 time=10:00:00 #1")},
	{name: "colours within", logs: one("\x1b[2m2024-05-02\x1b[0m \x1b[38;5;2m10:00:02\x1b(B #2", "2024-05-02 10:00:01 #1")},
	{name: "strace", logs: one("10:00:01.000003 fork() #3", "[pid  1234] 10:00:01.000001 read() #1", " | 00000  6b 69 |", "[pid 12345] 10:00:01.000002 #2")},
	{name: "strace to a file", logs: one("101203 10:00:02 read(3) #2", "101204 10:00:01 read(3) #1")},
	{name: "no-break spaces", logs: one("2024-05-02 10:00:02 #2", "2024-05-02\u00A010:00:01\u00A0#1")},
	{name: "padded hour", logs: one("10:00:00 #2", " 9:00:00 #1")},
	{name: "slow queries", logs: one("# Time: 2024-05-02T10:00:02Z", "SET timestamp=1714644000;", "#2", "# Time: 2024-05-02T10:00:01Z", "SET timestamp=1714644001;", "#1")},
	{name: "a fraction that comes and goes", logs: one("2024-05-02T10:00:01.5Z #2", "2024-05-02T10:00:01Z #1", "2024-05-02T10:00:01.75Z #3")},
	{name: "an offset that comes and goes", logs: one("2024-05-02 10:00:02 #2", "2024-05-02 10:00:03 #3", "2024-05-02 10:00:04 +0100 #1"), trial: trial{zone: "UTC"}},
	{name: "two programs in step", logs: one("2024-05-02 10:00:01 #1", "[02/May/2024:10:00:02] #2", "2024-05-02 10:00:03 #3", "[02/May/2024:10:00:04] #4", "2024-05-02 10:00:05 #5")},

	{name: "nested member", logs: one(`{"req":{"time":"2031-01-01T00:00:00Z"},"@timestamp":"2024-05-02T10:00:02Z","m":"#2"}`, `{"@timestamp":"2024-05-02T10:00:01Z","m":"#1"}`)},
	{name: "mongo", logs: one(`{"t":{"$date":"2024-05-02T10:00:02.000+00:00"},"m":"#2"}`, `{"t":{"$date":"2024-05-02T10:00:01.000+00:00"},"m":"#1"}`)},
	{name: "journal", logs: one(`{"__REALTIME_TIMESTAMP":"1714644001000002","m":"#2"}`, `{"m":"#1","__REALTIME_TIMESTAMP":"1714644001000001"}`)},
	{name: "log4j", logs: one(`{"instant":{"epochSecond":1714644001,"nanoOfSecond":20},"m":"#2"}`, `{"instant":{"epochSecond":1714644001,"nanoOfSecond":3},"m":"#1"}`)},
	{name: "escapes", logs: one(`{"time":"02\/May\/2024:10:00:02 \u002B0000","m":"#2"}`, `{"time":"02\/May\/2024:10:00:01 +0000","m":"#1"}`)},
	{name: "two loggers, a panic and a cut line", logs: one(`{"time":"2024-05-02T10:00:03Z","m":"#3"}`, "panic: no", `{"ts":1714644001.5,"m":"#1"}`, `{"time":"2024-05-02T10:00:02Z","m":"#2`)},
	{name: "JSON after a name", logs: one(`web-1  | {"level":1,"time":"2024-05-02T10:00:02Z","m":"#2"}`, `db  | {"time":"2024-05-02T10:00:01Z","m":"#1"}`)},
	{name: "a timely name", logs: one(`{"EdgeStartTimestamp":1714644002,"m":"#2"}`, `{"EdgeStartTimestamp":1714644001,"m":"#1"}`)},

	{name: "-k", logs: one("2024-05-02 10:00:01 due=2031-01-02 #2", "2024-05-02 10:00:02 due=2031-01-01 #1", "more"), trial: trial{key: "3,3"}},
	{name: "-k in brackets", logs: one("x [02/May/2024:10:00:02 +0000] #2", "y [02/May/2024:12:00:01 +0200] #1"), trial: trial{key: "2"}},
	{name: "--by a path", logs: one(`{"time":1714644001,"a":[{"b":"2031-01-02"}],"m":"#2"}`, `{"time":1714644002,"a":[{"b":"2031-01-01"}],"m":"#1"}`), trial: trial{key: ".a[0].b"}},
	{name: "--by a name", logs: one("time=1714644001 end=1714644009 #2", "time=1714644002 end=1714644008 #1"), trial: trial{key: "end"}},
	{name: "--time-format", logs: one("INFO <2024|05|02 10h02> #2", "1 more", "WARNING <2024|05|02 9h01> #1"), trial: trial{timeFormat: "<%Y|%m|%d %Hh%M>"}},
	{name: "--time-format in other letters", logs: one("2024年05月03日 09:00:00 #2", "2024年05月02日 10:00:00 #1"), trial: trial{timeFormat: "%Y年%m月%d日 %T"}},
}

func TestTheTimeIsFoundWhereItStands(t *testing.T) { checkAll(t, places) }

var rows = strings.TrimSuffix(strings.Repeat("due on 2031-01-01 00:00:00\n", 30), "\n")

var decoys = []example{
	{name: "in each message", logs: one("2024-05-02 10:00:02 #2 due 2031-01-01 00:00:00", "2024-05-02 10:00:01 #1 due 2032-01-01 00:00:00")},
	{name: "after a time of day", logs: one("10:00:02 #2 due 2031-01-01 00:00:00", "10:00:01 #1 due 2032-01-01 00:00:00")},
	{name: "named, after the time", logs: one("INFO 2024-05-02 10:00:02 #2 time=1714000000", "INFO 2024-05-02 10:00:01 #1 time=1715000000")},
	{name: "indented", logs: one("2024-05-02 10:00:02 #2", "  2024-05-02 10:00:00 x", "\t2024-05-02 10:00:00 x", " 2024-05-02 10:00:00 x", "2024-05-02 10:00:01 #1")},
	{name: "indented, in its place", logs: one("INFO 2024-05-02 10:00:02 #2", "  since 2024-05-02 10:00:00 x", "  at 2024-05-02 10:00:00 x", "INFO 2024-05-02 10:00:01 #1")},
	{name: "in a trace", logs: one("INFO 2024-05-02 10:00:02 #2", "ValueError: due 2031-01-01 00:00:00", "Deadline: 2024-05-02 10:00:00", "INFO 2024-05-02 10:00:01 #1")},
	{name: "in brackets in a trace", logs: one("INFO [2024-05-02 10:00:02] #2", "Caused by: timeout at [2024-05-02 10:00:00]", "INFO [2024-05-02 10:00:01] #1")},
	{name: "a day or a clock at the start", logs: one("2024-05-02 10:00:02 #2", "2031-01-01 is the day", "12:30:00 is the hour", "2024-05-02 10:00:01 #1")},
	{name: "more than there are entries", logs: one("2024-05-02 10:00:02 #2", rows, "2024-05-02 10:00:01 #1", rows)},
	{name: "versions", logs: one("Log started: 2024-05-02  10:00:02", "#2 (2:1.8-1) a", "at (1:10) b", "(2:10.8-1) c", "Log started: 2024-05-02  10:00:01", "#1")},
	{name: "a banner", logs: one("Log opened 2024-05-02 11:00:00", "[02/May/2024:10:00:02] #2", "[02/May/2024:10:00:01] #1")},
	{name: "a body in JSON", logs: one("2024-05-02 10:00:02 #2", `{"due":"2031-01-01T00:00:00Z"}`, "2024-05-02 10:00:01 #1")},
	{name: "a message that starts like a zone", logs: one("2024-05-02 10:00:01 #1", "2024-05-02 10:00:02 PM: suspend #2", "2024-05-02 11:00:03 CET is set #4", "2024-05-02 10:30:04 #3")},
	{name: "a message that is like a zone", logs: one("2024-05-02 10:00:02 INIT", "#2", "2024-05-02 10:00:01 #1")},
	{name: "a message that starts like a year", logs: one("May  2 10:00:01 #1", "May  2 11:00:02 2001 files #3", "May  2 10:00:03 #2")},
	{name: "a process that looks like a year", logs: one("I0502 10:00:02.000000    2001 a.go:1] #2", "I0502 10:00:01.000000    2002 a.go:1] #1")},
}

func TestOtherDatesAreNotTakenForIt(t *testing.T) { checkAll(t, decoys) }

func TestDoubtsAreSaid(t *testing.T) {
	usual := strings.Repeat("2024-05-02 10:00:00 x\n", 300)
	if entries, said := (trial{}).run(t, usual+"May  2 10:00:01 h x\n"); len(entries) != 300 || !strings.Contains(said, `line 301: "May  2 10:00:01" is not written or placed as`) {
		t.Errorf("of a change of form beyond the sample: %d entries, and said %q", len(entries), said)
	}
	checkAll(t, []example{
		{name: "no time", logs: one("one", "version 1.2.3 of 2024"), said: "error: no line has a time; say where it is with -k or --by, and how it is written with --time-format"},
		{name: "none in the key", logs: one("2024-05-02 10:00:01 a"), trial: trial{key: "3"}, said: "error: no line has a time in the key"},
		{name: "indented JSON", logs: one("{", `  "time": "2024-05-02T10:00:01Z"`, "}"), said: "error: line 1: JSON that takes several lines"},
		{name: "far off, and without the fraction", logs: one("2024-05-02 10:00:02,000 #2", "2031-01-01 00:00:00 is when", "2024-05-02 10:00:01,000 #1"), said: "start no entry"},
		{name: "a level in only some lines", logs: one("2024-05-02 10:00:01 #1", "WARNING 2024-05-02 10:00:02 x", "2024-05-02 10:00:03 #2"), said: "start no entry"},
		{name: "a foreign month", logs: one("mai 02 10:00:01 #1"), said: "seems to follow a date"},
		{name: "a foreign month among others", logs: one("Apr 30 10:00:01 #1", "Apr 30 10:00:02 #2", "Mai 01 10:00:01 x"), said: "cannot be read"},
		{name: "date and clock apart", logs: one("2024-05-02 db INFO worker 10:00:01 #1"), said: "stand apart"},
		{name: "a zone's name", logs: one("2024-05-02 10:00:01 Europe/Berlin #1"), said: "seems to go on"},
		{name: "an unusual member", logs: one(`{"due":"2031-01-01T00:00:00Z","m":"#1"}`), said: "not usually in the member .due"},
		{name: "two timely members", logs: one(`{"start_time":1714644001,"end_time":1714644002,"m":"#1"}`), said: "--by"},
		{name: "a day in the middle", logs: one("h [02/sept./2015:00:11:31] #1"), said: "has no clock"},
		{name: "prose", logs: one("a", "b", "c", "d", "e", "it was 2024-05-02 10:00:01 then #1"), said: "few lines have one"},
		{name: "midnight", logs: one("23:59:59 #2", "00:00:01 #1"), said: "after midnight"},
		{name: "a reboot", logs: one("[ 9000.000000] #2", "[    0.000000] #1"), said: "start again"},
		{name: "disorder in a merge", logs: one("2024-05-02 10:00:02 #2", "2024-05-02 10:00:01 #1"), trial: trial{merging: true}, said: "line 2: the entry is out of order"},
		{name: "clocks beside dates", logs: []string{"2024-05-02T09:00:00Z #2\n", "10:00:00 #1\n"}, said: "b has times of day without a date, unlike a"},
		{name: "uptimes beside clocks", logs: []string{"00:00:01 #2\n", "[99999.000] #1\n"}, said: "b has seconds since a start, unlike a"},
		{name: "zones beside none", logs: []string{"2024-05-02T10:00:01Z #1\n", "2024-05-02 10:00:02 #2\n"}, said: "--time-zone"},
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
		return one(fmt.Sprintf(start, 2)+middle+fmt.Sprintf(end, 2), fmt.Sprintf(start, 1)+middle+fmt.Sprintf(end, 1))
	}
	checkAll(t, []example{
		{name: "members", logs: twice(`{"time":"2024-05-02T10:00:0%dZ",`, members.String(), `"m":"#%d"}`)},
		{name: "clocks without seconds", logs: twice("2024-05-02 10:00:0%d ", strings.Repeat("x 10:30 ", n), "#%d")},
		{name: "other names", logs: twice("a=%d ", strings.Repeat("b=2024-05-01T10:00:00Z ", n), "ts=2024-05-02T10:00:0%[1]dZ #%[1]d"), trial: trial{key: "ts"}},
	})
}
