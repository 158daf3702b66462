package order

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

func spansOfLines(text []byte) (lines []scan.Span) {
	start := uint32(0)
	for _, line := range awkward.Lines(text, '\n') {
		lines = append(lines, scan.Span{Start: start, End: start + uint32(len(line))})
		start += uint32(len(line)) + 1
	}
	return lines
}

// primaryKeysOf returns the primary key of each line of text. With
// stopAtSuspect, it stops before the first suspect line.
func primaryKeysOf(c *Coder, text []byte, stopAtSuspect bool) (primaryKeys [][]byte) {
	text = padded(text)
	lines := spansOfLines(text)
	spans := make([]scan.Span, len(lines))
	if c.Shape().InLine {
		c.LocatePrimaryKeys(spans, lines, text)
	} else {
		var n int
		text, n, _ = c.AppendPrimaryKeys(make([]byte, 0, (len(lines)+1)*PrimaryKeySpace), spans, lines, text, stopAtSuspect)
		spans = spans[:n]
	}
	for _, s := range spans {
		primaryKeys = append(primaryKeys, s.In(text))
	}
	return primaryKeys
}

func newTestCoder(t *testing.T, spec Spec, keys ...string) *Coder {
	for _, text := range keys {
		k, err := ParseKey(text)
		if err != nil {
			t.Fatal(err)
		}
		spec.Keys = append(spec.Keys, k)
	}
	o, err := New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return NewCoder(o)
}

func TestPrimaryKeysAndTiesGiveTheOrder(t *testing.T) {
	for seed := range uint64(2000) {
		s := awkward.New(seed)
		c := newTestCoder(t, randomSpec(t, s))
		text := s.Text(s.Vocabulary(), 20, '\n')
		lines, primaryKeys, shape := awkward.Lines(text, '\n'), primaryKeysOf(c, text, false), c.Shape()
		for i := 1; i < len(lines); i++ {
			a, b := lines[i-1], lines[i]
			got := bytes.Compare(primaryKeys[i-1], primaryKeys[i])
			switch {
			case got != 0 && shape.Descending:
				got = -got
			case got != 0 || shape.Tie == AreEqual && (shape.InLine || len(primaryKeys[i]) < MaxKey):
			case !shape.InLine && len(primaryKeys[i]) == MaxKey:
				continue
			case shape.Tie == ByLine:
				got = bytes.Compare(a, b)
			case shape.Tie == ByLineDescending:
				got = bytes.Compare(b, a)
			default:
				got = c.CompareTied(a, b)
			}
			if want := c.Compare(a, b); cmp.Compare(got, 0) != cmp.Compare(want, 0) {
				t.Fatalf("seed %d: %q and %q: %d by their primary keys, want %d", seed, a, b, got, want)
			}
		}
	}
}

func TestPrimaryKeyDoesNotGrowWithItsLine(t *testing.T) {
	for _, keys := range [][]string{{"1,2"}, {"1,2r"}, {"2,2n"}, {"1,1f", "2,2n"}, {"2,2g"}} {
		c := newTestCoder(t, Spec{}, keys...)
		primaryKeys := primaryKeysOf(c, []byte("chr1 42 x\nchr1 42 "+strings.Repeat("x", 2000)+"\n"), false)
		if !bytes.Equal(primaryKeys[0], primaryKeys[1]) || len(primaryKeys[1]) > 16 {
			t.Errorf("%v: %q", keys, primaryKeys)
		}
	}
}

