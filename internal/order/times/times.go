// Package times parses dates and times as people and programs write them.
//
// Most forms have only one meaning, but a date such as 01/02/2024 has several. The order of its day, month and
// year must be given by the user or proved by other dates in the input, such as 24/12/2023. It is never
// guessed.
//
// Parser.Parse is the general parser, and Parser.ParseLog adds the forms that only logs have. There are two
// fast paths, which give the same results as Parse or decline: Parser.ParseRFC3339, and the type Template for
// a time that differs from an earlier one only in its minutes and seconds.
//
// In this package, "clock" means the time-of-day part of a text, such as 15:04:05. Examples are often written
// with package time's reference time, so that 04:05 stands for minutes and seconds.
package times

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// An Instant is a time in UTC. A time that was written without a year is placed in the year 0.
type Instant struct {
	Seconds int64  // since the start of the year 0
	Nanos   uint32 // 1e9 or more during a leap second
}

// Compare returns the order of two instants, in the manner of cmp.Compare.
func (t Instant) Compare(u Instant) int {
	return cmp.Or(cmp.Compare(t.Seconds, u.Seconds), cmp.Compare(t.Nanos, u.Nanos))
}

// Before reports whether t is earlier than u. It is faster than Compare because it does not branch on whether
// the seconds are equal, but the instants must be less than 68 years apart.
func (t Instant) Before(u Instant) bool {
	return (t.Seconds-u.Seconds)<<32+int64(t.Nanos)-int64(u.Nanos) < 0
}

// Time converts the instant to a time.Time in UTC.
func (t Instant) Time() time.Time { return time.Unix(t.Seconds-unixEpoch, int64(t.Nanos)).UTC() }

// InstantOf converts a time.Time to an Instant.
func InstantOf(t time.Time) Instant { return Instant{t.Unix() + unixEpoch, uint32(t.Nanosecond())} }

// DateOrders is a set of the orders in which a date of three numbers can give its day, month and year.
type DateOrders uint8

// The date orders. For example, DMY is day, month, year.
const (
	DMY DateOrders = 1 << iota
	MDY
	YMD

	anyOrder = DMY | MDY | YMD
)

// DateOrderNames holds the name of each date order, indexed by its bit number.
var DateOrderNames = []string{"dmy", "mdy", "ymd"}

