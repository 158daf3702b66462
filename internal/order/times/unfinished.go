package times

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// The parser stops at the first text that it does not understand, so lines that differ only after that point
// have equal keys. This file detects when the remaining text looks like more of the time, as in "2024-05-02
// 14h05". The result is used only for warnings.

// unfinished reports whether the text after a time looks like a part that the time lacks, such as a clock or a
// zone. It moves the scanner.
func (s *scanner) unfinished() bool {
	switch c := s.peek(0); {
	case isDigit(c) || isDigit(s.peek(1)) && strings.IndexByte(".:/-_T", c) >= 0: // a layout may stop mid-time
		return true
	case s.yearOnly && (!isGapByte[c] && s.peek(1) > ' ' || s.numberIsNear()): // as in 2024-Q1 or 2024 mai 2
		return true
	case s.bounded && s.shortSuffixEndsKey():
		return true
	case !s.hasClock:
		return s.clockIsNear()
	case s.month == 0 && s.yearIsNear():
		return true
	case s.value.hasYear && s.logLevelAhead():
		return false
	}
	return s.clockContinues()
}

// logLevelAhead reports whether a word such as INFO, and a message, come next.
func (s *scanner) logLevelAhead() bool {
	rest := s.text[s.at:]
	if len(rest) <= len(" CEST") || !startsPlainWord(rest) {
		return false
	}
	return rest[2] < 'a' && rest[3] != '/' // excludes Europe/Berlin and US/Eastern
}

// clockContinues reports whether the text after a clock looks like an AM or PM, a zone or a date that the time
// still lacks. It moves the scanner.
func (s *scanner) clockContinues() bool {
	const cellSeparators = ",;|"
	for isGapByte[s.peek(0)] && strings.IndexByte(cellSeparators, s.peek(0)) < 0 {
		s.at++
	}
	switch c := s.peek(0); {
	case (c|0x20 == 'a' || c|0x20 == 'p') && !s.twelveHour && s.meridiemAhead():
		return true
	case (c|0x20 == 'a' || c|0x20 == 'p') && string(s.text[s.at+1:]) == ".": // the key ends within "p. m."
		return true
	case 'a' <= c && c <= 'z' && s.month > 0: // probably a host name or a message
		return !s.hasZone && (s.skipWord("utc") || s.skipWord("gmt"))
	case !s.hasZone && s.zoneLikeAhead():
		return true
	}
	return !s.value.hasYear && s.dateLikeAhead()
}

// numberIsNear reports whether a number of one or two digits is the first number in the next two words.
func (s scanner) numberIsNear() bool {
	for range 2 {
		s.skipGap()
		if n := s.digitsAhead(); n > 0 {
			return n <= 2
		}
		s.skipToGap()
	}
	return false
}

func (s *scanner) skipToGap() {
	for s.at < len(s.text) && !isGapByte[s.text[s.at]] {
		s.at++
	}
}

// shortSuffixEndsKey reports whether an incomplete time is followed by only a word or two (one, after a clock)
// that contain digits or non-ASCII characters, as in "2024-05-02 Donnerstag 10:00". A user who included those
// words in the key most likely meant them as part of the time.
func (s scanner) shortSuffixEndsKey() bool {
	rest := s.text[s.at:]
	words := 2
	if s.hasClock {
		words = 1
	}
	for range words {
		s.skipGap()
		s.skipToGap()
	}
	s.skipGap()
	isDigitOrNonASCII := func(c byte) bool { return isDigit(c) || c >= utf8.RuneSelf }
	return s.at == len(s.text) && !(s.hasZone && s.value.hasYear) && slices.ContainsFunc(rest, isDigitOrNonASCII)
}

// yearIsNear reports whether one of the next few words is a year, as after 10:00 in "10:00 Uhr 2. Mai 2024".
func (s scanner) yearIsNear() bool {
	const words = 4
	for range words {
		s.skipToGap()
		if s.skipBlanks() && s.yearAhead() {
			return true
		}
		s.skipGap()
	}
	return false
}

func (s scanner) yearAhead() bool {
	if s.digitsAhead() != 4 {
		return false
	}
	year := s.take(4)
	return isPlausibleYear(year) && s.atBoundary() && !s.hostContinues()
}

// clockIsNear reports whether something like 15:04, 15h04 or 15.04 comes next, or after one short word.
func (s *scanner) clockIsNear() bool {
	const longestWord = len("alle")
	for s.skipGap() || s.skipAny("-/+_") {
	}
	word := len(s.word())
	if word > longestWord {
		return false
	}
	s.at += word
	s.skipGap()
	switch n := s.digitsAhead(); {
	case n == len("150405") || n == len("0904") && s.peek(0) == '0':
		return word == 0 && s.basicClock() && s.validClock()
	case n < 1 || n > 2:
		return false
	case s.peek(n) == ':' || s.peek(n) == 'h':
		return s.digitsAt(n+1) == 2
	}
	return s.punctuatedClockParts() > 0 && s.clock(s.peek(s.digitsAhead())) && s.validClock()
}

// meridiemAhead reports whether AM or PM comes next, other than as the start of a lower-case name such as
// pm-db1.
func (s scanner) meridiemAhead() bool {
	upper := s.peek(0) < 'a'
	_, found := s.meridiem()
	return found && (upper || !s.wordContinues())
}

// zoneAreas holds the first components of names in the tz database, such as Europe in Europe/Berlin.
var zoneAreas = []string{"Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Etc", "Europe", "Indian", "Pacific", "US"}

func (s scanner) zoneLikeAhead() bool {
	word := s.word()
	switch n := len(word); {
	case n == 0:
		digits, ok := s.numericZone()
		return ok && digits == 4
	case s.peek(n) == '/':
		return slices.Contains(zoneAreas, string(word))
	case n == 1 || n > len("CEST"):
		return false
	case word[n-1] == 'T' && n > 2 && s.at+n == len(s.text): // before more text, it could as well be GET
		return true
	}
	return isAbbreviation(word)
}

// dateLikeAhead reports whether a date comes next, if the time has none, or a year, if its date has none.
func (s scanner) dateLikeAhead() bool {
	if s.month == 0 {
		return s.digitsAhead() != 4 && s.date() || s.digitsAhead() == 4 && s.peek(4) == '-'
	}
	return s.yearAhead()
}