// appendNumbers guesses each number's length from the previous one. A wrong
// guess must not change the key.
func FuzzNumberPrimaryKeysMatchAppendKey(f *testing.F) {
	for _, seed := range []string{
		"1\n2\n-3\n10\n00\n07\n-0\n\n-\n12.5\n12.\n12x\n1\x802\n 34\n-45 6", "12345678\n87654321\n123456789\n1234567x9\n-987654321",
		"9999999999999999\n1000000000000000\n10000000000000000\n00000000000000001\n99999999999999999999999",
	} {
		f.Add(seed, false, false)
		f.Add(seed, true, true)
	}
	f.Fuzz(func(t *testing.T, text string, reverse, field bool) {
		key := map[bool]string{false: "1n", true: "1,1n"}[field] + map[bool]string{true: "r"}[reverse]
		c := newTestCoder(t, Spec{Stable: true}, key)
		lines := strings.Split(text, "\n")
		lines = lines[:min(len(lines), BatchSize)]
		for i, primary := range primaryKeysOf(c, []byte(strings.Join(lines, "\n")+"\n"), false) {
			if want := c.AppendKey(nil, []byte(lines[i]), 0, MaxKey); !bytes.Equal(primary, want) {
				t.Fatalf("%q in %q: got %x, want %x", lines[i], text, primary, want)
			}
		}
	})
}

func TestAPrefixRunsPastItsFieldAndStopsWithItsLine(t *testing.T) {
	primaryKeys := primaryKeysOf(newTestCoder(t, Spec{Separator: ":"}, "1.1,1.4"), []byte("a:cdef\n b\n\nabcd\n"), false)
	if got := fmt.Sprintf("%q", primaryKeys); got != `["a:cd" " b" "" "abcd"]` {
		t.Error(got)
	}
}

func TestTimePrimaryKeysMatchAppendKey(t *testing.T) {
	text := strings.Repeat("\x01", 2*MaxKey) + "\na 2024-05-01T10:00:00Z\n2024-05-01 10:00:00,123 a\n2024-05-01 10:00:01,5 b\n2024-05-01 10:00:60 leap\n\n" +
		"May 1 2024\n2024-05-01 10:01:00+02:00\nsoon\n2024-05-01 10:01:00+02:00"
	for _, key := range []string{"1,2t", "1,2tr", "1t", "2,2t", "1.1,1.10t"} {
		for _, missing := range []Placement{First, Last} {
			parser, _ := times.NewParser("", "")
			first, _ := parser.Parse([]byte("2024-01-31"))
			parser.Observe(&first)
			c := newTestCoder(t, Spec{Times: parser, Missing: missing, Groups: map[Placement]GroupPolicy{Last: KeepFirst}[missing]}, key)
			lines := strings.Split(text, "\n")
			for i, primary := range primaryKeysOf(c, []byte(text+"\n"), false) {
				if want := c.AppendKey(nil, []byte(lines[i]), 0, MaxKey); c.KeyMethod(0) != Batched || !bytes.Equal(primary, want) {
					t.Errorf("-k%s of %q: got %x, want %x", key, lines[i], primary, want)
				}
			}
		}
	}
}

func TestPrimaryKeysStopAtTheFirstSuspectLine(t *testing.T) {
	for _, c := range []struct {
		key, lines     string
		reportsMissing bool
		wantKeys       int
	}{
		{"1,1t", "2024-05-01 2024-05-02T10:00:00Z 2024-05-03", true, 3},
		{"1,1t", "2024-05-01 soon 2024-05-03", true, 1},
		{"1,1t", "2024-05-01 soon 2024-05-03", false, 3},
		{"1,1t", "2024-05-01 01/01/2024 2024-05-03", false, 1}, // it rules out year first
		{"1,1a", "10.0.0.1 ::1 host", true, 2},
		{"1,1a", "10.0.0.1 ::1 host", false, 3},
	} {
		parser, _ := times.NewParser("", "")
		coder := newTestCoder(t, Spec{Times: parser, ReportsMissing: func(Presence) bool { return c.reportsMissing }}, c.key)
		text := fmt.Appendln(nil, strings.ReplaceAll(c.lines, " ", "\n"))
		if got := len(primaryKeysOf(coder, slices.Clip(text), true)); got != c.wantKeys {
			t.Errorf("%+v: %d primary keys", c, got)
		}
	}
}
