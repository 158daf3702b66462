package slice

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
)

// An Outcome is what sorting a slice has shown of its cuts.
type Outcome struct {
	Failed      bool
	SplitError  format.Misfit // why, if that was a cut
	First, Last format.Shown  // by those of its pieces
}

// FixCuts mends the slices whose cuts were wrong guesses, and reports whether there were any.
// If not, the outcomes up to the first failure are those of one process that read all in turn.
//
// A cut in the wrong place is dropped, so that the slice before reads on. A piece that was read
// otherwise than the text above it demands is told what that has shown. If giveUp, FixCuts drops
// all cuts of an input for either reason.
func FixCuts(all []Slice, outcomes []Outcome, giveUp bool) (changed bool) {
	badCuts, badInputs := findBadCuts(all, outcomes)
	for i := range all {
		if all[i].startsAtCut() && (badCuts[i] || giveUp && badInputs[all[i].Pieces[0].Input]) {
			dropCut(all, i)
		}
	}
	return len(badInputs) > 0
}

// inputState is what is known of an input, as far as a cut.
type inputState struct {
	inferred   format.Shown
	trusted    bool // all of it has been read as it should be
	splitError format.Misfit
}

// findBadCuts returns the slices that start at wrong cuts, and the inputs that have any trouble. It
// tells pieces what they should have known.
func findBadCuts(all []Slice, outcomes []Outcome) (badCuts, badInputs map[int]bool) {
	badCuts, badInputs = map[int]bool{}, map[int]bool{}
	var state inputState
	for i, s := range all {
		if len(s.Pieces) == 0 {
			continue
		}
		o, first := outcomes[i], &s.Pieces[0]
		trusted := !o.Failed
		if s.startsAtCut() {
			inferred := first.Inferred.Join(state.inferred)
			badCuts[i] = state.splitError != "" || o.SplitError == format.HasNoData
			misread := inferred != first.Inferred && (o.Failed || !o.First.Agrees(inferred))
			if badCuts[i] || misread {
				first.Inferred = inferred
				badInputs[first.Input] = true
				trusted = false
			}
		}

		if !s.startsAtCut() || len(s.Pieces) > 1 {
			state = inputState{trusted: true} // the last piece starts its input
		}
		if state.splitError != format.EndsInFooter { // or else all the rest is footer too
			state.splitError = o.splitErrorAtEnd()
		}
		if state.trusted = state.trusted && trusted; state.trusted {
			state.inferred = state.inferred.Join(o.Last)
		}
	}
	return badCuts, badInputs
}

func (o Outcome) splitErrorAtEnd() format.Misfit {
	if o.SplitError == format.HasNoData {
		return ""
	}
	return o.SplitError
}

// startsAtCut reports whether a slice starts at a cut.
func (s Slice) startsAtCut() bool { return len(s.Pieces) > 0 && s.Pieces[0].From.Offset > 0 }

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
