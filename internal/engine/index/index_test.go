package index

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

func randomComparer(t *testing.T, s awkward.Source) *Comparer {
	return NewComparer(order.NewCoder(ordertest.Random(t, s, order.KeepAll)))
}

type testEntry struct {
	text        string
	hasDisorder bool
}

// referenceEntries splits text into entries directly by their definition.
func referenceEntries(c *Comparer, text []byte) (entries []testEntry) {
	var leader []byte
	all := string(text)
	start, end := 0, 0
	for i, line := range awkward.Lines(text, '\n') {
		sign := c.Compare(line, leader)
		if i == 0 || sign > 0 {
			entries = append(entries, testEntry{})
			leader, sign, start = line, 0, end
		}
		end += len(line) + 1
		last := &entries[len(entries)-1]
		last.text = all[start:end]
		last.hasDisorder = last.hasDisorder || sign < 0
	}
	return entries
}

// indexedEntries indexes all of x's text, dropping a random number of entries
// at each step. It checks their codes on the way, and returns the entries and
// the number of parts that Split made.
func indexedEntries(t *testing.T, s awkward.Source, c *Comparer, x *Index) (entries []testEntry, parts int) {
	for len(x.Text()) > 0 {
		if split := x.Split(c, nil, 1+s.IntN(5)); len(split) > 0 {
			for i := range slices.Backward(split) {
				split[i].Extend(c)
			}
			x.Join(c, split)
			parts += len(split)
		} else {
			x.Extend(c, awkward.Pick(s, 1, 100, math.MaxInt))
		}

		n := awkward.Pick(s, x.Len()+1, 1+s.IntN(x.Len()+1))
		for i := range n {
			e := &x.Entries()[i]
			if i > 0 {
				entries = append(entries, testEntry{})
			}
			if i > 1 {
				var line, base Line
				x.Leader(&line, e)
				x.Leader(&base, &x.Entries()[i-1])
				if sign, code := c.compare(&line, &base); sign <= 0 || code != e.Code {
					t.Fatalf("%q after %q has the code %x, want %x", line.Text, base.Text, e.Code, code)
				}
			}
			if text := x.EntryText(i); len(text) > 0 {
				last := &entries[len(entries)-1]
				last.text += string(text)
				last.hasDisorder = last.hasDisorder || e.HasDisorder
			}
		}
		x.Drop(n)
	}
	return entries, parts
}

func newIndex(c *Comparer, text []byte, entries, keys int) *Index {
	x := new(Index)
	x.Reset(c, make([]Entry, entries), make([]byte, keys))
	x.SetText(slices.Grow(text, mem.Slack))
	return x
}

func TestEntriesDoNotDependOnBufferSizes(t *testing.T) {
	for seed := range uint64(300) {
		s := awkward.New(seed)
		c := randomComparer(t, s)
		pieces := s.Vocabulary()
		if s.OneIn(20) {
			pieces = append(pieces, strings.Repeat("x", maxCodedSize-1))
		}
		lines := awkward.Lines(s.Text(pieces, 200, '\n'), '\n')
		if seed%3 > 0 {
			slices.SortFunc(lines, c.Compare)
		}
		if seed%3 > 1 {
			s.Nudge(lines)
		}
		text := bytes.Join(append(lines, nil), []byte{'\n'})
		x := newIndex(c, text, awkward.Pick(s, 3, 10, 1000), awkward.Pick(s, 1, 2, 50)*order.PrimaryKeySpace)
		got, _ := indexedEntries(t, s, c, x)
		if !slices.Equal(got, referenceEntries(c, text)) || x.Lines != int64(len(lines)) {
			t.Fatalf("seed %d: wrong entries, or %d lines for %d", seed, x.Lines, len(lines))
		}
	}
}

