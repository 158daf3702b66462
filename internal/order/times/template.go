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

	words [longestRecent / wordSize]patternWord // the last may overlap the one before
	count int                                   // of those in use

	seconds, end int    // where 04:05 ends, and its fraction
	minutesShift uint   // the bits below the 04, in the word that ends with 05
	minute       int64  // the seconds in one of those
	fraction     uint64 // a mask of the fraction's last digits, in the word that ends with them
	scale        uint32 // the nanoseconds of the last
	nineDigits   bool   // one more than a word holds
	hour         int64  // the instant at which its hour starts

	Traits Traits // of all that Read accepts
}

// A dial is a way to write the four digits before any fraction.
type dial uint8

const (
	withColon  dial = iota // 04:05.999
	withColons             // 04:05:999
	packed                 // 0405.999
	countingUp             // the last of a Unix time, whose fraction may have no point
)

// A patternWord is eight bytes of a Recent's text.
type patternWord struct {
	at     int
	zeroed uint64
	limits uint64 // added to what the exclusive or leaves, these set the top bit of each byte that is too large
}

const (
	minutesAndSeconds = len("04:05")
	longestRecent     = 64
	wordSize          = 8
)

// Remember makes v, the value of text, the recent one, if it is of that kind. It must have
// only one reading.
func (r *Recent) Remember(text []byte, v *Value) {
	r.size, r.beforeMessage = 0, false
	r.seconds, r.minutesShift, r.minute = v.minutesAt+minutesAndSeconds, 3*8, 60
	if v.dial >= packed {
		r.seconds, r.minutesShift = v.minutesAt+len("0405"), 4*8
	}
	if v.dial == countingUp {
		r.minute = 100
	}
	if v.minutesAt == 0 || r.seconds < wordSize || len(text) > longestRecent {
		return
	}
	s := scanner{text: text, at: r.seconds}
	_ = s.skipAny(".,") || v.dial == withColons && s.skip(':')
	digits := s.digitsAhead()
	r.end = r.seconds
	if digits > 0 {
		r.end = s.at + digits
	}
	if digits > len(nanosOfDigit) {
		return
	}
	r.fraction = ^uint64(0) << (8 * (wordSize - min(digits, wordSize)))
	r.scale = nanosOfDigit[max(digits-1, 0)]
	r.nineDigits = digits > wordSize
	r.setPattern(text, v.minutesAt, digits)

	r.size, r.hour, r.Traits = len(text), 0, v.Traits
	within, ok := r.Read(text)
	r.hour = v.Seconds - within.Seconds
	if !ok || within.Nanos != v.Nanos { // as for a leap second
		r.size = 0
	}
}

// RememberStart remembers the time at the start of a text that is not bounded, if a message follows
// that time, as in a log. It reports false, and changes nothing, for any other text.
func (r *Recent) RememberStart(text []byte, v *Value) bool {
	if v.Traits&(HasDay|Unfinished) != HasDay || v.byLayout || !hasMessageAt(text, v.Length) {
		return false
	}
	r.Remember(text[:v.Length], v)
	r.beforeMessage = true
	return true
}

// ReadKey reads a time as Read does. Unless text is bounded, it also accepts a time with a message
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
	var zeroed, limits [longestRecent]byte
	for i, c := range text {
		zeroed[i], limits[i] = c, top
	}
	allow := func(at int, most byte) { zeroed[at], limits[at] = '0', top-most }
	for _, tens := range [...]int{minutes, r.seconds - len("05")} {
		allow(tens, byte(r.minute/10-1))
		allow(tens+1, 9)
	}
	for at := r.end - fractionDigits; at < r.end; at++ {
		allow(at, 9)
	}
	r.count = (len(text) + wordSize - 1) / wordSize
	for i := range r.count {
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
	var excess uint64
	for i := range r.words[:r.count] {
		w := &r.words[i]
		differences := loadWord(text, w.at) ^ w.zeroed
		excess |= differences | (differences + w.limits)
	}

	const lowHalves = 0x0F0F_0F0F_0F0F_0F0F // the values of digits
	// The word ends with the seconds. Each byte becomes ten times itself plus the next.
	clock := loadWord(text, r.seconds-wordSize) & lowHalves
	clock = clock*10 + clock>>8
	seconds := int64(byte(clock>>(r.minutesShift&63)))*r.minute + int64(byte(clock>>48))

	// Likewise the digits of the fraction are joined in twos, fours and eights.
	digits := loadWord(text, r.end-wordSize) & lowHalves & r.fraction
	digits = (digits*10 + digits>>8) & 0x00FF_00FF_00FF_00FF
	digits = (digits*100 + digits>>16) & 0x0000_FFFF_0000_FFFF
	nanos := uint32(digits*10_000+digits>>32) * r.scale
	if r.nineDigits {
		nanos += uint32(text[r.end-wordSize-1]-'0') * nanosOfDigit[0]
	}
	return Instant{r.hour + seconds, nanos}, excess&0x8080_8080_8080_8080 == 0
}

// loadWord returns the eight bytes at text[at:], with the first in the lowest bits.
func loadWord(text []byte, at int) uint64 {
	return binary.LittleEndian.Uint64(text[at : at+wordSize : at+wordSize])
}
