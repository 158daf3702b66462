package logs

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// Findings holds facts about inputs that call for a warning only in combination with other inputs,
// such as times of day in one log and dates in another. On a cluster, the Findings of all tasks are
// joined.
type Findings struct {
	Kinds               [kindCount]string // for each timeKind, the name of the first input of that kind
	HasInputWithoutTime bool              // some input has text but no time

	WithDays TimeRange // the times of the inputs that have dates, with or without years
	Dated    TimeRange // the times of the inputs that have years
	// Copied covers the inputs that have no years and were modified well after their last entry.
	// They may be copies, whose modification time gives the wrong year. CopiedName is the first of
	// them.
	Copied     TimeRange
	CopiedName string
}

// A TimeRange is the earliest and the latest of some times, in seconds. The zero value is empty.
type TimeRange struct{ First, Last int64 }

func (s *TimeRange) add(seconds int64) { *s = s.join(TimeRange{seconds, seconds}) }

func (s TimeRange) join(other TimeRange) TimeRange {
	if s == (TimeRange{}) || other == (TimeRange{}) {
		return cmp.Or(s, other)
	}
	return TimeRange{min(s.First, other.First), max(s.Last, other.Last)}
}

// overlaps reports whether s, shifted by a number of years, comes within two days of other.
func (s TimeRange) overlaps(other TimeRange, years float64) bool {
	shift := int64(years * meanYear)
	return s.First+shift < other.Last+2*day && other.First < s.Last+shift+2*day
}

const meanYear = 365.2425 * day

// Join combines f with the findings of later inputs.
func (f Findings) Join(later Findings) Findings {
	for k := range f.Kinds {
		f.Kinds[k] = cmp.Or(f.Kinds[k], later.Kinds[k])
	}
	f.HasInputWithoutTime = f.HasInputWithoutTime || later.HasInputWithoutTime
	f.WithDays = f.WithDays.join(later.WithDays)
	f.Dated = f.Dated.join(later.Dated)
	f.Copied = f.Copied.join(later.Copied)
	f.CopiedName = cmp.Or(f.CopiedName, later.CopiedName)
	return f
}

// Findings returns the findings of the inputs that have been read so far.
func (f *Format) Findings() Findings {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.findings
}

// AddFindings adds found to the Format's findings.
func (f *Format) AddFindings(found Findings) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.findings = f.findings.Join(found)
}

func (f *Format) noteKind(in *format.Input, l *timeLayout) {
	if l.patterns != nil {
		var found Findings
		found.Kinds[l.kind] = quote.UTF8.File(in.Name)
		f.AddFindings(found)
	}
}

// noteTimeRange adds the range of the input's times to the findings. It is called at the input's
// end.
func (r *reader) noteTimeRange() {
	span := r.history.timeRange
	last := times.Instant{Seconds: span.Last}.Time()
	r.AddFindings(Findings{WithDays: span})
	switch {
	case r.kind == dated:
		r.AddFindings(Findings{Dated: span})
	case r.kind == yearless && !r.filter.hasStopped && last.Add(maxZoneDifference).Before(r.lastWriteTime()):
		r.AddFindings(Findings{Copied: span, CopiedName: quote.UTF8.File(r.in.Name)})
	}
}

// Conclude warns if no input has a time, of inputs whose times cannot be compared, and of an input whose
// inferred year is probably wrong. It does the same for the year or date that --since or --until was given.
func (f *Format) Conclude(warn func(error)) {
	found := f.Findings()
	// A file of --except has a Format of its own, which knows nothing of the other inputs.
	if found.HasInputWithoutTime && cmp.Or(found.Kinds[:]...) == "" && !f.ComparesFiles {
		warn(errors.New("no input has a time, so nothing was sorted" + whereHint + ", and how it is written with --time-format"))
	}
	f.windowOptions.warnOfGuesses(found.WithDays, warn)
	withDays := cmp.Or(found.Kinds[dated], found.Kinds[yearless])
	if name, other := found.Kinds[uptime], cmp.Or(withDays, found.Kinds[timeOfDay]); name != "" && other != "" {
		warn(fmt.Errorf("%s has seconds since startup instead of times, unlike %s, so its entries sort before all others; "+
			"log them with dates, as dmesg --time-format=iso does", name, other))
	}
	if name := found.Kinds[timeOfDay]; name != "" && withDays != "" {
		warn(fmt.Errorf("%s has times of day without a date, unlike %s, so its entries sort before all dated ones", name, withDays))
	}
	if found.Dated == (TimeRange{}) || found.Copied == (TimeRange{}) || found.Copied.overlaps(found.Dated, 0) {
		return
	}
	if years := math.Round(float64(found.Dated.Last-found.Copied.Last) / meanYear); years != 0 && found.Copied.overlaps(found.Dated, years) {
		taken := times.Instant{Seconds: found.Copied.Last}.Time().Year()
		warn(fmt.Errorf("%s has no years and is assumed to end in %d, but its dates overlap those of %s in %d"+yearHint,
			found.CopiedName, taken, found.Kinds[dated], taken+int(years)))
	}
}
