package emit

import (
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Group stands for some lines with equal keys by the first of them and their number. That is enough
// to write them if the policy keeps only the first, or if the lines are all the same.
type Group struct {
	First []byte // followed in memory by its delimiter
	Count int64  // 0 if the Group is empty
}

// Close writes what the policy asks for, and leaves the Group empty.
func (g *Group) Close(out *Buffer, policy order.GroupPolicy) {
	if g.Count == 0 {
		return
	}
	line := g.First[:len(g.First)+1]
	switch {
	case policy.Counted():
		out.AppendCounted(g.Count, line)
	case policy.KeepsOnlyFirst():
		out.Append(line)
	default:
		out.AppendRepeated(line, int(g.Count))
	}
	g.Count = 0
}

// Take empties the Group, and returns a copy that outlives the text it is in.
func (g *Group) Take() (taken Group) {
	n := len(g.First)
	if g.Count > 0 {
		taken = Group{append(mem.Grow(nil, n+1), g.First[:n+1]...)[:n], g.Count}
	}
	g.Count = 0
	return taken
}
