package slice

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
)

// An Outcome is what sorting a slice has revealed about its cuts.
type Outcome struct {
	Failed      bool
	SplitError  format.SplitError // the reason for the failure, if it was a misplaced cut
	First, Last format.Inferred   // what was inferred from the slice's first and last pieces
}

// FixCuts corrects the slices whose cuts were wrong guesses, and reports whether there were any. If there
// were none, the outcomes up to the first failure are what one process would have found by reading all slices
// in order.
//
// A misplaced cut is removed, so that the previous slice reads on past it. A piece that was read
// with another decimal mark or encoding than the text before it requires gets the right one in its
// Inferred field. If stopCuttingBadInputs is set, either problem removes all the cuts of that
// input, so that one task reads it whole.
func FixCuts(all []Slice, outcomes []Outcome, stopCuttingBadInputs bool) (changed bool) {
	badCuts, badInputs := findBadCuts(all, outcomes)
	for i := range all {
		if all[i].startsAtCut() && (badCuts[i] || stopCuttingBadInputs && badInputs[all[i].Pieces[0].Input]) {
			dropCut(all, i)
		}
	}
	return len(badInputs) > 0
}

// An inputState is what is known about an input from its start up to a cut.
type inputState struct {
	inferred   format.Inferred
	trusted    bool // all text up to the cut was read correctly
	splitError format.SplitError
}

// findBadCuts returns the set of slices that start at a misplaced cut, and the set of inputs that have a
// misplaced cut or a misread piece. It also corrects the Inferred field of the affected pieces.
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
			badCuts[i] = state.splitError != "" || o.SplitError == format.ErrStartsInFooter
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
		if state.splitError != format.ErrEndsInFooter { // once the footer has begun, the rest of the input is footer too
			state.splitError = o.splitErrorAtEnd()
		}
		state.trusted = state.trusted && trusted
		if state.trusted {
			state.inferred = state.inferred.Join(o.Last)
		}
	}
	return badCuts, badInputs
}

// splitErrorAtEnd returns the SplitError if it concerns the cut at the slice's end, and otherwise "".
func (o Outcome) splitErrorAtEnd() format.SplitError {
	if o.SplitError == format.ErrStartsInFooter {
		return ""
	}
	return o.SplitError
}

// startsAtCut reports whether a slice starts at a cut.
func (s Slice) startsAtCut() bool { return len(s.Pieces) > 0 && s.Pieces[0].From.Offset > 0 }

// dropCut removes the cut at the start of slice i, by moving its first piece to the slice that holds the
// preceding text. Slices keep their numbers, so that their results stay valid, even if one is left empty.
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
