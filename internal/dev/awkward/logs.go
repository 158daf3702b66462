package awkward

import (
	"fmt"
	"strings"
	"time"
)

// An Entry is one of a log.
type Entry struct {
	Time time.Time
	Text string
}

// logStyles has a line's start for some kinds of log, as a layout of package time, and how fine their times are.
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

// Log returns the entries of a log in some style, from a time on, in UTC and in order. Many have
// equal times, and some the same text too. Some have traces with dates in them.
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

// LogText returns that of some entries.
func LogText(log []Entry) string {
	var text strings.Builder
	for _, e := range log {
		text.WriteString(e.Text)
	}
	return text.String()
}
