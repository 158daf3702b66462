package logs

import (
	"errors"
	"fmt"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// This file deals with text that has no time: a whole input, or a record that a Splitter has found. Either
// is one entry, which goes where --missing says.

// A noTimeError is the error for an input in which no time was found.
type noTimeError struct {
	problem string
	others  []string // the quoted names of the job's other inputs that have no time
}

func (e *noTimeError) Error() string {
	problem := e.problem
	if len(e.others) > 0 {
		problem += ", and the same is true of " + strings.Join(e.others, ", ")
	}
	return problem + "; say where it is with -k or --by, and how it is written with --time-format, " +
		"or give such inputs a place with --missing=first or --missing=last"
}

func (f *Format) newNoTimeError(sampled sampledText) error {
	problem := "no line has a time"
	if !sampled.reachesEOF {
		problem = "none of the first lines has a time"
	}
	switch {
	case f.TimeFormat != "":
		problem += fmt.Sprintf(" of the form %q", f.TimeFormat)
	case f.key != nil:
		problem += " in the key"
	}
	return &noTimeError{problem: problem}
}

// placeOrRefuse is called for an input in which no time was found. It returns nil if --missing gives the input
// a place, and otherwise noTime, completed with the names of the other inputs that have no time.
func (f *Format) placeOrRefuse(in *format.Input, noTime *noTimeError, sampled sampledText) error {
	if f.Config.Spec.Missing == order.DefaultPlacement {
		noTime.others = f.otherInputsWithoutTime(in)
		return noTime
	}
	if !sampled.reachesEOF {
		in.Warn(errors.New(noTime.problem + ", so the whole input goes where --missing says"))
	}
	f.AddFindings(Findings{HasInputWithoutTime: true})
	return nil
}

// otherInputsWithoutTime returns the quoted names of the job's files, other than in, that have no time. Pipes
// are left out, since reading one would use up its text.
func (f *Format) otherInputsWithoutTime(in *format.Input) (names []string) {
	for _, reread := range in.Peers() {
		if reread == nil {
			continue
		}
		peer, err := reread()
		if err != nil {
			continue // the job is failing already
		}
		_, _, err = f.detect(peer)
		if _, hasNoTime := errors.AsType[*noTimeError](err); hasNoTime && peer.Name != in.Name {
			names = append(names, quote.UTF8.File(peer.Name))
		}
		_ = peer.Close() // it was only read
	}
	return names
}

// missingTime returns a time that sorts where Spec.Missing says, in either direction.
func (r *reader) missingTime() times.Instant {
	if (r.Config.Spec.Missing == order.First) != r.reverse {
		return leastTime(r.kind)
	}
	return greatestTime(r.kind)
}

// warnMissingTime is called for a record that has no time.
func (r *reader) warnMissingTime() {
	placement := r.Config.Spec.Missing
	if placement == order.DefaultPlacement {
		r.warn(&r.missingTimeWarning, "the entry has no time in the place and form that other entries have; such entries go last; choose with --missing=first or --missing=last")
	}
	if placement != order.First {
		r.history.hasEntryThatGoesLast = true
	} else if r.Merging && r.history.hasPrevious {
		r.warnOutOfOrder()
	}
}
