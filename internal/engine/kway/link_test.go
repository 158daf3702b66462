package kway

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/engine/forest"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/order"
)

// The linking rules are implemented in package forest for heap.Heap, and in heap.Kernel on arrays and on bit sets. The
// tests of package heap check those three against a naive model of the paper's description. The tests here check this
// package against those three. Package pieces has one more smooth heap, which its own tests check against package forest.

var kinds = map[heap.Kind]Rule{heap.Slim: {}, heap.Smooth: {Stable: true}, heap.Pairing: {Pairing: true}}

// A key is a line and the number of its input, which breaks ties.
type key struct {
	line string
	id   nodeID
}

type tree = forest.Node[key, struct{}]

// A heapPair is a Merger's heap, and the same heap built by package forest.
type heapPair struct {
	*Merger
	linker forest.Linker[key, struct{}]
	root   *tree
}

func newHeapPair(rule Rule, lists [][][]byte) *heapPair {
	c := index.NewComparer(order.NewCoder(nil))
	w := &heapPair{Merger: New(c, rule)}
	w.linker.Stable, w.linker.Pairing = rule.Stable, rule.Pairing
	w.linker.Compare = func(a, b key) int { return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.id, b.id)) }
	w.setInputs(indexLists(c, lists))
	w.buildHeap()
	for i := range lists {
		w.root = forest.Concat(w.root, w.leaf(nodeID(i+1)))
	}
	w.root = w.linker.Combine(w.root)
	return w
}

func (w *heapPair) leaf(i nodeID) *tree {
	var line index.Line
	w.cursors[i].leader(&line)
	return forest.New(key{string(line.Text), i}, struct{}{})
}

// step advances the root's input by one line in both heaps, either as the merge
// loop does or as a gallop does.
func (w *heapPair) step(asGallop bool) {
	winner := w.Merger.root
	c := &w.cursors[winner]
	list := w.root.TakeChildren()
	switch {
	case c.at+1 == c.end:
		w.deleteMin()
	case list == nil:
		w.replaceMin(c.step())
		list = w.leaf(winner)
	case asGallop:
		w.deleteMin()
		c.step()
		w.insert(winner)
		list = forest.Concat(w.leaf(winner), w.linker.Combine(list))
	default:
		w.replaceMin(c.step())
		first := list
		rest := first.Replace(nil)
		list = forest.Concat(forest.Concat(first, w.leaf(winner)), rest)
	}
	w.root = w.linker.Combine(list)
}

// describe returns the tree and the counts of each heap as text.
func (w *heapPair) describe() (ours, theirs string) {
	var a, b strings.Builder
	var writeOurs func(nodeID)
	writeOurs = func(i nodeID) {
		fmt.Fprint(&a, i, "(")
		for child := w.nodes[i].first; child != none; child = w.nodes[child].next {
			writeOurs(child)
		}
		a.WriteString(")")
	}
	var writeTheirs func(*tree)
	writeTheirs = func(t *tree) {
		fmt.Fprint(&b, t.Key.id, "(")
		for child := t.Child; child != nil; child = child.Right {
			writeTheirs(child)
			if child.Right == t.Child {
				break
			}
		}
		b.WriteString(")")
	}
	writeOurs(w.Merger.root)
	writeTheirs(w.root)
	return fmt.Sprint(&a, w.counts), fmt.Sprint(&b, Counts{w.linker.Links, w.linker.Comparisons})
}

// sortedLists returns sorted lists of lines, with no repeats within a list.
// Lines of different lists may be equal or share up to three columns, so that
// codes tie in every possible way.
func sortedLists(s awkward.Source, lists, longest int) (all [][][]byte) {
	pieces := []string{"a", "b", "c", "thirteen byte", "twelve bytes"}[:2+s.IntN(4)]
	for range lists {
		lines := awkward.Lines(s.Text(pieces, 1+s.IntN(longest), '\n'), '\n')
		slices.SortFunc(lines, bytes.Compare)
		all = append(all, slices.CompactFunc(lines, bytes.Equal))
	}
	return all
}

func TestEveryStepMakesTheLinksAndComparisonsOfPackageHeap(t *testing.T) {
	for seed := range uint64(200) {
		for kind, rule := range kinds {
			s := awkward.New(seed)
			w := newHeapPair(rule, sortedLists(s, awkward.Pick(s, 1, 2, 3, 8, 30), 30))
			for w.root != nil {
				if ours, theirs := w.describe(); ours != theirs {
					t.Fatalf("seed %d, %v:\ngot  %s\nwant %s", seed, kind, ours, theirs)
				}
				w.step(s.OneIn(10))
			}
		}
	}
}

func TestAllImplementationsOfARuleCountTheSameWork(t *testing.T) {
	for seed := range uint64(200) {
		s := awkward.New(seed)
		keys := make([]uint64, 1+s.IntN(100)) // some sizes fit in the Kernel's bit sets, and some do not
		var lists [][][]byte
		for i := range keys {
			keys[i] = s.Uint64N(150)
			lists = append(lists, [][]byte{fmt.Appendf(nil, "%020d", keys[i])})
		}
		for kind, rule := range kinds {
			w := newHeapPair(rule, lists)
			var sorted []uint32
			for w.root != nil {
				sorted = append(sorted, w.Merger.root-1)
				w.step(false)
			}
			if general := (Counts{w.linker.Links, w.linker.Comparisons}); w.counts != general {
				t.Fatalf("seed %d, %v: counted %v, and package forest %v", seed, kind, w.counts, general)
			}
			for _, tie := range []func(i, j int) int{nil, func(int, int) int { return 0 }} {
				k := heap.NewKernel(kind)
				if want := k.Sort(keys, tie); !slices.Equal(sorted, want) || heap.Counts(w.counts) != k.Counts() {
					t.Fatalf("seed %d, %v: %v after %v, and a Kernel %v after %v", seed, kind, sorted, w.counts, want, k.Counts())
				}
			}
		}
	}
}