func TestOutlinesGiveTheSameEntries(t *testing.T) {
	outlined := 0
	for seed := range uint64(300) {
		s := awkward.New(seed)
		c := randomComparer(t, s)
		if seed%2 == 0 { // lines are their own keys
			c = NewComparer(order.NewCoder(ordertest.Compile(t, order.Spec{Global: awkward.Pick(s, 0, order.Reverse)})))
		}
		lines := awkward.Lines(s.Text(s.Vocabulary(), 200, '\n'), '\n')
		lines = slices.Concat(lines, lines[:len(lines)/2], lines[:len(lines)/4])
		slices.SortFunc(lines, c.Compare)
		if s.OneIn(2) {
			s.Nudge(lines)
		}
		text := slices.Grow(bytes.Join(append(lines, nil), []byte{'\n'}), mem.Slack)
		coded, shrunk := new(frontcode.Encoder).Append(nil, text, '\n')
		if len(text) > frontcode.MaxText || !shrunk {
			continue
		}
		outline, _ := frontcode.Decode(text, slices.Grow(coded, mem.Slack), nil)
		outlined++

		keys := 1000 * order.PrimaryKeySpace
		want := newIndex(c, text, 1000, keys)
		want.Extend(c, math.MaxInt)
		got := newIndex(c, text, awkward.Pick(s, 3, 70, 1000), keys)
		got.ExtendOutlined(c, outline)
		same := func(a, b Entry) bool { return a.Code == b.Code && a.Start == b.Start && a.size == b.size }
		if !slices.EqualFunc(got.entries[:got.Len()+1], want.entries[:got.Len()+1], same) {
			t.Fatalf("seed %d: the entries differ", seed)
		}
		if cap(got.entries) == 1000 && got.Lines != int64(len(outline)) {
			t.Errorf("seed %d: it looked at %d lines, but %d are not copies", seed, got.Lines, len(outline))
		}
		if entries, _ := indexedEntries(t, s, c, got); !slices.Equal(entries, referenceEntries(c, text)) {
			t.Fatalf("seed %d: wrong entries", seed)
		}
	}
	if outlined < 150 {
		t.Errorf("only %d texts had an outline", outlined)
	}
}

func TestJoinedPartsGiveTheSameEntries(t *testing.T) {
	allParts := 0
	for seed := range uint64(24) {
		s := awkward.New(seed)
		o := ordertest.Compile(t, order.Spec{Stable: s.OneIn(2)}, awkward.Pick(s, "1", "1,1", "1,1n", "1f"))
		c := NewComparer(order.NewCoder(o))
		var text []byte
		lateness, width := 1, 0
		for n := range 20_000 {
			if s.OneIn(2000) { // so that some parts run out of space, and some start with a line that is not a leader
				lateness, width = awkward.Pick(s, 1, 1, 5, 3000), awkward.Pick(s, 0, 100, 100)
			}
			text = fmt.Appendf(text, "%06d %*d\n", max(n-s.IntN(lateness), 0), width, s.IntN(3))
		}
		x := newIndex(c, text, 3000, 100*order.PrimaryKeySpace)
		got, parts := indexedEntries(t, s, c, x)
		if !slices.Equal(got, referenceEntries(c, text)) || x.Lines != int64(bytes.Count(text, []byte{'\n'})) {
			t.Fatalf("seed %d: wrong entries, or count of lines", seed)
		}
		allParts += parts
	}
	if allParts < 100 {
		t.Errorf("only %d parts were tried", allParts)
	}
}

// The heap relies on two properties: lines with the same base compare as their
// codes do, and the greater line's code is also correct with the lesser line as
// its base.
func TestCodesOrderLinesWithOneBase(t *testing.T) {
	for seed := range uint64(500) {
		s := awkward.New(seed)
		c := randomComparer(t, s)
		texts := awkward.Lines(s.Text(s.Vocabulary(), 8, '\n'), '\n')
		slices.SortFunc(texts, c.Compare)
		lines := make([]Line, len(texts))
		for i, text := range texts {
			c.Load(&lines[i], slices.Grow(slices.Clone(text), mem.Slack))
			lines[i].Key = copyWithSlack(nil, lines[i].Key)
		}
		for i := 2; i < len(lines); i++ {
			base, a, b := &lines[s.IntN(i-1)], &lines[i-1], &lines[i]
			_, codeA := c.compare(a, base)
			_, codeB := c.compare(b, base)
			sign, code := -int(codeA.Below(codeB)), codeB
			if codeA == codeB {
				sign, code = c.BreakTieByKeys(a.Key, b.Key, codeA)
				if sign == 0 {
					sign, code = c.BreakTieByLines(a, b, codeA)
				}
			}
			_, want := c.compare(a, b)
			if code != want || (sign < 0) != (c.Compare(a.Text, b.Text) < 0) {
				t.Fatalf("seed %d: %q and %q after %q: %d and %x, want %x", seed, a.Text, b.Text, base.Text, sign, code, want)
			}
		}
	}
}
