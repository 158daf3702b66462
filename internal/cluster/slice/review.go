package slice

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
)

// An Outcome is what sorting a slice has shown of its cuts.
type Outcome struct {
	Failed      bool
	Misfit      format.Misfit // why, if that was a cut
	First, Last format.Shown  // by those of its pieces
}

// Review mends the slices whose cuts were wrong guesses, and reports whether there were any.
// If not, the outcomes up to the first failure are those of one process that read all in turn.
//
// A cut in the wrong place is dropped, so that the slice before reads on. A piece that was read
// otherwise than the text above it demands is told what that has shown. If impatient, Review drops
// all cuts of an input for either reason.
func Review(all []Slice, outcomes []Outcome, impatient bool) (mended bool) {
	wrong, troubled := judge(all, outcomes)
	for i := range all {
		if all[i].continues() && (wrong[i] || impatient && troubled[all[i].Pieces[0].Input]) {
			dropCut(all, i)
		}
	}
	return len(troubled) > 0
}

// above is what is known of an input, as far as a cut.
type above struct {
	shown  format.Shown
	sure   bool // all of it has been read as it should be
	misfit format.Misfit
}

// judge returns the slices that start at wrong cuts, and the inputs that have any trouble. It
// tells pieces what they should have known.
func judge(all []Slice, outcomes []Outcome) (wrong, troubled map[int]bool) {
	wrong, troubled = map[int]bool{}, map[int]bool{}
	var a above
	for i, s := range all {
		if len(s.Pieces) == 0 {
			continue
		}
		o, first := outcomes[i], &s.Pieces[0]
		sound := !o.Failed
		if s.continues() {
			shown := first.Shown.Join(a.shown)
			wrong[i] = a.misfit != "" || o.Misfit == format.HasNoData
			misread := shown != first.Shown && (o.Failed || !o.First.Agrees(shown))
			if wrong[i] || misread {
				first.Shown = shown
				troubled[first.Input] = true
				sound = false
			}
		}

		if !s.continues() || len(s.Pieces) > 1 {
			a = above{sure: true} // the last piece starts its input
		}
		if a.misfit != format.EndsInFooter { // or else all the rest is footer too
			a.misfit = o.misfitAtEnd()
		}
		if a.sure = a.sure && sound; a.sure {
			a.shown = a.shown.Join(o.Last)
		}
	}
	return wrong, troubled
}

func (o Outcome) misfitAtEnd() format.Misfit {
	if o.Misfit == format.HasNoData {
		return ""
	}
	return o.Misfit
}

// continues reports whether a slice starts at a cut.
func (s Slice) continues() bool { return len(s.Pieces) > 0 && s.Pieces[0].From.Offset > 0 }

// dropCut gives the first piece of slice i to the slice that has the text above it. Slices keep
// their numbers, and so their results, even if one is left empty.
func dropCut(all []Slice, i int) {
	moved := all[i].Pieces[0]
	all[i].Pieces = all[i].Pieces[1:]
	all[i].Weight -= moved.weight()
	for j, before := range slices.Backward(all[:i]) {
		if len(before.Pieces) > 0 {
			before.Pieces[len(before.Pieces)-1].To = moved.To
			all[j].Weight += moved.weight()
			return
		}
	}
}
