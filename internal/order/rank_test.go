package order

import (
	"bytes"
	"cmp"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
)

// checkRanks checks a Ranker's promises for each pair of lines. It returns how many pairs were in one
// group and had different ranks.
func checkRanks(t *testing.T, o *Order, lines [][]byte) (ranked int) {
	t.Helper()
	coder, groups := NewCoder(o), NewCoder(GroupOrder(o))
	rankerA, rankerB := NewRanker(o), NewRanker(o)
	for _, a := range lines {
		groupA, rankA := rankerA.Split(a)
		if bytes.IndexByte(groupA, keyed.Delimiter) >= 0 {
			t.Fatalf("%+v: the group of %q has a delimiter", o.spec, a)
		}
		for _, b := range lines {
			groupB, rankB := rankerB.Split(b)
			if !bytes.Equal(groupA, groupB) {
				continue
			}
			byRank := bytes.Compare(rankA[:min(len(rankA), RankSize)], rankB[:min(len(rankB), RankSize)])
			isFinal := byRank != 0 || rankerA.RanksAreComplete() && len(rankA) < RankSize
			if groups.Compare(a, b) != 0 || isFinal && byRank != cmp.Compare(coder.Compare(a, b), 0) {
				t.Fatalf("%+v: %q and %q have the group %q, and the ranks %q and %q", o.spec, a, b, groupA, rankA, rankB)
			}
			if byRank != 0 {
				ranked++
			}
		}
	}
	return ranked
}

func TestRanksOfPlainLinesAgreeWithTheOrder(t *testing.T) {
	ranked := 0
	for seed := range uint64(1000) {
		s := awkward.New(seed)
		spec := randomSpec(t, s)
		spec.Groups, spec.GroupKeys = KeepGroups, s.IntN(len(spec.Keys)+1)
		ranked += checkRanks(t, mustCompile(t, spec), awkward.Lines(s.Text(s.Vocabulary(), 30, '\n'), '\n'))
	}
	if ranked == 0 {
		t.Error("no two lines of a group had different ranks")
	}
}

func TestRanksOfKeyedLinesAgreeWithTheOrder(t *testing.T) {
	pieces := []string{"", "a", "A", "1", "193", "\xC0", "\xC1", "\x00", "long enough", strings.Repeat("x", 130)}
	ranked := 0
	for seed := range uint64(300) {
		s := awkward.New(seed)
		spec := Spec{Records: &Records{}, Groups: KeepGroups, Stable: s.OneIn(2)}
		for range 1 + s.IntN(3) {
			flags := awkward.Pick(s, 0, FoldCase, Numeric, Version) | awkward.Pick(s, 0, Reverse)
			spec.Keys = append(spec.Keys, Key{Finder: WholeLine, Flags: flags | AsBytes})
		}
		spec.GroupKeys = s.IntN(len(spec.Keys) + 1)
		o := mustCompile(t, spec)
		lines := make([][]byte, 20)
		for i := range lines {
			values := make([]string, len(spec.Keys))
			for k := range values {
				values[k] = awkward.Pick(s, pieces...)
			}
			lines[i] = keyedLine(o, values, s.OneIn(2))
		}
		ranked += checkRanks(t, o, lines)
	}
	if ranked == 0 {
		t.Error("no two lines of a group had different ranks")
	}
}
