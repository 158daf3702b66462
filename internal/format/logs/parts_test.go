package logs

import (
	"fmt"
	"strings"
	"testing"
)

// busyLog returns a log with an entry for each value, four in each second. In format, %[1]d is the second,
// %[2]s the value and %[3]d the number of the entry's mark, which starts at firstMark and rises by markStep.
func busyLog(format string, firstMark, markStep int, values ...string) string {
	var log strings.Builder
	for i, value := range values {
		fmt.Fprintf(&log, format+"\n", i/4, value, firstMark+i*markStep)
	}
	return log.String()
}

func TestPartsOfTheTimeInOtherFieldsAreRead(t *testing.T) {
	early := strings.Fields("100 300 500 700 100 300 500 700")
	late := strings.Fields("200 400 600 800 200 400 600 800")
	interleaved := func(format string) []string {
		return []string{busyLog(format, 2, 2, late...), busyLog(format, 1, 2, early...)}
	}
	durations := strings.Fields("12 3 250 7 90 4 31 2")
	checkAll(t, []example{
		{name: "a clock before its date", logs: oneLog(`<![LOG[#2]LOG]!><time="09:00:00.1+000" date="05-15-2024">`, `<![LOG[#1]LOG]!><time="11:00:00.1+000" date="05-14-2024">`)},
		{name: "a Windows bias", logs: []string{"time=\"03:00:02.0+420\" date=\"05-14-2024\" #2\n", "time=\"11:00:03.0-60\" date=\"05-14-2024\" #3\n", "2024-05-14T10:00:01Z #1\n"}},
		{name: "a date far from its clock", logs: oneLog("log_date=2024-05-02 host=a log_time=100002 #2", "log_date=2024-05-02 host=b log_time=100001 #1")},
		{name: "members", logs: oneLog(`{"time":"09:00:00","m":"#2","date":"2024-05-03"}`, `{"time":"10:00:00","m":"#1","date":"2024-05-02"}`)},
		{name: "members, with --by", logs: oneLog(`{"day":"2024-05-02","clock":"10:00:02","m":"#2"}`, `{"day":"2024-05-02","clock":"10:00:01","m":"#1"}`), testJob: testJob{key: "day"}},
		{name: "another event's date", logs: oneLog(`{"time":"10:00:02","due_date":"2031-01-01","m":"#2"}`, `{"time":"10:00:01","due_date":"2031-01-02","m":"#1"}`)},

		{name: "a zone", logs: oneLog(`date=2024-05-02 time=06:00:02 tz="-0400" #2`, `date=2024-05-02 time=12:00:01 tz="+0200" #1`, `date=2024-05-02 time=12:00:03 tz="+0200" #3`)},
		{name: "a zone's name", logs: []string{`{"time":"2024-05-02 12:00:01","timezone":"Europe/Berlin","m":"#1"}` + "\n", "2024-05-02T10:00:02Z #2\n"}},
		{name: "an offset before the time", logs: []string{"+0800 2024-05-02 18:00:01 #1\n", "2024-05-02T10:00:02Z #2\n"}},
		{name: "an offset after a level", logs: []string{"2024-05-02 18:00:01 INFO [+08:00] #1\n", "2024-05-02T10:00:02Z #2\n"}},
		{name: "the offset of another time", logs: []string{"2024-05-02 10:00:02 web [02/May/2024:18:00:02 +0800] #2\n", "2024-05-02 10:00:01 #1\n"}},
		{name: "a firewall's zone", logs: oneLog("2024-05-02 10:00:02 zone=Japan #2", "2024-05-02 10:00:01 zone=GB #1")},
		{name: "a zone that cannot be read", logs: oneLog("2024-05-02 10:00:01 tz=-240 #1"), wantMessage: `the value of "tz=" is not used`},
		{name: "zones in messages", logs: oneLog("2024-05-02 10:00:01 ann has set timezone=America/New_York #1", "2024-05-02 10:00:02 bo has set timezone=Europe/Berlin #2"), wantMessage: "is not used"},
		{name: "a zone in a URL", logs: oneLog("2024-05-02 10:00:01 GET /?tz=-0400 #1", "2024-05-02 10:00:02 GET /?tz=+0200 #2")},
		{name: "an amount like an offset", logs: []string{"2024-05-02 10:00:02 the stock is now +0500 #2\n", "2024-05-02 10:00:01 #1\n"}},
		{name: "the zones of users", wantMessage: "is not used", logs: []string{busyLog("2024-05-02 10:%02[3]d:0%[1]d timezone=%[2]s #%[3]d", 1, 1,
			strings.Fields("UTC Asia/Tokyo UTC Asia/Tokyo UTC Asia/Tokyo")...)}},

		{name: "nanoseconds", logs: oneLog(`{"timestampSeconds":1714644001,"timestampNanos":120000000,"m":"#2"}`, `{"timestampSeconds":1714644001,"timestampNanos":5000000,"m":"#1"}`)},
		{name: "nanoseconds that are left out", logs: oneLog(`{"time":{"seconds":1714644001,"nanos":5},"m":"#2"}`, `{"time":{"seconds":1714644001},"m":"#1"}`)},
		{name: "microseconds", logs: oneLog("2024-05-02 10:00:01 usec=20 #2", "2024-05-02 10:00:01 usec=3 #1")},
		{name: "a short name", logs: interleaved("2024-05-02 10:00:0%d host us=%s000 #%d")},
		{name: "no name", logs: interleaved("2024-05-02 10:00:0%d %s INFO #%d")},
		{name: "the time once more", logs: interleaved("date=2024-05-02 time=12:00:0%[1]d eventtime=171464400%[1]d%[2]s #%[3]d")},
		{name: "another event's time", logs: oneLog(`{"time":1714644001,"StartUTC":1714644001.5,"m":"#1"}`, `{"time":1714644001,"StartUTC":1714644001.2,"m":"#2"}`)},
		{name: "durations", logs: []string{busyLog("2024-05-02 10:00:0%d ms=%s #%d", 1, 1, durations...)}},
		{name: "durations, spelled out", logs: []string{busyLog("2024-05-02 10:00:0%d millis=%s #%d", 1, 1, durations...)}},
		{name: "a few durations", logs: oneLog(`{"time":1714644001,"m":"#1","millis":850}`, `{"time":1714644001,"m":"#2","millis":12}`)},
		{name: "durations with a name", logs: oneLog("2024-05-02 10:00:01 elapsed_nanos=9 #1", "2024-05-02 10:00:01 elapsed_nanos=3 #2")},

		{name: "a clock that is not read", logs: oneLog("2024-05-02 db 10:01 #1", "2024-05-02 db 10:02 #2"), wantMessage: "only part of the time"},
		{name: "an hour that is not read", logs: oneLog(`{"date":"2024-05-02","hour":9,"m":"#1"}`, `{"date":"2024-05-02","hour":10,"m":"#2"}`), wantMessage: "only part of the time"},
	})
}
