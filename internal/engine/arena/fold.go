package arena

import "github.com/smoothsort/smoothsort/internal/sys/scan"

// A Pair is the indices of two refs whose lines are probably identical. First is the earlier line.
type Pair struct{ First, Copy uint32 }

// Folded replaces a ref whose line is counted as a copy in another ref.
const Folded = ^Ref(0)

// Fold counts the later line of each pair as a copy of the earlier line, and replaces its ref with Folded. It skips
// a pair if the lines differ, or if the earlier ref has MaxCopies already. It returns the number of pairs that it has
// folded. No pair may have a ref that is Folded, or that an earlier pair may fold.
func (l *Lines) Fold(refs []Ref, pairs []Pair) int { return fold(l, refs, pairs) }

// portableFold is the Go version of Fold.
func portableFold(l *Lines, refs []Ref, pairs []Pair) (n int) {
	for _, p := range pairs {
		first, line := refs[p.First], refs[p.Copy]
		shared, length := scan.CompareWithEarlier(l.Text, first.Offset(), line.Offset(), l.Delimiter)
		// The lines are identical if their shared prefix includes the delimiter, which length omits.
		if shared > length && first.Copies() < MaxCopies {
			refs[p.First] = first + OneCopy
			refs[p.Copy] = Folded
			n++
		}
	}
	return n
}