func (o DateOrders) String() string {
	var names []string
	for i, name := range DateOrderNames {
		if o&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}

// orderPairs is a set of pairs of date orders. There are only three orders, so a pair is represented by the
// bit of the order that it leaves out.
type orderPairs uint8

func pairOf(a, b DateOrders) orderPairs { return orderPairs(anyOrder &^ a &^ b) }

// pairsWithin returns all pairs whose two orders are both in o.
func pairsWithin(o DateOrders) orderPairs {
	switch bits.OnesCount8(uint8(o)) {
	case 3:
		return orderPairs(anyOrder)
	case 2:
		return orderPairs(anyOrder &^ o)
	}
	return 0
}

// A Value is a parsed time, with details of how it was written.
type Value struct {
	Instant
	Length     int // the number of bytes that were read
	Properties Properties

	// Ambiguous is set if the date orders that were still possible at the time of parsing give different
	// instants.
	Ambiguous bool

	validOrders   DateOrders // the orders in which the text is a valid date
	conflicts     orderPairs // the pairs of valid orders that give different dates
	yearlessMonth uint8      // the month, if the text has a date but no year; otherwise 0
	hasYear       bool

	usedLayout bool // the text was parsed with a strptime format
	needsOrder bool // the date has a form, such as 01/02/2024, that depends on the date order

	// minutesAt is the offset in the text of the two-digit minutes, which two-digit seconds follow. It is 0 if
	// the text has no such digits, or if changing them could affect how the rest is interpreted. Only a value
	// with a nonzero minutesAt can be remembered in a Template.
	minutesAt   int
	clockLayout clockLayout // how the minutes and seconds are written
}

// A Parser parses the times of one job, and infers the date order from the values that are passed to
// Parser.Observe and Parser.Learn. It is safe for concurrent use.
type Parser struct {
	layout          string // a strptime format, or empty to recognize any form
	local           *Zone  // the zone of times that have none; nil for UTC
	rejectAmbiguous bool   // set by Parser.RejectAmbiguousDates
	orderGiven      bool   // the user gave the date order, so it need not be inferred

	possible   atomic.Uint32 // the date orders that no value has ruled out
	conflicts  atomic.Uint32 // the orderPairs on which some value differs
	monthsSeen atomic.Uint32 // bit m is set if month m was seen without a year, and bit 0 if any year was seen

	mu            sync.Mutex
	narrowedBy    string                // a description of the latest value that ruled out an order
	firstConflict map[orderPairs]string // for each pair of orders, a description of the first value on which they differ
}

// NewParser returns a Parser. order is "dmy", "mdy" or "ymd", or empty to infer the date order. layout is a
// strptime format, or empty to recognize any form.
func NewParser(order, layout string) (*Parser, error) {
	p := &Parser{layout: layout, orderGiven: order != "", firstConflict: map[orderPairs]string{}}
	p.possible.Store(uint32(anyOrder))
	if p.orderGiven {
		i := slices.Index(DateOrderNames, order)
		if i < 0 {
			return nil, fmt.Errorf("unknown date order %q; it must be dmy, mdy or ymd", order)
		}
		p.possible.Store(1 << i)
	}
	return p, checkLayout(layout)
}

// RejectAmbiguousDates makes the Parser reject dates that could be read in more than one way. It is for callers that will
// never give the Parser values to infer the date order from. It must be called before any other method.
func (p *Parser) RejectAmbiguousDates() { p.rejectAmbiguous = true }

// SetZone sets the zone of times that are written without one. The default is UTC. It must be called before
// Parse.
func (p *Parser) SetZone(z *Zone) { p.local = z }

// InZone returns a Parser that is like p, but has another zone. The two do not share what they infer later.
func (p *Parser) InZone(z *Zone) *Parser {
	other := &Parser{layout: p.layout, local: z, orderGiven: p.orderGiven, firstConflict: map[orderPairs]string{}}
	other.possible.Store(p.possible.Load())
	return other
}

// Zone returns the zone that was passed to SetZone, or nil.
func (p *Parser) Zone() *Zone { return p.local }

// PossibleOrders returns the date orders that have not been ruled out.
func (p *Parser) PossibleOrders() DateOrders { return DateOrders(p.possible.Load()) }

// Parse reads the time at the start of text, using a date order that is still possible. Unless the user gave
// the order, it also accepts a date that is valid only in an order that other dates have ruled out, so that
// Parser.Learn can report the contradiction.
func (p *Parser) Parse(text []byte) (v Value, ok bool) { return p.ParseBounded(text, false) }

// ParseBounded is like Parse, but bounded says that text is meant to hold a time and nothing else, as a cell
// or a key with an end position does. Only in a bounded text is the 12.50 of "2024-05-02 12.50" read as a
// clock.
func (p *Parser) ParseBounded(text []byte, bounded bool) (v Value, ok bool) {
	s := scanner{text: text, bounded: bounded, local: p.local, preferredOrders: p.PossibleOrders(), value: Value{validOrders: anyOrder}}
	if p.layout != "" {
		ok = s.parseLayout(p.layout)
		s.value.usedLayout = true
	} else {
		ok = s.anyForm()
	}
	s.value.Length = s.at
	s.value.Ambiguous = s.value.conflicts&pairsWithin(s.preferredOrders) != 0
	if ok && s.at < len(text) && s.unfinished() {
		s.value.Properties |= Unfinished
	}
	excluded := p.orderGiven && s.value.validOrders&s.preferredOrders == 0
	return s.value, ok && !excluded && !(p.rejectAmbiguous && s.value.conflicts != 0)
}

// Observe records whether v has a year, or else its month, for MissingYearWarning. It reports whether v must
// also be passed to Learn, because it rules out a date order or is the first value on which two possible
// orders differ.
func (p *Parser) Observe(v *Value) bool {
	if seen := uint32(1) << v.yearlessMonth; (v.hasYear || v.yearlessMonth > 0) && p.monthsSeen.Load()&seen == 0 {
		p.monthsSeen.Or(seen)
	}
	possible := p.PossibleOrders()
	return possible&^v.validOrders != 0 || v.conflicts&pairsWithin(possible)&^orderPairs(p.conflicts.Load()) != 0
}

// Settled reports whether v is unambiguous and gives no new information about the date order. It calls
// Parser.Observe, and so also records v's month.
func (p *Parser) Settled(v *Value) bool {
	return !p.Observe(v) && !v.Ambiguous
}

// Learn rules out the date orders in which v is not valid, and records the orders that give v different
// meanings. description identifies v in later error messages. It returns an error if v is valid in none of the
// orders that earlier values left possible.
func (p *Parser) Learn(v *Value, description string) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	possible := p.PossibleOrders()
	if possible&v.validOrders == 0 {
		return fmt.Errorf("can only be %v, but %s can only be %v; choose with --date-order", v.validOrders, p.narrowedBy, possible)
	}
	if possible&^v.validOrders != 0 {
		p.narrowedBy = description
		p.possible.Store(uint32(possible & v.validOrders))
	}
	for pair := orderPairs(1); pair <= v.conflicts; pair <<= 1 {
		if v.conflicts&pair != 0 && p.firstConflict[pair] == "" {
			p.firstConflict[pair] = description
			p.conflicts.Or(uint32(pair))
		}
	}
	return nil
}

