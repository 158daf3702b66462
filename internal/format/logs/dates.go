package logs

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// This file decides whether a date such as 01/02/2024 has its day or its month first. The order is
// never guessed. It is inferred from the input's own dates, or else from those of the job's other
// inputs, or else from the input being in sequence under only one order. If nothing settles it, that is an
// error, unless every possible order gives the same output.

var allOrders = [...]times.DateOrders{times.DMY, times.MDY, times.YMD}

func isOneOrder(o times.DateOrders) bool { return bits.OnesCount8(uint8(o)) == 1 }

// dateEvidence is what the dates of one or more inputs reveal about their order.
type dateEvidence struct {
	possible       times.DateOrders
	days           map[dayByOrder]struct{}
	steps          [len(allOrders)]stepCount // the steps between one input's times in each order
	otherNotations int                       // the number of inputs whose times need no date order
	unreadable     int                       // the number of inputs that could not be examined
}

// A dayByOrder holds the day number that one date stands for in each of allOrders.
type dayByOrder [len(allOrders)]int64

func newDateEvidence() *dateEvidence {
	return &dateEvidence{possible: times.DMY | times.MDY | times.YMD, days: map[dayByOrder]struct{}{}}
}

// visitor returns a visitor that adds the dates found by t to d. It stops when at most one order
// remains possible.
func (d *dateEvidence) visitor(t *timeTracker) visitor {
	var previous [len(allOrders)]times.Instant
	return func() bool {
		if !t.fullyParsed || t.value.Orders() == 0 {
			return true
		}
		d.possible &= t.value.Orders()
		var r dayByOrder
		for i, order := range allOrders {
			v, _ := t.parse(t.value.source, times.LogContext{Orders: order})
			r[i] = v.Seconds / day
			if len(d.days) > 0 {
				d.steps[i].add(compareInCycle(v.Instant, previous[i], t.kind))
			}
			previous[i] = v.Instant
		}
		d.days[r] = struct{}{}
		return d.possible != 0 && !isOneOrder(d.possible)
	}
}

func (d *dateEvidence) add(other *dateEvidence) {
	d.possible &= other.possible
	maps.Copy(d.days, other.days)
}

// equivalentOrder returns one of the possible orders if they are all equivalent, and otherwise 0.
// equivalent compares two orders, given as indexes into allOrders. The order returned is the one in
// which the dates span the fewest days.
func (d *dateEvidence) equivalentOrder(equivalent func(days []dayByOrder, a, b int) bool) times.DateOrders {
	days := slices.Collect(maps.Keys(d.days))
	span := func(i int) int64 {
		byDay := func(a, b dayByOrder) int { return cmp.Compare(a[i], b[i]) }
		return slices.MaxFunc(days, byDay)[i] - slices.MinFunc(days, byDay)[i]
	}
	best := -1
	for i, order := range allOrders {
		switch {
		case d.possible&order == 0:
		case best >= 0 && !equivalent(days, best, i):
			return 0
		case best < 0 || len(days) > 0 && span(i) < span(best):
			best = i
		}
	}
	if best < 0 {
		return 0
	}
	return allOrders[best]
}

// onlyOrderInSequence returns the one possible order under which an input's times run in a single direction,
// or 0 if there is none or several, or if the times are so few that it may be chance.
func (d *dateEvidence) onlyOrderInSequence() times.DateOrders {
	var found times.DateOrders
	for i, order := range allOrders {
		if steps := d.steps[i]; d.possible&order != 0 && steps.isConvincing() && steps.isStrict() {
			found |= order
		}
	}
	if !isOneOrder(found) {
		return 0
	}
	return found
}

// sameDays reports whether each date is the same day in the orders a and b.
func sameDays(days []dayByOrder, a, b int) bool {
	return !slices.ContainsFunc(days, func(r dayByOrder) bool { return r[a] != r[b] })
}

// sameOrder reports whether the dates sort the same way in the orders a and b.
func sameOrder(days []dayByOrder, a, b int) bool {
	slices.SortFunc(days, func(x, y dayByOrder) int { return cmp.Compare(x[a], y[a]) })
	for i := 1; i < len(days); i++ {
		if cmp.Compare(days[i-1][a], days[i][a]) != cmp.Compare(days[i-1][b], days[i][b]) {
			return false
		}
	}
	return true
}

// patternNeedingOrder returns the first pattern whose dates depend on the date order, or nil.
func (l *timeLayout) patternNeedingOrder() *pattern {
	for i := range l.patterns {
		if l.patterns[i].Orders() != 0 {
			return &l.patterns[i]
		}
	}
	return nil
}

// inferDateOrder returns the order of the input's dates. That is the user's --date-order if there
// is one, and otherwise 0 if the dates need no order.
func (r *reader) inferDateOrder() (times.DateOrders, error) {
	example := r.patternNeedingOrder()
	if r.dateOrder != 0 || example == nil {
		return r.dateOrder, nil
	}
	d := newDateEvidence()
	t := newTimeTracker(r.timeLayout, 0)
	if err := r.prescan(t, d.visitor(t)); err != nil {
		return 0, err
	}
	if d.possible == 0 {
		return 0, fmt.Errorf("%.60q can only be %v, unlike the dates above it; choose with --date-order", t.text, t.value.Orders())
	}
	if order := d.equivalentOrder(sameDays); order != 0 {
		return order, nil
	}

	possible := d.possible
	peers := r.peerDates(r.in)
	d.add(peers)
	unreadable := peers.unreadable
	if r.in.Reread == nil {
		unreadable = max(unreadable-1, 0) // this pipe is counted as unreadable, but d has its dates
	}
	if isOneOrder(d.possible) {
		return d.possible, nil
	}
	if order := d.equivalentOrder(sameOrder); order != 0 && peers.otherNotations+unreadable == 0 {
		return order, nil
	}
	if order := d.onlyOrderInSequence(); order != 0 {
		return order, nil
	}
	return 0, fmt.Errorf("line %d: %.60q could be %v, and no other date settles it; choose with --date-order", example.line, example.text, possible)
}

// peerDates returns the evidence from all of the job's inputs, which is collected on the first
// call.
func (f *Format) peerDates(in *format.Input) *dateEvidence {
	f.peersOnce.Do(func() {
		f.peers = newDateEvidence()
		for _, reread := range in.Peers() {
			if reread == nil || !f.addPeer(reread) {
				f.peers.unreadable++ // any error recurs, and is reported, when that input is sorted
			}
		}
	})
	return f.peers
}

// addPeer adds the dates of one input to f.peers, and reports whether the input could be read.
func (f *Format) addPeer(reread format.Rereader) (ok bool) {
	in, err := reread()
	if err != nil {
		return false
	}
	defer in.Close()
	l, _, err := f.detect(in)
	switch {
	case err != nil:
		return false
	case l.patternNeedingOrder() == nil:
		f.peers.otherNotations += min(len(l.patterns), 1)
		return true
	}
	d := newDateEvidence()
	t := newTimeTracker(l, 0)
	err = visitInput(t, in, in.Lookahead(), d.visitor(t))
	f.peers.add(d)
	return err == nil
}
