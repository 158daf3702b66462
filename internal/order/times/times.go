// Package times reads instants as people and programs write them.
//
// Most forms say what they mean. A date such as 01/02/2024 does not: its Order must
// be given, or be shown by other values, and is never guessed.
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

// An Instant is a time in UTC. One without a year is in the year 0.
type Instant struct {
	Seconds int64  // since the start of that year
	Nanos   uint32 // a thousand million or more within a leap second
}

// Compare returns the order of two instants, in the manner of cmp.Compare.
func (t Instant) Compare(u Instant) int {
	return cmp.Or(cmp.Compare(t.Seconds, u.Seconds), cmp.Compare(t.Nanos, u.Nanos))
}

// Before is a quicker Compare, which has no branch on whether the seconds are the same. The instants must be less than 68 years apart.
func (t Instant) Before(u Instant) bool {
	return (t.Seconds-u.Seconds)<<32+int64(t.Nanos)-int64(u.Nanos) < 0
}

// Time returns the instant as package time has it.
func (t Instant) Time() time.Time { return time.Unix(t.Seconds-unixEpoch, int64(t.Nanos)).UTC() }

// Orders is a set of ways to read a date of three numbers.
type Orders uint8

// The orders.
const (
	DMY Orders = 1 << iota
	MDY
	YMD

	anyOrder = DMY | MDY | YMD
)

// OrderNames has the name of each order, from the lowest bit.
var OrderNames = []string{"dmy", "mdy", "ymd"}

