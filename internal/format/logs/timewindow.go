package logs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order/durations"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// This file parses --since and --until. filter.go applies them, and seek.go saves a merge from reading the
// entries that they exclude.

// A timeWindow is the times from since up to, but not including, until.
type timeWindow struct{ since, until times.Instant }

// allTimes is the window of a job that has neither option. Its ends are far beyond any time, but not so far
// that their difference would overflow.
var allTimes = timeWindow{times.Instant{Seconds: math.MinInt64 / 4}, times.Instant{Seconds: math.MaxInt64 / 4}}

// A side says where a time lies in relation to a timeWindow.
type side int

const (
	beforeWindow side = -1
	inWindow     side = 0
	afterWindow  side = 1
)

func (w timeWindow) sideOf(t times.Instant) side {
	switch {
	case t.Compare(w.since) < 0:
		return beforeWindow
	case t.Compare(w.until) >= 0:
		return afterWindow
	}
	return inWindow
}

// windowOptions holds what --since and --until mean.
type windowOptions struct {
	dated  timeWindow  // for inputs whose times have dates
	clocks *timeWindow // for inputs that have only times of day; nil unless the options are times of day too

	countsFromNow bool
	guesses       []guessedBound
}

// A guessedBound is the value of an option that lacked a year or a date, and has been given one.
type guessedBound struct {
	*bound
	seconds int64
}

// A bound is the value of --since or --until, before it is related to the other option or to the inputs.
type bound struct {
	option, text string
	parser       *times.Parser // the one that has read text
	value        times.Value   // unless text has a sign

	sign     byte // '-' to count back from now, '+' to count on from --since, or 0
	distance time.Duration
}

// parseBound parses an option's value. It returns nil if that is empty.
func (f *Format) parseBound(option, text string) (*bound, error) {
	if text == "" {
		return nil, nil
	}
	b := &bound{option: option, text: strings.TrimSpace(text)}
	if strings.HasPrefix(b.text, "-") || strings.HasPrefix(b.text, "+") {
		d, length := durations.Parse([]byte(b.text))
		if length < len(b.text) || d.High > 0 || d.Low > math.MaxInt64 {
			return nil, fmt.Errorf("invalid length of time %q in %s; give a number and a unit, as in 90s, 10m, 1h30m or 2d", text, option)
		}
		b.sign, b.distance = b.text[0], time.Duration(d.Low)
		return b, nil
	}

	own := f.Config.Spec.Times
	anyForm, _ := times.NewParser(f.dateOrder.String(), "") // the order is a valid one, or empty
	anyForm.SetZone(own.Zone())
	for _, parser := range []*times.Parser{own, anyForm} { // they differ if there is a --time-format
		v, ok := parser.ParseBounded([]byte(b.text), true)
		switch {
		case !ok || v.Length < len(b.text):
		case v.Ambiguous:
			return nil, fmt.Errorf("%q in %s could be %v; choose with --date-order, or write the year first", text, option, v.Orders())
		default:
			b.parser, b.value = parser, v
			return b, nil
		}
	}
	return nil, fmt.Errorf("invalid time %q in %s; give one such as '2024-05-02 10:00', or -1h for an hour ago", text, option)
}

// is reports whether b is a time of the given kind, and not a length of time. b may be nil.
func (b *bound) is(kind timeKind) bool {
	return b != nil && b.sign == 0 && kindOf(b.value.Properties) == kind
}

// meanings returns, in ascending order, the times that b may stand for if it lacks a year or a date. They lie
// in the years or days around a given time.
func (b *bound) meanings(around times.Instant) (all []times.Instant) {
	const reach = 4 // enough to include a leap year
	for i := -reach; i <= reach; i++ {
		text, context := b.text, times.LogContext{Year: around.Time().Year() + i}
		if b.is(timeOfDay) {
			text = around.Time().AddDate(0, 0, i).Format(time.DateOnly) + " " + text
		}
		if v, ok := b.parser.ParseLog([]byte(text), context); ok && v.Length == len(text) && v.Properties&times.NoSuchDay == 0 {
			all = append(all, v.Instant)
		}
	}
	return all
}

// parseWindow sets f.windowOptions.
func (f *Format) parseWindow() error {
	since, sinceErr := f.parseBound("--since", f.Window.Since)
	until, untilErr := f.parseBound("--until", f.Window.Until)
	switch err := cmp.Or(sinceErr, untilErr); {
	case err != nil:
		return err
	case since != nil && since.sign == '+':
		return fmt.Errorf("--since cannot count forwards; for a time before now, write -%s", since.text[1:])
	case since == nil && until != nil && until.sign == '+':
		return errors.New("--until=" + until.text + " counts on from --since, which is not given")
	}
	o := &f.windowOptions
	if err := o.setDatedWindow(since, until, f.Window); err != nil {
		return err
	}
	if o.dated.until.Compare(o.dated.since) < 0 {
		return fmt.Errorf("--until is before --since: %s is before %s", formatInstant(o.dated.until), formatInstant(o.dated.since))
	}
	if (since == nil || since.is(timeOfDay)) && (until == nil || until.is(timeOfDay) || until.sign == '+') {
		o.setClockWindow(since, until)
	}
	return nil
}

