package job

import (
	"bytes"
	"compress/gzip"
	"errors"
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

// saveLog returns a file with a log, perhaps compressed, that was modified at a given time.
func saveLog(t *testing.T, s awkward.Source, log []awkward.Entry, modified time.Time) io.Reader {
	text := []byte(awkward.LogText(log))
	if s.OneIn(3) {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		w.Write(text)
		w.Close()
		text = packed.Bytes()
	}
	path := filepath.Join(t.TempDir(), "log")
	if err := errors.Join(os.WriteFile(path, text, 0o600), os.Chtimes(path, modified, modified)); err != nil {
		t.Fatal(err)
	}
	if !s.OneIn(3) {
		return File(path)
	}
	file, err := os.Open(path) // a job cannot reread a file that it did not open
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return file
}

// expectedEntries returns the entries that a job with the given options should write, in order.
func expectedEntries(all []awkward.Entry, options Options) []awkward.Entry {
	slices.SortStableFunc(all, func(a, b awkward.Entry) int {
		if options.Ordering == "r" {
			return b.Time.Compare(a.Time)
		}
		return a.Time.Compare(b.Time)
	})
	seen := map[string]bool{}
	all = slices.DeleteFunc(all, func(e awkward.Entry) bool {
		repeat := seen[e.Text]
		seen[e.Text] = true
		return repeat && options.Unique
	})
	if options.Top > 0 {
		return all[:min(int(options.Top), len(all))]
	}
	return all
}

func TestRandomLogsAreOrderedByTheirEntries(t *testing.T) {
	newYear := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	for seed := range uint64(60) {
		s := awkward.New(seed)
		merges := seed%2 == 0
		options := Options{
			Log: true, Decompress: true, TimeZone: "UTC", Ordering: awkward.Pick(s, "", "", "r"), Unique: s.OneIn(3), Top: awkward.Pick[int64](s, 0, 0, 7, 900),
			Memory: awkward.Pick[int64](s, 0, 64<<10), BatchSize: awkward.Pick(s, 0, 2), Parallel: awkward.Pick(s, 1, 3),
			Warn: func(err error) { t.Errorf("seed %d: %v", seed, err) },
		}
		var all []awkward.Entry
		var srcs []io.Reader
		for range 1 + s.IntN(4) {
			log := s.Log(newYear.Add(-5*time.Hour), awkward.Pick(s, 0, 1, 30, 1500))
			if merges {
				log = expectedEntries(log, Options{Ordering: options.Ordering})
			}
			for i := 1; i < len(log) && !merges; i += 1 + s.IntN(50) {
				log[i-1], log[i] = log[i], log[i-1]
			}
			all = append(all, log...)
			srcs = append(srcs, saveLog(t, s, log, newYear.AddDate(0, 0, 9)))
		}

		do := Sort
		if merges {
			do = Merge
		}
		var got strings.Builder
		if _, err := do(t.Context(), &got, srcs, options); err != nil || got.String() != awkward.LogText(expectedEntries(all, options)) {
			t.Errorf("seed %d, %+v: %v, or wrong output", seed, options, err)
		}
	}
}

func TestALargeLogIsOrderedByItsEntriesOnAllCores(t *testing.T) {
	t.Parallel()
	newYear := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	for seed := range uint64(12) {
		s := awkward.New(seed)
		options := Options{
			Log: true, Decompress: true, TimeZone: "UTC", Memory: awkward.Pick[int64](s, 0, 8<<20), Parallel: 3,
			Warn: func(err error) { t.Errorf("seed %d: %v", seed, err) },
		}
		log := s.BusyLog(newYear.Add(-20*time.Minute), 5<<20)
		src := saveLog(t, s, log, newYear.AddDate(0, 0, 9))
		var got strings.Builder
		if _, err := Sort(t.Context(), &got, []io.Reader{src}, options); err != nil || got.String() != awkward.LogText(expectedEntries(log, options)) {
			t.Errorf("seed %d, %+v: %v, or wrong output", seed, options, err)
		}
	}
}

func TestCheckNamesTheLineOfAnEntry(t *testing.T) {
	const log = "#h\nbanner\n10:00:01 a\n x\n10:00:02 b\n10:00:02 c\n x\n10:00:02 b\n x\n10:00:02 b\n"
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{log, Options{}, "<nil>"},
		{log + "10:00:00 d\n y\n", Options{}, "-:11: disorder: 10:00:00 d"},
		{log, Options{Unique: true}, "-:10: disorder: 10:00:02 b"},
		{log, Options{Ordering: "r"}, "-:5: disorder: 10:00:02 b"},
		{"10:00:02 b\n10:00:02 a\n10:00:02 b\n", Options{Ordering: "r", Unique: true}, "-:3: disorder: 10:00:02 b"},
	} {
		c.options.Log, c.options.HeaderPrefixes = true, []string{"#"}
		if _, err := Check(t.Context(), strings.NewReader(c.text), c.options); fmt.Sprint(err) != c.want {
			t.Errorf("%q, %+v: %v, want %s", c.text, c.options, err, c.want)
		}
	}
}

func TestRepeatedLogEntryIsDroppedWhateverBytesItsNeighborsHave(t *testing.T) {
	const entry, other = "2024-05-02 10:00:01 \x01\x02\n", "2024-05-02 10:00:02 \x00\n"
	var got strings.Builder
	_, err := Sort(t.Context(), &got, readers([]byte(entry), []byte(entry+other)), Options{Log: true, Unique: true})
	if err != nil || got.String() != entry+other {
		t.Errorf("got %q, %v", &got, err)
	}
}
