package times

import "encoding/binary"

// A Template holds the text of a recently parsed time, and quickly reads other times that match it. In a log,
// the next time usually differs only in its minutes, seconds and fraction of a second. No other part depends
// on those digits, so only they need to be read, whatever the form of the time. The zero value matches
// nothing.
//
// Texts are compared in words of eight bytes. The stored text has '0' in place of each digit that may vary, so
// an exclusive or with a matching text leaves the digits' values in those bytes, and zero in all others:
//
//	stored   May  1 10:00:00.000
//	matches  May  1 10:59:07.250
type Template struct {
	size          int  // the length of the text, or 0 if none is stored
	beforeMessage bool // a log message followed the time; see RememberStart

	words     [maxTemplateSize / wordSize]patternWord // the last word in use may overlap the one before it
	wordCount int                                     // the number of words in use

	secondsEnd, fractionEnd int    // the offsets at which the seconds and their fraction end
	minutesShift            uint   // the bit position of the minutes, in the word that ends at secondsEnd
	secondsPerMinute        int64  // 60, or 100 for a Unix time, whose last four digits act as minutes and seconds
	fractionMask            uint64 // selects the fraction's digits in the word that ends at fractionEnd
	fractionScale           uint32 // the place value of the fraction's last digit, in nanoseconds
	nineDigits              bool   // the fraction has nine digits, one more than fits in a word
	hourStart               int64  // the Instant.Seconds of the text if all its variable digits were 0

	Properties Properties // of every time that Read accepts
}

// A clockLayout says how a time writes its minutes and seconds, the four digits before any fraction.
type clockLayout uint8

const (
	colonClock         clockLayout = iota // 04:05.999
	colonFractionClock                    // 04:05:999
	packedClock                           // 0405.999
	unixClock                             // the last four digits of a Unix time's seconds, whose fraction may have no point
)

// A patternWord describes eight bytes of the text that a Template matches.
type patternWord struct {
	at     int    // the offset of the word in the text
	zeroed uint64 // the stored text, with '0' for each digit that may vary
	limits uint64 // when added to text^zeroed, sets the top bit of each byte that is out of range
}

const (
	minutesAndSecondsSize = len("04:05")
	maxTemplateSize       = 64
	wordSize              = 8
)

// Remember stores text, whose parsed value is v, as the time to match. v must not be ambiguous. If the text is
// unsuitable, for example because it has no seconds or is too long, r matches nothing afterwards.
func (r *Template) Remember(text []byte, v *Value) {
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
	_ = s.skipAny(".,") || v.clockLayout == colonFractionClock && s.skip(':') // the mark before any fraction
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

	r.size, r.hourStart, r.Properties = len(text), 0, v.Properties
	within, ok := r.Read(text)
	r.hourStart = v.Seconds - within.Seconds
	if !ok || within.Nanos != v.Nanos { // as for a leap second
		r.size = 0
	}
}

// RememberStart stores the time at the start of an unbounded text, if a log message clearly follows the time.
// For any other text, it reports false and leaves r unchanged.
func (r *Template) RememberStart(text []byte, v *Value) bool {
	if v.Properties&(HasDay|Unfinished) != HasDay || v.usedLayout || !hasMessageAt(text, v.Length) {
		return false
	}
	r.Remember(text[:v.Length], v)
	r.beforeMessage = true
	return true
}

// ReadKey is like Read, but if text is not bounded and r was set by RememberStart, it also accepts a time that
// a log message follows. It returns the length of the time, or 0 if text does not match.
func (r *Template) ReadKey(text []byte, bounded bool) (_ Instant, length int) {
	if r.beforeMessage && !bounded && r.size > 0 && hasMessageAt(text, r.size) {
		text = text[:r.size]
	}
	if t, ok := r.Read(text); ok {
		return t, len(text)
	}
	return Instant{}, 0
}

// hasMessageAt reports whether text[at:] is clearly a log message, and so cannot continue a time of any form.
func hasMessageAt(text []byte, at int) bool {
	if at >= len(text) || !startsMessage(text[at:]) || mayEndWithZoneName(text) {
		return false
	}
	// A year may still follow a word that could be an unknown zone, as in "SGT 2024".
	return text[at+3] != 'T' && text[at+4] != 'T' && text[at+5] != 'T'
}

// setPattern fills r.words from text. minutes is the offset of the minutes in text.
func (r *Template) setPattern(text []byte, minutes, fractionDigits int) {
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

// Read returns the instant that text stands for. It reports false unless text equals the stored text in all
// but its minutes, seconds and fraction, and those are in range.
func (r *Template) Read(text []byte) (_ Instant, ok bool) {
	if len(text) != r.size || r.size == 0 {
		return Instant{}, false
	}
	// All offsets lie within text, since it is as long as the stored text.
	var mismatch uint64
	for i := range r.words[:r.wordCount] {
		w := &r.words[i]
		differences := loadWord(text, w.at) ^ w.zeroed
		mismatch |= differences | (differences + w.limits)
	}

	const lowHalves = 0x0F0F_0F0F_0F0F_0F0F // turns ASCII digits into their values
	// Load the word that ends with the seconds. Each byte then becomes ten times itself plus the next byte,
	// which gives the value of each two-digit number in the byte of its first digit.
	clock := loadWord(text, r.secondsEnd-wordSize) & lowHalves
	clock = clock*10 + clock>>8
	seconds := int64(byte(clock>>(r.minutesShift&63)))*r.secondsPerMinute + int64(byte(clock>>48))

	// Combine the digits of the fraction into numbers of two, then four, then eight digits.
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
