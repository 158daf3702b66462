package logs

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A timeKind says how complete a time is. Only times of the same kind can be compared, except that
// yearless times are given a year and can then be compared with dated ones.
type timeKind uint8

const (
	dated     timeKind = iota // 2024-05-02 10:00:01
	yearless                  // May  2 10:00:01
	timeOfDay                 // 10:00:01
	uptime                    // [   10.250000], the seconds since a system or program started
	kindCount
)

func kindOf(t times.Properties) timeKind {
	switch {
	case t&times.HasYear != 0:
		return dated
	case t&times.HasDay != 0:
		return yearless
	case t&times.Uptime != 0:
		return uptime
	}
	return timeOfDay
}

func (k timeKind) hasDay() bool { return k == dated || k == yearless }

// isDateOnly reports whether a time is a date without a clock.
func isDateOnly(t times.Properties) bool { return t&(times.Zoned|times.Unzoned|times.Uptime) == 0 }

// A notationHash identifies how a time is written, up to its hours. The rest is left out because a
// fraction or a zone may come and go within one log.
type notationHash uint32

const (
	packedClockDigits = len("150405")
	unixDigits        = 10
)

// notationOf returns the notation of a time. Each word, number and run of blanks counts as one
// symbol, so "May  2 9:00:00" and "June 12 10:00:00.5" have the same notation.
func (m *matcher) notationOf(time []byte, props times.Properties) (f notationHash) {
	const numbersToHour = 4
	if m.timeFormat != "" || props&times.Uptime != 0 {
		return 0 // these times have only one notation
	}
	if kindOf(props) == timeOfDay {
		time = time[max(leadingDigits(time)-1, 0):] // an elapsed clock's hours may have any number of digits
	}
	for at, numbers := 0, 0; at < len(time) && numbers < numbersToHour; {
		symbol, end := symbolAt(time, at)
		f = 131*f + notationHash(symbol)
		length := end - at
		if symbol == ':' || isDigit(symbol) && (length >= unixDigits || length == packedClockDigits && numbers > 0) {
			break
		}
		if isDigit(symbol) {
			numbers++
		}
		at = end
	}
	return f
}

// symbolAt returns the symbol for the word, number, run of blanks or other byte at an offset in a
// time, and the offset of its end. Numbers have one of three symbols, according to their length.
func symbolAt(time []byte, at int) (symbol byte, end int) {
	run := func(in func(byte) bool) int {
		for end = at; end < len(time) && in(time[end]); {
			end++
		}
		return end - at
	}
	switch {
	case run(isSpace) > 0:
		return ' ', end
	case run(isLetter) > 0:
		return 'a', end
	case run(isDigit) == 0:
		return time[at], at + 1
	case end-at <= 2:
		return '0', end
	case end-at < unixDigits:
		return '1', end // such as a year
	}
	return '2', end
}

// isSpace reports whether c is a blank or part of a no-break space. No-break spaces are the only
// characters beyond ASCII that a time has.
func isSpace(c byte) bool { return isBlank(c) || c >= 0x80 }

func countTimeWords(time []byte) int { return countWords(time, isSpace) }

// isNumber reports whether a time is a single number, which could just as well be a count or an ID.
func isNumber(time []byte) bool {
	for _, c := range time {
		if !isDigit(c) && c != '.' {
			return false
		}
	}
	return true
}

// startsOffset reports whether text starts with a blank and an offset such as +0100 or -05:00.
func startsOffset(text []byte) bool {
	sign := byteAt(text, 1)
	return (sign == '+' || sign == '-') && isBlank(text[0]) && isDigit(byteAt(text, 2)) && isDigit(byteAt(text, 3)) && isDigit(byteAt(text, 5))
}

// hasFraction reports whether a time has a clock with colons and a fraction of a second.
func hasFraction(time []byte) bool {
	for at := len(":05"); at+1 < len(time); at++ {
		if time[at-len(":05")] == ':' && (time[at] == '.' || time[at] == ',') && isDigit(time[at+1]) {
			return true
		}
	}
	return false
}

// suffixHash returns a hash of the punctuation that follows a time, given the text after the time.
// It returns 0 unless there are at least two marks, like the ] " in an access log.
func suffixHash(text []byte) (f notationHash) {
	marks := 0
	for _, c := range text {
		if isAlnum(c) {
			break
		}
		if c > ' ' {
			f = 131*f + notationHash(c)
			marks++
		}
	}
	if marks < 2 {
		return 0
	}
	return f
}

// endsLikeDate reports whether either of the last two words of text starts with a number that could
// be a day or a year.
func endsLikeDate(text []byte) bool {
	words := bytes.Fields(text)
	return slices.ContainsFunc(words[max(len(words)-2, 0):], func(word []byte) bool {
		word = bytes.TrimLeft(word, openingDelimiters)
		digits := leadingDigits(word)
		return digits == 1 || digits == 2 || digits == 4 && (string(word[:2]) == "19" || string(word[:2]) == "20")
	})
}

// isPlainClock tells a time of day from a version number or a line and column. It requires two
// digits of minutes. Seconds must follow, unless the time starts its line and has no dot after the
// minutes.
func isPlainClock(time []byte, startsLine bool) bool {
	_, rest, _ := bytes.Cut(time, []byte{':'})
	minutes := isDigit(byteAt(rest, 0)) && isDigit(byteAt(rest, 1))
	return minutes && (byteAt(rest, 2) == ':' || startsLine && byteAt(rest, 2) != '.')
}

// mayHaveClock reports whether text has two numbers, or one that is long enough for a Unix time.
func mayHaveClock(text []byte) bool {
	first := slices.IndexFunc(text, isDigit)
	if first < 0 {
		return false
	}
	digits := leadingDigits(text[first:])
	return digits >= unixDigits || slices.ContainsFunc(text[first+digits:], isDigit)
}
