package lineset

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// firstOfEachGroup returns the lines of text that are not equal to an earlier line, in their order.
func firstOfEachGroup(coder *order.Coder, text []byte) (kept []byte) {
	var sorted [][]byte
	for _, line := range awkward.Lines(text, '\n') {
		if at, found := slices.BinarySearchFunc(sorted, line, coder.Compare); !found {
			sorted = slices.Insert(sorted, at, line)
			kept = append(append(kept, line...), '\n')
		}
	}
	return kept
}

func linesOf(t *testing.T, set *Set) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := set.Write(t.Context(), &text, 2); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestReadKeepsTheFirstOfEachGroupAndLosesNothingWhenFull(t *testing.T) {
	filled := 0
	for seed := range uint64(60) {
		s := awkward.New(seed)
		o := order.GroupOrder(ordertest.Random(t, s, order.KeepFirst))
		coder, text := order.NewCoder(o), s.Text(s.Vocabulary(), 5000, '\n')
		limit := awkward.Pick[int64](s, 0, 1<<20, 1500<<10, 64<<20)
		set, rest, err := Read(t.Context(), bytes.NewReader(text), o, limit, 1+s.IntN(3))
		if err != nil || set.Memory() > limit {
			t.Fatalf("seed %d: %d bytes of %d, %v", seed, set.Memory(), limit, err)
		}
		got := linesOf(t, set)
		if rest != nil {
			filled++
			unread, _ := io.ReadAll(rest)
			got = firstOfEachGroup(coder, append(got, unread...))
		}
		set.Free()
		if !bytes.Equal(got, firstOfEachGroup(coder, text)) {
			t.Errorf("seed %d: other lines were kept", seed)
		}
	}
	if filled == 0 || filled == 60 {
		t.Errorf("%d sets were full, so one of the two cases was not tested", filled)
	}
}

func TestRunsOfOneLineAreDroppedWithoutLosingTheLinesBetween(t *testing.T) {
	s := awkward.New(1)
	o := order.GroupOrder(ordertest.Compile(t, order.Spec{}))
	var text []byte
	for range 2000 {
		line := fmt.Appendf(nil, "%s%d\n", awkward.Pick(s, "", "a message "), s.IntN(1000))
		text = append(text, bytes.Repeat(line, awkward.Pick(s, 1, 2, 100))...)
	}
	set, _, err := Read(t.Context(), bytes.NewReader(text), o, 64<<20, 2)
	defer set.Free()
	if err != nil || !bytes.Equal(linesOf(t, set), firstOfEachGroup(order.NewCoder(o), text)) {
		t.Errorf("other lines were kept; %v", err)
	}
}

func TestFilterFindsKeysInOtherFields(t *testing.T) {
	byField := func(key string) *order.Order {
		return order.GroupOrder(ordertest.Compile(t, order.Spec{Separator: ",", Groups: order.KeepFirst}, key))
	}
	set, _, _ := Read(t.Context(), bytes.NewReader([]byte("1,9\n2,08\n")), byField("2,2n"), 1<<20, 1)
	defer set.Free()
	for present, want := range map[bool]string{true: "9.0,a\n8,c\n", false: "1,9\n"} {
		if got := set.Filter(byField("1,1n"), present, false)(nil, slices.Grow([]byte("9.0,a\n1,9\n8,c\n"), mem.Slack), 0); string(got) != want {
			t.Errorf("present=%v: %q, want %q", present, got, want)
		}
	}
}

func TestASetIsFullIfTooManyLinesHaveOneHash(t *testing.T) {
	o := order.GroupOrder(ordertest.Compile(t, order.Spec{}))
	set, _, _ := Read(t.Context(), bytes.NewReader(nil), o, 1<<20, 1)
	defer set.Free()
	m, added := set.newMatcher(o), 0
	for added < 100 && m.add([]byte{'A' + byte(added), '\n'}[:1], 42) {
		added++
	}
	if added != maxCollisions+1 {
		t.Errorf("%d lines with one hash were added", added)
	}
}
