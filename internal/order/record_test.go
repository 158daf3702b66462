package order

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// keyedLine returns the keyed line, without its delimiter, of a record of
// tab-separated values.
func keyedLine(o *Order, values []string, refer bool) []byte {
	payload := []byte(strings.Join(values, "\t"))
	w := NewKeyWriter(o, nil)
	offset := 0
	for _, v := range values {
		if refer && !keyed.NeedsEscapes(payload) {
			w.AddFromPayload([]byte(v), offset)
		} else {
			w.Add([]byte(v))
		}
		offset += len(v) + len("\t")
	}
	return keyed.AppendEscaped(w.Lines, payload)
}

func TestKeyedLinesCompareAsTheirRecordsDo(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"", "a", "B", "-", "0", "192", "193", "49344", ".5", "\xC0", "\xC1", "\x00", "?", "long enough", strings.Repeat("x", 130)}
	orderings := []Flags{0, FoldCase, Dictionary, Numeric, General, Version, Month, Random}
	payloadAsText := func(dst, payload []byte, _ int) []byte { return keyed.AppendUnescaped(dst, payload) }
	for range 300 {
		plain := Spec{Separator: "\t", Stable: rng.IntN(3) == 0, Global: Reverse * Flags(rng.IntN(2))}
		for field := range 1 + rng.IntN(3) {
			flags := orderings[rng.IntN(len(orderings))] | Reverse*Flags(rng.IntN(2))
			plain.Keys = append(plain.Keys, Key{Finder: OneField(field + 1), Flags: flags | AsBytes})
		}
		records := plain
		records.Records = &Records{}
		if rng.IntN(2) == 0 {
			records.Records.TieText = payloadAsText
		}
		plainOrder, plainErr := New(plain)
		keyedOrder, keyedErr := New(records)
		if err := cmp.Or(plainErr, keyedErr); err != nil {
			t.Fatal(err)
		}

		var lines, keyedLines [][]byte
		for range 20 {
			values := make([]string, len(plain.Keys))
			for i := range values {
				values[i] = pieces[rng.IntN(len(pieces))] + pieces[rng.IntN(3)]
			}
			lines = append(lines, []byte(strings.Join(values, "\t")))
			keyedLines = append(keyedLines, keyedLine(keyedOrder, values, rng.IntN(2) == 0))
		}
		want, got := NewCoder(plainOrder), NewCoder(keyedOrder)
		var a, b LineWithKey
		for i := range lines {
			for j := range lines {
				got.Load(&a, keyedLines[i])
				got.Load(&b, keyedLines[j])
				side := want.Compare(lines[i], lines[j])
				if got.Compare(a.Line, b.Line) != side || got.CompareLoaded(&a, &b) != side {
					t.Fatalf("%+v: %q and %q do not compare as %d", plain.Keys, lines[i], lines[j], side)
				}
			}
		}
	}
}

func TestAddTimeMatchesAdd(t *testing.T) {
	parser, _ := times.NewParser("", "")
	text := []byte("2024-05-02T10:00:01.193+02:00")
	v, _ := parser.Parse(text)
	for _, flags := range []Flags{Time, Time | Reverse} {
		o, err := New(Spec{Keys: []Key{{Flags: flags}}, Times: parser, Records: &Records{}})
		if err != nil {
			t.Fatal(err)
		}
		fromText, fromInstant := NewKeyWriter(o, nil), NewKeyWriter(o, nil)
		fromText.Add(text)
		fromInstant.AddTime(v.Instant)
		if !slices.Equal(fromText.Lines, fromInstant.Lines) {
			t.Errorf("%v: %x and %x", flags, fromText.Lines, fromInstant.Lines)
		}
	}
}
