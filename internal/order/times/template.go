package times

import "encoding/binary"

// A Recent is the text of a value that was parsed lately. In a log the next mostly differs from
// it only in its minutes, seconds and their fraction, on whose values no other part depends. So
// only those need to be read, whatever the form.
//
// It works by words of eight bytes. The text is kept with zeros for those digits, so that an
// exclusive or with the next leaves their values, and nothing elsewhere.
type Recent struct {
	size          int  // 0 while there is none
	beforeMessage bool // its text was the start of a longer one; see RememberStart

	words     [maxTemplateSize / wordSize]patternWord // the last may overlap the one before
	wordCount int                                     // of those in use

	secondsEnd, fractionEnd int    // where 04:05 ends, and its fraction
	minutesShift            uint   // the bits below the 04, in the word that ends with 05
	secondsPerMinute        int64  // the seconds in one of those
	fractionMask            uint64 // a mask of the fraction's last digits, in the word that ends with them
	fractionScale           uint32 // the nanoseconds of the last
	nineDigits              bool   // one more than a word holds
	hourStart               int64  // the instant at which its hour starts

	Traits Traits // of all that Parsed accepts
}

// A clockLayout is a way to write the four digits before any fraction.
type clockLayout uint8

const (
	colonClock         clockLayout = iota // 04:05.999
	colonFractionClock                    // 04:05:999
	packedClock                           // 0405.999
	unixClock                             // the last of a Unix time, whose fraction may have no point
)

// A patternWord is eight bytes of a Recent's text.
type patternWord struct {
	at     int
	zeroed uint64
	limits uint64 // added to what the exclusive or leaves, these set the top bit of each byte that is too large
}

const (
	minutesAndSecondsSize = len("04:05")
	maxTemplateSize       = 64
	wordSize              = 8
)

// Remember makes v, the value of text, the recent one, if it is of that kind. It must have
// only one reading.
func (r *Recent) Remember(text []byte, v *Value) {
	r.size, r.beforeMessage = 0, false
	r.secondsEnd, r.minutesShift, r.secondsPerMinute = v.minutesAt+minutesAndSecondsSize, 3*8, 60
	if v.clockLayout >= packedClock {
		r.secondsEnd, r.minutesShift = v.minutesAt+len("0405"), 4*8
	}
	if v.clockLayout == unixClock {
		r.secondsPerMinute = 100
	}
	if v.minutesAt == 0 || r.secondsEnd < wordSize || len(text) > maxTemplateSize {
		return
	}
	s := scanner{text: text, at: r.secondsEnd}
	_ = s.skipAny(".,") || v.clockLayout == colonFractionClock && s.skip(':')
	digits := s.digitsAhead()
	r.fractionEnd = r.secondsEnd
	if digits > 0 {
		r.fractionEnd = s.at + digits
	}
	if digits > len(nanosOfDigit) {
		return
	}
	r.fractionMask = ^uint64(0) << (8 * (wordSize - min(digits, wordSize)))
	r.fractionScale = nanosOfDigit[max(digits-1, 0)]
	r.nineDigits = digits > wordSize
	r.setPattern(text, v.minutesAt, digits)

	r.size, r.hourStart, r.Traits = len(text), 0, v.Traits
	within, ok := r.Read(text)
	r.hourStart = v.Seconds - within.Seconds
	if !ok || within.Nanos != v.Nanos { // as for a leap second
		r.size = 0
	}
}

// RememberStart remembers the time at the start of a text that is not bounded, if a message follows
// that time, as in a log. It reports false, and changes nothing, for any other text.
func (r *Recent) RememberStart(text []byte, v *Value) bool {
	if v.Traits&(HasDay|Unfinished) != HasDay || v.usedLayout || !hasMessageAt(text, v.Length) {
		return false
	}
	r.Remember(text[:v.Length], v)
	r.beforeMessage = true
	return true
}

// ReadKey reads a time as Parsed does. Unless text is bounded, it also accepts a time with a message
// after it. It returns the length of the time, or else 0.
func (r *Recent) ReadKey(text []byte, bounded bool) (_ Instant, length int) {
	if r.beforeMessage && !bounded && r.size > 0 && hasMessageAt(text, r.size) {
		text = text[:r.size]
	}
	if t, ok := r.Read(text); ok {
		return t, len(text)
	}
	return Instant{}, 0
}

// hasMessageAt reports whether a time of any form is sure to end at an offset, if it reaches that far.
func hasMessageAt(text []byte, at int) bool {
	if at >= len(text) || !startsMessage(text[at:]) || mayEndWithZoneName(text) {
		return false
	}
	// A year may still follow a word that could be an unknown zone, as in "SGT 2024".
	return text[at+3] != 'T' && text[at+4] != 'T' && text[at+5] != 'T'
}

func (r *Recent) setPattern(text []byte, minutes, fractionDigits int) {
	const top = 0x7F
	var zeroed, limits [maxTemplateSize]byte
	for i, c := range text {
		zeroed[i], limits[i] = c, top
	}
	allow := func(at int, maxDigit byte) { zeroed[at], limits[at] = '0', top-maxDigit }
	for _, tens := range [...]int{minutes, r.secondsEnd - len("05")} {
		allow(tens, byte(r.secondsPerMinute/10-1))
		allow(tens+1, 9)
	}
	for at := r.fractionEnd - fractionDigits; at < r.fractionEnd; at++ {
		allow(at, 9)
	}
	r.wordCount = (len(text) + wordSize - 1) / wordSize
	for i := range r.wordCount {
		at := min(i*wordSize, len(text)-wordSize)
		r.words[i] = patternWord{at, loadWord(zeroed[:], at), loadWord(limits[:], at)}
	}
}

// Read returns the instant of text, or reports false if it is not that much like the recent one.
func (r *Recent) Read(text []byte) (_ Instant, ok bool) {
	if len(text) != r.size || r.size == 0 {
		return Instant{}, false
	}
	// Remember has seen to it that all offsets lie within a text of this size.
	var mismatch uint64
	for i := range r.words[:r.wordCount] {
		w := &r.words[i]
		differences := loadWord(text, w.at) ^ w.zeroed
		mismatch |= differences | (differences + w.limits)
	}

	const lowHalves = 0x0F0F_0F0F_0F0F_0F0F // the values of digits
	// The word ends with the seconds. Each byte becomes ten times itself plus the next.
	clock := loadWord(text, r.secondsEnd-wordSize) & lowHalves
	clock = clock*10 + clock>>8
	seconds := int64(byte(clock>>(r.minutesShift&63)))*r.secondsPerMinute + int64(byte(clock>>48))

	// Likewise the digits of the fraction are joined in twos, fours and eights.
	digits := loadWord(text, r.fractionEnd-wordSize) & lowHalves & r.fractionMask
	digits = (digits*10 + digits>>8) & 0x00FF_00FF_00FF_00FF
	digits = (digits*100 + digits>>16) & 0x0000_FFFF_0000_FFFF
	nanos := uint32(digits*10_000+digits>>32) * r.fractionScale
	if r.nineDigits {
		nanos += uint32(text[r.fractionEnd-wordSize-1]-'0') * nanosOfDigit[0]
	}
	return Instant{r.hourStart + seconds, nanos}, mismatch&0x8080_8080_8080_8080 == 0
}

// loadWord returns the eight bytes at text[at:], with the first in the lowest bits.
func loadWord(text []byte, at int) uint64 {
	return binary.LittleEndian.Uint64(text[at : at+wordSize : at+wordSize])
}
