package awkward

import (
	"fmt"
	"strings"
	"time"
)

// An Entry is one entry of a log. Its Text is a line with a timestamp, and any lines that continue it.
type Entry struct {
	Time time.Time
	Text string
}

// logStyles describes several kinds of log: how a line starts, as a layout of package time, and the
// resolution of its timestamp.
var logStyles = []struct {
	start string
	unit  time.Duration
}{
	{"2006-01-02 15:04:05,000 INFO", time.Millisecond},
	{"[2006-01-02T15:04:05.999999999Z07:00]", time.Microsecond},
	{`host - - [02/Jan/2006:15:04:05 -0700] "GET"`, time.Second},
	{"Jan _2 15:04:05 host kiln:", time.Second},
	{"I0102 15:04:05.000000 kiln.go]", time.Microsecond},
	{"web  | 2006/01/02 03:04:05 PM", time.Second},
	{`level=info time="2006-01-02T15:04:05Z"`, time.Second},
	{`{"log":{"time":"2006-01-02T15:04:05.000Z"},"msg":`, time.Millisecond},
	{"20060102-15:04:05.000000000|", time.Nanosecond},
	{"\x1b[1m060102 150405\x1b[0m", time.Second},
}

// Log returns entries of a log in a random style. Their times are in UTC and ascend, starting at from. Many
// entries have equal times, and some have equal text too. Some have continuation lines, which may contain dates.
func (s Source) Log(from time.Time, entries int) (log []Entry) {
	style := Pick(s, logStyles...)
	now := from
	for range entries {
		now = now.Add(time.Duration(s.Int64N(int64(Pick(s, 1, 1, time.Second, time.Second, 20*time.Minute)))))
		e := Entry{Time: now.Truncate(style.unit)}
		e.Text = fmt.Sprintf("%s \"m%d%s\"}\n", e.Time.Format(style.start), s.IntN(3), strings.Repeat("x", Pick(s, 0, 0, 60, 200)))
		if s.OneIn(20) {
			e.Text += Pick(s, "\n", "\x00\x01\x02\x03\xFF\n", "Error: due 2031-01-01 00:00:00\n", strings.Repeat("\tat kiln\n", 300))
		}
		log = append(log, e)
	}
	return log
}

// BusyLog returns entries of a log in a random style, of about the given size in all. Unlike those of Log, thousands
// of them are in the same hour, and only a few are unusual: a little out of order, very long, or with continuation
// lines. Their times are in UTC, and start at from.
func (s Source) BusyLog(from time.Time, size int) (log []Entry) {
	style := Pick(s, logStyles...)
	maxStep := Pick(s, 100*time.Millisecond, 3*time.Second)
	for now := from; size > 0; size -= len(log[len(log)-1].Text) {
		now = now.Add(time.Duration(s.Int64N(int64(maxStep))))
		e := Entry{Time: now.Truncate(style.unit)}
		if s.OneIn(500) {
			e.Time = e.Time.Add(-2 * time.Second)
		}
		length := s.IntN(100)
		if s.OneIn(20_000) {
			length = 600 << 10
		}
		e.Text = fmt.Sprintf("%s \"m%s\"}\n", e.Time.Format(style.start), strings.Repeat("x", length))
		switch {
		case s.OneIn(10_000):
			e.Text += Pick(s, "\x00\x01\x02\x03\xFF\n", strings.Repeat("\tat kiln\n", 40_000))
		case s.OneIn(200):
			e.Text += Pick(s, "\n", "Error: due 2031-01-01 00:00:00\n", "\tat kiln\n\tat oven\n")
		}
		log = append(log, e)
	}
	return log
}

// LogText returns the concatenated text of the entries.
func LogText(log []Entry) string {
	var text strings.Builder
	for _, e := range log {
		text.WriteString(e.Text)
	}
	return text.String()
}
