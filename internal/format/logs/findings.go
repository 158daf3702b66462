package logs

import (
	"cmp"
	"fmt"
	"math"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// Findings is what some inputs show that is a cause for doubt only beside others. On a cluster, those of all tasks are joined.
type Findings struct {
	Kinds [kindCount]string // the name of the first input of each

	Dated TimeRange // of the inputs that have years
	// Of those that have none, and were modified well after their last entry, as copies are.
	Copied     TimeRange
	CopiedName string
}

// A TimeRange is the seconds from the earliest of some times to the latest. The zero value has none.
type TimeRange struct{ First, Last int64 }

func (s *TimeRange) add(seconds int64) { *s = s.join(TimeRange{seconds, seconds}) }

func (s TimeRange) join(other TimeRange) TimeRange {
	if s == (TimeRange{}) || other == (TimeRange{}) {
		return cmp.Or(s, other)
	}
	return TimeRange{min(s.First, other.First), max(s.Last, other.Last)}
}

// overlaps reports whether two spans come within days of each other, once s is moved by so many years.
func (s TimeRange) overlaps(other TimeRange, years float64) bool {
	shift := int64(years * meanYear)
	return s.First+shift < other.Last+2*day && other.First < s.Last+shift+2*day
}

const meanYear = 365.2425 * day

// Join returns what a part of the inputs and a later one show together.
func (f Findings) Join(later Findings) Findings {
	for k := range f.Kinds {
		f.Kinds[k] = cmp.Or(f.Kinds[k], later.Kinds[k])
	}
	f.Dated = f.Dated.join(later.Dated)
	f.Copied = f.Copied.join(later.Copied)
	f.CopiedName = cmp.Or(f.CopiedName, later.CopiedName)
	return f
}

// Findings returns what the inputs so far have shown.
func (f *Format) Findings() Findings {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.findings
}

// Adopt takes over what others have found.
func (f *Format) Adopt(found Findings) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.findings = f.findings.Join(found)
}

func (f *Format) noteKind(in *format.Input, l *layout) {
	if l.patterns != nil {
		var found Findings
		found.Kinds[l.kind] = quote.UTF8.File(in.Name)
		f.Adopt(found)
	}
}

// noteTimeRange is for the end of an input.
func (r *reader) noteTimeRange() {
	span := r.history.timeRange
	last := times.Instant{Seconds: span.Last}.Time()
	switch {
	case r.kind == dated:
		r.Adopt(Findings{Dated: span})
	case r.kind == yearless && last.Add(maxZoneDifference).Before(r.lastWriteTime()):
		r.Adopt(Findings{Copied: span, CopiedName: quote.UTF8.File(r.in.Name)})
	}
}

// Conclude warns of inputs whose times are not on one scale.
func (f *Format) Conclude(warn func(error)) {
	found := f.Findings()
	withDays := cmp.Or(found.Kinds[dated], found.Kinds[yearless])
	if name, other := found.Kinds[uptime], cmp.Or(withDays, found.Kinds[timeOfDay]); name != "" && other != "" {
		warn(fmt.Errorf("%s has seconds since a start, unlike %s; its entries go before all others, so have them dated, as dmesg --time-format=iso does", name, other))
	}
	if name := found.Kinds[timeOfDay]; name != "" && withDays != "" {
		warn(fmt.Errorf("%s has times of day without a date, unlike %s; its entries go before all that are dated", name, withDays))
	}
	if found.Dated == (TimeRange{}) || found.Copied == (TimeRange{}) || found.Copied.overlaps(found.Dated, 0) {
		return
	}
	if years := math.Round(float64(found.Dated.Last-found.Copied.Last) / meanYear); years != 0 && found.Copied.overlaps(found.Dated, years) {
		taken := times.Instant{Seconds: found.Copied.Last}.Time().Year()
		warn(fmt.Errorf("%s has no years, and is taken to end in %d, though it has the days of %s in %d"+yearHint, found.CopiedName, taken, found.Kinds[dated], taken+int(years)))
	}
}
