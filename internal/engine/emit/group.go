package emit

import (
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Group represents lines with equal keys by the first of them and their
// number. That is enough to write them if the policy keeps only the first line,
// or if the lines are identical.
type Group struct {
	First []byte // followed in memory by its delimiter
	Count int64  // 0 if the Group is empty
}

// Close writes the group as the policy requires, and leaves it empty.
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

// Take empties g and returns its former value, with First copied so that it
// stays valid when the text it was in is reused.
func (g *Group) Take() (taken Group) {
	n := len(g.First)
	if g.Count > 0 {
		taken = Group{append(mem.Grow(nil, n+1), g.First[:n+1]...)[:n], g.Count}
	}
	g.Count = 0
	return taken
}