// isIncomplete reports whether b is a time that lacks a year or a date. b may be nil.
func (b *bound) isIncomplete() bool { return b.is(yearless) || b.is(timeOfDay) }

// setDatedWindow sets o.dated. A bound that is incomplete gets its year or date from the other bound, or else from
// the time at which the inputs were last written to.
func (o *windowOptions) setDatedWindow(since, until *bound, given driver.Window) (err error) {
	// Each bound that is complete in itself comes first, since the other may depend on it.
	setIfComplete := func(end *times.Instant, b *bound) {
		if b.is(dated) {
			*end = b.value.Instant
		} else if b != nil && b.sign == '-' {
			*end, o.countsFromNow = times.InstantOf(given.Started.Add(-b.distance)), true
		}
	}
	o.dated = allTimes
	setIfComplete(&o.dated.since, since)
	setIfComplete(&o.dated.until, until)
	if since.isIncomplete() {
		limit := o.dated.until
		if limit == allTimes.until {
			limit = since.latestMeaning(given.LastWrite)
		}
		if o.dated.since, err = o.guess(since, limit, backwards); err != nil {
			return err
		}
	}
	switch {
	case until != nil && until.sign == '+':
		o.dated.until = times.InstantOf(o.dated.since.Time().Add(until.distance))
	case until.isIncomplete() && since != nil:
		o.dated.until, err = o.guess(until, o.dated.since, forwards)
	case until.isIncomplete():
		o.dated.until, err = o.guess(until, until.latestMeaning(given.LastWrite), backwards)
	}
	return err
}

// latestMeaning returns a time that an incomplete bound must be before, given when the inputs were last written to.
func (b *bound) latestMeaning(lastWrite time.Time) times.Instant {
	allowance := time.Second // for a bound that is the time of the last entry
	switch {
	case b.is(yearless):
		allowance = maxZoneDifference // as for an entry without a year
	case b.option == "--until":
		allowance = time.Hour // so that --until=10:00 is today if the last entry is from 09:58
	}
	return times.InstantOf(lastWrite.Add(allowance))
}

// guess returns the first of b's meanings that is found by going in a direction from a given time, which is
// itself excluded.
func (o *windowOptions) guess(b *bound, from times.Instant, d direction) (times.Instant, error) {
	meanings := b.meanings(from)
	if d == backwards {
		slices.Reverse(meanings)
	}
	for _, t := range meanings {
		if t.Compare(from) == int(d) {
			o.guesses = append(o.guesses, guessedBound{b, t.Seconds})
			return t, nil
		}
	}
	return from, fmt.Errorf("%q in %s needs a date with a year", b.text, b.option)
}

// setClockWindow is called after setDatedWindow, if since and until have no date.
func (o *windowOptions) setClockWindow(since, until *bound) {
	w := allTimes
	if since != nil {
		w.since = since.value.Instant
	}
	switch {
	case until == nil:
	case until.sign == '+':
		w.until = times.InstantOf(w.since.Time().Add(until.distance))
	default:
		w.until = until.value.Instant
		if w.until.Compare(w.since) <= 0 {
			w.until.Seconds += day // the window spans midnight
		}
	}
	o.clocks = &w
}

// windowFor returns the window for an input with the given layout.
func (o *windowOptions) windowFor(l *timeLayout) (timeWindow, error) {
	switch {
	case o.dated == allTimes || l.kind.hasDay():
		return o.dated, nil
	case l.kind == uptime:
		return allTimes, errors.New("the entries have seconds since startup instead of times, so --since and --until cannot apply to them")
	case o.clocks == nil:
		return allTimes, errors.New("the entries have times of day without a date, so --since and --until must be times of day too")
	}
	return *o.clocks, nil
}

// warnOfGuesses warns of a bound that was given a year or a date, if the result is far from the inputs' times.
func (o *windowOptions) warnOfGuesses(inputs TimeRange, warn func(error)) {
	for _, g := range o.guesses {
		if inputs != (TimeRange{}) && (g.seconds < inputs.First-day || g.seconds > inputs.Last+day) {
			warn(fmt.Errorf("%q in %s is taken to be %s, but no entry is within a day of that; give the whole date, with its year",
				g.text, g.option, formatInstant(times.Instant{Seconds: g.seconds})))
			return
		}
	}
}

func formatInstant(t times.Instant) string { return t.Time().Format(time.RFC3339Nano) }
