package value

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// readTime returns the length of the time at the start of text, or 0 if there is none. If whole is
// true, the time must be all of text.
func (r *Reader) readTime(cell *Cell, text []byte, whole bool) (length int, err error) {
	bounded := whole || cell.Key.Bounded()
	cell.instant, length = r.spec.Times.ParseRFC3339(text, bounded, &cell.minute)
	if length > 0 {
		cell.Properties = cell.minute.Properties
		return length, r.noteTime(cell, text[:length])
	}
	cell.instant, length = cell.template.ReadKey(text, bounded)
	if length > 0 {
		cell.Properties = cell.template.Properties
		return length, r.noteTime(cell, text[:length])
	}
	v, ok := r.spec.Times.ParseBounded(text, bounded)
	if !ok || whole && v.Length < len(text) {
		cell.Properties = 0
		return 0, nil
	}
	cell.instant, cell.Properties = v.Instant, v.Properties
	if r.spec.Times.Observe(&v) {
		if err := r.learnDateOrder(cell, &v, bytes.TrimSpace(text[:v.Length])); err != nil {
			return 0, err
		}
	}
	switch { // cache the layout, since similar times teach the parser nothing new
	case v.Ambiguous:
		cell.Chunk.Provisional = true
	case v.Length == len(text):
		cell.template.Remember(text, &v)
	case !bounded:
		cell.template.RememberStart(text, &v)
	}
	return v.Length, r.noteTime(cell, text[:v.Length])
}

func (r *Reader) learnDateOrder(cell *Cell, v *times.Value, text []byte) error {
	if err := cell.Chunk.RequireInOrder(); err != nil {
		return err
	}
	if err := r.spec.Times.Learn(v, fmt.Sprintf("%s: %q", cell.location(), text)); err != nil {
		return cell.errorAbout(text, err.Error())
	}
	return nil
}

// ReportsTime reports whether props includes any that the key's times have not
// had so far. Only then does a time need to be inspected, provided that the key
// has already had one.
func (r *Reader) ReportsTime(key int, props times.Properties) bool {
	return props&^times.Properties(r.keys[key].timeProperties.Load()) != 0
}

func (r *Reader) noteTime(cell *Cell, text []byte) error {
	if !r.ReportsTime(cell.Index, cell.Properties) {
		return nil
	}
	return r.noteProperties(cell, bytes.TrimSpace(text), cell.Properties)
}

// noteProperties records a time that has properties that are new for its key.
func (r *Reader) noteProperties(cell *Cell, text []byte, props times.Properties) error {
	if err := cell.Chunk.RequireInOrder(); err != nil {
		return err
	}
	in := cell.Chunk.Input()
	r.NoteKeyHasValue(cell.Index, in)
	r.NoteZone(in, cell.Index, TimeExample{Line: cell.Chunk.LineNumber(), Text: text, Subject: cell.describe(text), Properties: props})
	return nil
}

// A TimeExample is an example of a parsed time, for use in messages.
type TimeExample struct {
	Line       int
	Text       []byte
	Subject    string // how a message refers to the time
	Properties times.Properties
}

// NoteZone records the properties of a time in the given key. It warns if the
// time's zone abbreviation is ambiguous, if the time falls in a clock change,
// or if the key has times both with and without a zone.
func (r *Reader) NoteZone(in *format.Input, key int, t TimeExample) {
	problem := func(problem string) error { return fmt.Errorf("line %d: %s %s", t.Line, t.Subject, problem) }
	if t.Properties&times.AmbiguousZone != 0 {
		r.ambiguousZoneWarning.ForInput(in, problem("has a zone whose abbreviation has several meanings; name the place with --time-zone, as in --time-zone=Asia/Kolkata"))
	}
	if t.Properties&times.ClockChange != 0 {
		r.clockChangeWarning.ForInput(in, problem("occurred twice or was skipped when the clocks of its zone changed; "+
			"such times are read with the offset from before the change"))
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	k := &r.keys[key]
	example := fmt.Sprintf("%s: line %d: %.60q", quote.UTF8.File(in.Name), t.Line, t.Text)
	if t.Properties&times.Zoned != 0 {
		k.Zoned = cmp.Or(k.Zoned, example)
	}
	if t.Properties&times.Unzoned != 0 {
		k.Unzoned = cmp.Or(k.Unzoned, example)
	}
	r.warnMixedZones(k, in.WarnUnprefixed)
	k.timeProperties.Or(uint32(t.Properties))
}

func (r *Reader) warnMixedZones(k *keyState, warn func(error)) {
	if k.Zoned != "" && k.Unzoned != "" && r.spec.Times.Zone() == nil && r.mixedZonesWarning.Claim() {
		warn(fmt.Errorf("%s has no zone, unlike %s; such times are taken as UTC, unless --time-zone names their zone", k.Unzoned, k.Zoned))
	}
}
