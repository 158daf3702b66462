package logs

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// today is what the clock shows in all tests.
var today = time.Date(2026, time.December, 20, 12, 0, 0, 0, time.UTC)

// A testJob holds the options for sorting some logs, which are named a, b and so on.
type testJob struct {
	key, dateOrder, timeFormat, zone string // a key that starts with a digit is for -k
	since, until                     string
	modified                         []string
	pipes, merging, debug, withName  bool
}

func (c testJob) format(t testing.TB) *Format {
	return formattest.New(t, Description, c.config(t)).(*Format)
}

func (c testJob) config(t testing.TB) driver.Config {
	parser, err := times.NewParser(c.dateOrder, c.timeFormat)
	if c.zone != "" {
		zone, _ := times.LoadZone(c.zone)
		parser.SetZone(zone)
	}
	if err != nil {
		t.Fatal(err)
	}
	config := driver.Config{
		Spec: order.Spec{Times: parser, Locale: locale.Default()}, TimeFormat: c.timeFormat, Merging: c.merging,
		Debug: c.debug, WithName: c.withName, WholeRecords: true, Now: func() time.Time { return today },
		Window: driver.Window{Since: c.since, Until: c.until, Started: today, LastWrite: today},
		ZoneOf: func(*format.Input) *times.Zone { return nil },
	}
	if c.key != "" {
		key, _ := format.ParseColumn(c.key)
		if isDigit(c.key[0]) {
			key.Name = ""
			key.Key, _ = order.ParseKey(c.key)
		}
		config.Keys = []format.Key{key}
	}
	return config
}

// run returns the sorted entries, and the warnings or the error.
func (c testJob) run(t testing.TB, logs ...string) (entries []string, messages string) {
	f := c.format(t)
	var job formattest.Job
	peers := make([]format.Rereader, len(logs))
	open := func(i int) *format.Input {
		in := job.Input(string(rune('a'+i)), logs[i])
		in.Peers = func() []format.Rereader { return peers }
		return in
	}
	for i := 0; i < len(logs) && !c.pipes; i++ {
		peers[i] = func() (*format.Input, error) { return open(i), nil }
	}

	var lines [][]byte
	for i := range logs {
		in := open(i)
		in.Reread = peers[i]
		if !c.pipes {
			in.Modified, _ = time.Parse(time.DateOnly, append(slices.Clone(c.modified), slices.Repeat([]string{"2024-06-01"}, len(logs))...)[i])
		}
		if err := f.Open(in); err != nil {
			return nil, "error: " + err.Error()
		}
		text, err := io.ReadAll(in)
		if err != nil {
			return nil, "error: " + err.Error()
		}
		lines = slices.AppendSeq(lines, scan.Lines(text, keyed.Delimiter))
	}
	f.Conclude(job.Warn)
	slices.SortStableFunc(lines, func(a, b []byte) int { return bytes.Compare(a[:keyField], b[:keyField]) })
	for _, line := range lines {
		entries = append(entries, string(f.Restore(nil, append(slices.Clip(line), keyed.Delimiter))))
	}
	return entries, job.Warnings
}

// An example is a test case. Its logs mark their entries with #1, #2 and so on, in the correct
// order.
type example struct {
	name        string
	logs        []string
	wantMessage string // part of the only message, or empty if there must be none
	testJob
}

var entryMark = regexp.MustCompile(`#\d+`)

func (e example) check(t *testing.T) {
	entries, messages := e.run(t, e.logs...)
	if !strings.Contains(messages, e.wantMessage) || strings.Count(strings.TrimSpace(messages), "\n") > 0 || e.wantMessage == "" && messages != "" {
		t.Errorf("got the messages %q, want %q", messages, e.wantMessage)
	}
	if strings.HasPrefix(e.wantMessage, "error") {
		return
	}
	if want := len(entryMark.FindAllString(strings.Join(e.logs, ""), -1)); len(entries) != want {
		t.Fatalf("%d entries, want %d: %.2000q", len(entries), want, entries)
	}
	for i, entry := range entries {
		if entryMark.FindString(entry) != fmt.Sprint("#", i+1) {
			t.Fatalf("out of order: %.2000q", entries)
		}
	}
}

func checkAll(t *testing.T, examples []example) {
	for _, e := range examples {
		t.Run(e.name, e.check)
	}
}

func oneLog(lines ...string) []string { return []string{strings.Join(lines, "\n") + "\n"} }

func TestEntriesComeOutByteForByte(t *testing.T) {
	for name, want := range map[string][]string{
		"blank lines":      {"\nkiln 1.2\n2024-05-02 10:00:01 a\n\n \n", "2024-05-02 10:00:02 b\n\n"},
		"CRLF":             {"2024-05-02 10:00:01\r\n x\n\r\n", "2024-05-02 10:00:02\r\n"},
		"CR":               {"2024-05-02 10:00:01 a\r x\r", "2024-05-02 10:00:02 b\r"},
		"framing bytes":    {"\x00\x012024\n2024-05-02 10:00:01 \x00\x01\x02\x03\x04\xFF\n\x03\n", "\x00\x002024-05-02 10:00:02 \x01\n"},
		"only blank lines": {"\n \n\t\n"},
		"a long line":      {"2024-05-02 10:00:01 " + strings.Repeat("x", 300_000) + "\n", "2024-05-02 10:00:02\n"},
		"a long preamble":  {strings.Repeat("banner\n", 300_000) + "2024-05-02 10:00:01\n", "2024-05-02 10:00:02\n"},
		"a million lines":  {"2024-05-02 10:00:01\n" + strings.Repeat("\tat kiln\nx\n", 500_000), "2024-05-02 10:00:02\n"},
	} {
		if got, messages := (testJob{}).run(t, strings.Join(want, "")); !slices.Equal(got, want) || messages != "" {
			t.Errorf("%s: got %.200q, with the messages %q", name, got, messages)
		}
	}
}

func TestNamesGoBeforeEachLine(t *testing.T) {
	got, _ := testJob{withName: true}.run(t, "top\n2024-05-02 10:00:02 \x00\n\nend", "2024-05-02 10:00:01 b\r x\r")
	if want := []string{"b:2024-05-02 10:00:01 b\rb: x\r", "a:top\na:2024-05-02 10:00:02 \x00\na:\na:end\n"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDebugShowsWhatWasFound(t *testing.T) {
	got, messages := testJob{debug: true}.run(t, "\x1b[1m窯\x1b[0m\t| May  2 10:00:01 a\n x\n")
	want := "\x1b[1m窯\x1b[0m\t| May  2 10:00:01 a\n  \t  _______________\n x\n"
	if got[0] != want || !strings.Contains(messages, `after the 1st "|" in the line, as in "May  2 10:00:01"; the first entry is assumed to be from 2024`) {
		t.Errorf("got %q, with the messages %q", got, messages)
	}
}

func FuzzNoLineIsLostOrChanged(f *testing.F) {
	for _, e := range slices.Concat(places, decoys, dateOrders) {
		f.Add(e.logs[0][:min(len(e.logs[0]), 500)], false)
	}
	f.Fuzz(func(t *testing.T, log string, debug bool) {
		log = strings.ReplaceAll(log, "\r", "") + "\n"
		entries, messages := testJob{debug: debug}.run(t, log)
		if strings.HasPrefix(messages, "error") || debug {
			return
		}
		if got := strings.Join(entries, ""); !slices.Equal(slices.Sorted(strings.Lines(got)), slices.Sorted(strings.Lines(log))) {
			t.Errorf("%q became %q", log, got)
		}
	})
}