// AmbiguousDateError returns an error if some value that was passed to Parser.Learn still has more than one meaning under
// the possible date orders.
func (p *Parser) AmbiguousDateError() error {
	possible := p.PossibleOrders()
	unresolved := orderPairs(p.conflicts.Load()) & pairsWithin(possible)
	if unresolved == 0 {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return fmt.Errorf("%s could be %v, and no other date settles it; choose with --date-order", p.firstConflict[unresolved&-unresolved], possible)
}

// MissingYearWarning returns an error if times without a year were probably sorted wrongly: either they are mixed with
// times that have a year, or they include December and January but not June, and so seem to cross a new year.
func (p *Parser) MissingYearWarning() error {
	const advice = "; sort each year by itself, or add the years"
	const anyYear, january, june, december = 1 << 0, 1 << 1, 1 << 6, 1 << 12
	switch months := p.monthsSeen.Load(); {
	case months&anyYear != 0 && months != anyYear:
		return errors.New("some times have no year, and go before all that have one" + advice)
	case months&(december|january|june) == december|january:
		return errors.New("the times have no year, so January goes before December" + advice)
	}
	return nil
}

// DateEvidence is what a Parser has inferred from its values. The tasks of a cluster job exchange it, so that
// all of them read dates in the same way.
type DateEvidence struct {
	Excluded DateOrders // the date orders that have been ruled out
	Months   uint32     // bit m is set if month m was seen without a year, and bit 0 if any year was seen
}

// DateEvidence returns what the Parser has inferred so far.
func (p *Parser) DateEvidence() DateEvidence {
	return DateEvidence{anyOrder &^ p.PossibleOrders(), p.monthsSeen.Load()}
}

// Adopt adds what the Parsers of other tasks have inferred. It must be called before Parse.
func (p *Parser) Adopt(k DateEvidence) {
	p.narrowedBy = "a date elsewhere in the input"
	p.possible.And(uint32(^k.Excluded))
	p.monthsSeen.Or(k.Months)
}

// Join combines k with other, which comes from later input. It returns an error if together they rule out
// every date order.
func (k DateEvidence) Join(other DateEvidence) (DateEvidence, error) {
	merged := DateEvidence{k.Excluded | other.Excluded, k.Months | other.Months}
	if merged.Excluded == anyOrder {
		return k, fmt.Errorf("some dates can only be %v, but earlier ones can only be %v; choose with --date-order", anyOrder&^other.Excluded, anyOrder&^k.Excluded)
	}
	return merged, nil
}
