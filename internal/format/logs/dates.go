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

// The order of a date such as 01/02/2024 is never guessed. An input's own dates may show it,
// or else those of the others. It may also make no difference.

var allOrders = [...]times.DateOrders{times.DMY, times.MDY, times.YMD}

func isOneOrder(o times.DateOrders) bool { return bits.OnesCount8(uint8(o)) == 1 }

// dateEvidence is what is known of those in some inputs.
type dateEvidence struct {
	possible   times.DateOrders
	days       map[dayByOrder]struct{}
	otherForms int // the inputs whose times are of another form
	unreadable int // those that could not be looked at
}

// dayByOrder has the day that a date is in each of allOrders.
type dayByOrder [len(allOrders)]int64

func newDateEvidence() *dateEvidence {
	return &dateEvidence{possible: times.DMY | times.MDY | times.YMD, days: map[dayByOrder]struct{}{}}
}

// visitor returns one that adds a timeline's dates, until they leave no choice.
func (d *dateEvidence) visitor(t *timeTracker) visitor {
	return func() bool {
		if t.value.Orders() == 0 {
			return true
		}
		d.possible &= t.value.Orders()
		var r dayByOrder
		for i, order := range allOrders {
			v, _ := t.parse(t.value.source, times.LogContext{Orders: order})
			r[i] = v.Seconds / day
		}
		d.days[r] = struct{}{}
		return d.possible != 0 && !isOneOrder(d.possible)
	}
}

func (d *dateEvidence) add(other *dateEvidence) {
	d.possible &= other.possible
	maps.Copy(d.days, other.days)
}

// equivalentOrder returns one of the possible orders if all of those are alike, by some test of two readings. Otherwise it returns 0.
func (d *dateEvidence) equivalentOrder(alike func(days []dayByOrder, a, b int) bool) times.DateOrders {
	days := slices.Collect(maps.Keys(d.days))
	span := func(i int) int64 {
		byDay := func(a, b dayByOrder) int { return cmp.Compare(a[i], b[i]) }
		return slices.MaxFunc(days, byDay)[i] - slices.MinFunc(days, byDay)[i]
	}
	best := -1
	for i, order := range allOrders {
		switch {
		case d.possible&order == 0:
		case best >= 0 && !alike(days, best, i):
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

func sameDays(days []dayByOrder, a, b int) bool {
	return !slices.ContainsFunc(days, func(r dayByOrder) bool { return r[a] != r[b] })
}

func sameOrder(days []dayByOrder, a, b int) bool {
	slices.SortFunc(days, func(x, y dayByOrder) int { return cmp.Compare(x[a], y[a]) })
	for i := 1; i < len(days); i++ {
		if cmp.Compare(days[i-1][a], days[i][a]) != cmp.Compare(days[i-1][b], days[i][b]) {
			return false
		}
	}
	return true
}

// patternNeedingOrder returns a pattern whose dates are of numbers that need an order, or nil.
func (l *layout) patternNeedingOrder() *pattern {
	for i := range l.patterns {
		if l.patterns[i].Orders() != 0 {
			return &l.patterns[i]
		}
	}
	return nil
}

// inferDateOrder returns the order of an input's dates, or 0 if they need none.
func (r *reader) inferDateOrder() (times.DateOrders, error) {
	example := r.patternNeedingOrder()
	if r.dateOrder != 0 || example == nil {
		return r.dateOrder, nil
	}
	d := newDateEvidence()
	t := newTimeTracker(r.layout, 0, yearCounter{})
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
	unread := peers.unreadable
	if r.in.Reread == nil {
		unread = max(unread-1, 0) // this input is in d already
	}
	if isOneOrder(d.possible) {
		return d.possible, nil
	}
	if order := d.equivalentOrder(sameOrder); order != 0 && peers.otherForms+unread == 0 {
		return order, nil
	}
	return 0, fmt.Errorf("line %d: %.60q could be %v, and no other date settles it; choose with --date-order", example.line, example.text, possible)
}

// peerDates returns the dates of all the job's inputs.
func (f *Format) peerDates(in *format.Input) *dateEvidence {
	f.peersOnce.Do(func() {
		f.peers = newDateEvidence()
		for _, reread := range in.Peers() {
			if reread == nil || !f.addPeer(reread) {
				f.peers.unreadable++ // if for an error, its own turn meets that again
			}
		}
	})
	return f.peers
}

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
		f.peers.otherForms += min(len(l.patterns), 1)
		return true
	}
	d := newDateEvidence()
	t := newTimeTracker(l, 0, yearCounter{})
	err = visitInput(t, in.Lookahead(), d.visitor(t))
	f.peers.add(d)
	return err == nil
}