func (o Orders) String() string {
	var names []string
	for i, name := range OrderNames {
		if o&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}

// orderPairs is a set of pairs of orders. A pair's bit is that of the order it leaves out.
type orderPairs uint8

func pairOf(a, b Orders) orderPairs { return orderPairs(anyOrder &^ a &^ b) }

// pairsWithin returns the pairs that can be made of some orders.
func pairsWithin(o Orders) orderPairs {
	switch bits.OnesCount8(uint8(o)) {
	case 3:
		return orderPairs(anyOrder)
	case 2:
		return orderPairs(anyOrder &^ o)
	}
	return 0
}

// A Value is what a text says.
type Value struct {
	Instant
	Length int // of the text that says it
	Traits Traits

	// Ambiguous is set if the orders of dates that were possible when it was read give different instants.
	Ambiguous bool

	validOrders   Orders     // under which it is a date at all
	conflicts     orderPairs // which make different dates of it
	yearlessMonth uint8      // if it has a date but no year
	hasYear       bool       // it has a year

	usedLayout bool // it was read by a strptime format
	needsOrder bool // dates of its form may be read in several

	minutesAt   int         // the offset of 04:05, if its clock has that and may have any other; or else 0
	clockLayout clockLayout // how those are written
}

// A Parser reads the values of one job, and learns from them. It is safe for
// concurrent use.
type Parser struct {
	layout          string // for strptime, or empty
	local           *Zone  // see SetZone
	rejectAmbiguous bool   // see Forgo
	orderGiven      bool   // so there is nothing to learn

	possible   atomic.Uint32 // Orders
	conflicts  atomic.Uint32 // pairs
	monthsSeen atomic.Uint32 // a bit for each month seen without a year, and bit 0 for any year

	mu            sync.Mutex
	narrowedBy    string                // the latest value that ruled out an order
	firstConflict map[orderPairs]string // the first value that each pair disputed
}

// NewParser returns a Parser. The name of the order and the strptime format may be empty.
func NewParser(order, layout string) (*Parser, error) {
	p := &Parser{layout: layout, orderGiven: order != "", firstConflict: map[orderPairs]string{}}
	p.possible.Store(uint32(anyOrder))
	if p.orderGiven {
		i := slices.Index(OrderNames, order)
		if i < 0 {
			return nil, fmt.Errorf("unknown date order %q; it must be dmy, mdy or ymd", order)
		}
		p.possible.Store(1 << i)
	}
	return p, checkLayout(layout)
}

// Forgo is for a Parser that will be taught nothing: it makes it refuse the dates that
// could be read in more than one way. It must be called before any other method.
func (p *Parser) Forgo() { p.rejectAmbiguous = true }

// SetZone gives a zone to the times that have none, in place of UTC. It must be called before Parse.
func (p *Parser) SetZone(z *Zone) { p.local = z }

// Zone returns what SetZone was given, or nil.
func (p *Parser) Zone() *Zone { return p.local }

// Possible returns the orders that no value has ruled out.
func (p *Parser) Possible() Orders { return Orders(p.possible.Load()) }

// Parse reads the value at the start of text, in an order that is still possible.
// While the order is to be learnt, it also accepts a value that contradicts the others.
func (p *Parser) Parse(text []byte) (v Value, ok bool) { return p.ParseBounded(text, false) }

// ParseBounded is Parse for a text that, if bounded, is meant to hold a time and nothing else:
// a cell, or a key with an end. Only then is the last part of "2024-05-02 12.50" a clock.
func (p *Parser) ParseBounded(text []byte, bounded bool) (v Value, ok bool) {
	s := scanner{text: text, bounded: bounded, local: p.local, preferredOrders: p.Possible(), value: Value{validOrders: anyOrder}}
	if p.layout != "" {
		ok = s.parseLayout(p.layout)
		s.value.usedLayout = true
	} else {
		ok = s.anyForm()
	}
	s.value.Length = s.at
	s.value.Ambiguous = s.value.conflicts&pairsWithin(s.preferredOrders) != 0
	if ok && s.at < len(text) && s.unfinished() {
		s.value.Traits |= Unfinished
	}
	excluded := p.orderGiven && s.value.validOrders&s.preferredOrders == 0
	return s.value, ok && !excluded && !(p.rejectAmbiguous && s.value.conflicts != 0)
}

// Teaches reports whether Learn must be told of a value.
func (p *Parser) Teaches(v *Value) bool {
	if seen := uint32(1) << v.yearlessMonth; (v.hasYear || v.yearlessMonth > 0) && p.monthsSeen.Load()&seen == 0 {
		p.monthsSeen.Or(seen)
	}
	possible := p.Possible()
	return possible&^v.validOrders != 0 || v.conflicts&pairsWithin(possible)&^orderPairs(p.conflicts.Load()) != 0
}

// Settled reports whether a value has nothing to teach, and only one reading.
func (p *Parser) Settled(v *Value) bool {
	return !p.Teaches(v) && !v.Ambiguous
}

// Learn takes note of a value, which messages will call by its description. It
// returns an error if that contradicts an earlier one.
func (p *Parser) Learn(v *Value, description string) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	possible := p.Possible()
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

// Doubt returns an error if some value so far could be read in more than one way.
func (p *Parser) Doubt() error {
	possible := p.Possible()
	unresolved := orderPairs(p.conflicts.Load()) & pairsWithin(possible)
	if unresolved == 0 {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return fmt.Errorf("%s could be %v, and no other date settles it; choose with --date-order", p.firstConflict[unresolved&-unresolved], possible)
}

// YearDoubt returns an error if times without a year seem to need one.
func (p *Parser) YearDoubt() error {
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

// Knowledge is what a Parser has learnt, for those of the same job in other processes.
type Knowledge struct {
	Excluded Orders
	Months   uint32
}

// Knowledge returns what the values so far have shown.
func (p *Parser) Knowledge() Knowledge {
	return Knowledge{anyOrder &^ p.Possible(), p.monthsSeen.Load()}
}

// Adopt takes over what others have learnt. It must be called before Parse.
func (p *Parser) Adopt(k Knowledge) {
	p.narrowedBy = "a date elsewhere in the input"
	p.possible.And(uint32(^k.Excluded))
	p.monthsSeen.Or(k.Months)
}

// Join returns what k and other show together, unless they contradict each other.
func (k Knowledge) Join(other Knowledge) (Knowledge, error) {
	merged := Knowledge{k.Excluded | other.Excluded, k.Months | other.Months}
	if merged.Excluded == anyOrder {
		return k, fmt.Errorf("some dates can only be %v, but earlier ones can only be %v; choose with --date-order", anyOrder&^other.Excluded, anyOrder&^k.Excluded)
	}
	return merged, nil
}
