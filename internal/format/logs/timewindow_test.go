package logs

import (
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

func TestSinceAndUntilAreParsed(t *testing.T) {
	lastWrite := time.Date(2024, time.May, 2, 9, 58, 0, 0, time.UTC)
	for _, c := range []struct {
		testJob
		want string // the window, with - for an open end, or part of the error
	}{
		{testJob{since: "2024-05-02 10:00"}, "2024-05-02T10:00:00Z -"},
		{testJob{until: "2024-05"}, "- 2024-05-01T00:00:00Z"},
		{testJob{since: "1714644000", until: "+1h30m"}, "2024-05-02T10:00:00Z 2024-05-02T11:30:00Z"},
		{testJob{since: "2024-05-02 12:00", until: "2024-05-02T12:00Z", zone: "Europe/Berlin"}, "2024-05-02T10:00:00Z 2024-05-02T12:00:00Z"},
		{testJob{since: "-2d", until: "-1h"}, "2026-12-18T12:00:00Z 2026-12-20T11:00:00Z"},
		{testJob{since: "-1h", until: "+0.5s"}, "2026-12-20T11:00:00Z 2026-12-20T11:00:00.5Z"},
		{testJob{since: "01/02/2024", dateOrder: "dmy"}, "2024-02-01T00:00:00Z -"},
		{testJob{since: "10h00 2024", until: "2024-05-02", timeFormat: "%Hh%M %Y"}, "2024-01-01T10:00:00Z 2024-05-02T00:00:00Z"},

		{testJob{since: "May  1 10:00:00"}, "2024-05-01T10:00:00Z -"},
		{testJob{since: "Dec 31 23:00", until: "Jan 1 01:00"}, "2023-12-31T23:00:00Z 2024-01-01T01:00:00Z"},
		{testJob{since: "09:00", zone: "Europe/Berlin"}, "2024-05-02T07:00:00Z -"},
		{testJob{since: "23:00", until: "01:00"}, "2024-05-01T23:00:00Z 2024-05-02T01:00:00Z"},
		{testJob{since: "2020-01-01 10:00", until: "10:10"}, "2020-01-01T10:00:00Z 2020-01-01T10:10:00Z"},
		{testJob{since: "10:00", until: "2020-01-01 10:10"}, "2020-01-01T10:00:00Z 2020-01-01T10:10:00Z"},
		{testJob{since: "2020-01-01 10:00", until: "10:00"}, "2020-01-01T10:00:00Z 2020-01-02T10:00:00Z"},
		{testJob{since: "09:58"}, "2024-05-02T09:58:00Z -"},
		{testJob{until: "10:00"}, "- 2024-05-02T10:00:00Z"},

		{testJob{since: "teatime"}, `invalid time "teatime" in --since`},
		{testJob{until: "2024-05-02 teatime"}, "invalid time"},
		{testJob{since: " "}, "invalid time"},
		{testJob{since: "-5"}, "invalid length of time"},
		{testJob{since: "-1000y"}, "invalid length of time"},
		{testJob{since: "+1h"}, "write -1h"},
		{testJob{until: "+1h"}, "counts on from --since"},
		{testJob{since: "01/02/2024"}, "could be dmy or mdy"},
		{testJob{since: "2024-05-02", until: "2024-05-01"}, "--until is before --since"},
	} {
		config := c.config(t)
		config.Window = driver.Window{Since: c.since, Until: c.until, Started: today, LastWrite: lastWrite}
		var got string
		if f, err := New(config); err != nil {
			got = err.Error()
		} else {
			w := f.(*Format).windowOptions.dated
			end := func(t times.Instant) string {
				if t == allTimes.since || t == allTimes.until {
					return "-"
				}
				return formatInstant(t)
			}
			got = end(w.since) + " " + end(w.until)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %q, want %q", c.testJob, got, c.want)
		}
	}
}

func TestEntriesOutsideTheWindowAreDropped(t *testing.T) {
	checkAll(t, []example{
		{name: "with their lines", logs: oneLog("banner", "2024-05-02 09:59:59", " x", "2024-05-02 10:00:00 #1", " y", "2024-05-02 10:10:00", "z", "2024-05-02 10:09:59.9 #2"),
			testJob: testJob{since: "2024-05-02 10:00", until: "+10m"}},
		{name: "times of day", logs: oneLog("09:59:59", "10:00:00 #1", "10:10:00"), testJob: testJob{since: "10:00", until: "+10m"}},
		{name: "times of day with a date", logs: oneLog("10:00:00"), testJob: testJob{since: "2024-05-02"}, wantMessage: "error: the entries have times of day without a date"},
		{name: "uptimes", logs: oneLog("[1.000000]"), testJob: testJob{since: "10:00"}, wantMessage: "error: the entries have seconds since startup"},
		{name: "a guess that misses", logs: oneLog("2020-05-02 10:00:00"), testJob: testJob{since: "10:00"}, wantMessage: "no entry is within a day"},
	})
}

func TestCountingFromNowWarnsOfTimesWithoutAZone(t *testing.T) {
	for offset, wantWarning := range map[int]bool{0: false, 3600: true} {
		config := testJob{since: "-1h"}.config(t)
		config.Now = func() time.Time { return today.In(time.FixedZone("", offset)) }
		var job formattest.Job
		_, err := formattest.Read(job.Input("log", "2026-12-20 11:30:00 a\n"), formattest.New(t, Description, config))
		if err != nil || strings.Contains(job.Warnings, "--time-zone=local") != wantWarning {
			t.Errorf("on a machine at the offset %d: %v, with the messages %q", offset, err, job.Warnings)
		}
	}
}
