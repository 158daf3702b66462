package times

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// A value is read as far as it goes, and lines that differ only after that are equal. This file
// tells when what is left looks like more of the time. It only leads to warnings.

// unfinished reports whether the text after a value looks like a part that the value lacks.
// It moves the scanner.
func (s *scanner) unfinished() bool {
	// Only a layout stops in the middle of the numbers.
	if c := s.peek(0); isDigit(c) || !inGap[c] && isDigit(s.peek(1)) && strings.IndexByte(".:/-_T", c) >= 0 {
		return true
	}
	switch {
	case s.yearAlone && (!inGap[s.peek(0)] && s.peek(1) > ' ' || s.numberIsNear()): // as in 2024-Q1 or 2024 mai 2
		return true
	case s.bounded && s.fillsKey():
		return true
	case !s.clocked:
		return s.clockIsNear()
	case s.month == 0 && s.yearIsNear():
		return true
	}
	if rest := s.text[s.at:]; s.value.dated && len(rest) > len(" CEST") && startsPlainWord(rest) && rest[2] < 'a' && rest[3] != '/' { // such as INFO
		return false
	}
	for c := s.peek(0); inGap[c] && c != ',' && c != ';' && c != '|'; c = s.peek(0) { // after those comes another cell
		s.at++
	}
	if c := s.peek(0); c >= 'a' && c <= 'z' && s.month > 0 { // as a host or a message starts
		return (c == 'a' || c == 'p') && s.halfOfDayAhead() || !s.zoned && (s.skipWord("utc") || s.skipWord("gmt"))
	}
	if !s.twelve && s.halfOfDayAhead() || !s.zoned && s.zoneLikeAhead() {
		return true
	}
	return !s.value.dated && s.dateLikeAhead()
}

// numberIsNear reports whether either of the next two words starts with one or two digits.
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
	for s.at < len(s.text) && !inGap[s.text[s.at]] {
		s.at++
	}
}

// fillsKey reports whether all that is left is a word or two, with digits or beyond ASCII. Whoever took
// that into a key, after a time that is not complete, most likely took it for the rest.
func (s scanner) fillsKey() bool {
	rest := s.text[s.at:]
	words := 2
	if s.clocked {
		words = 1
	}
	for range words {
		s.skipGap()
		s.skipToGap()
	}
	s.skipGap()
	isOdd := func(c byte) bool { return isDigit(c) || c >= utf8.RuneSelf }
	return s.at == len(s.text) && !(s.zoned && s.value.dated) && slices.ContainsFunc(rest, isOdd)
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
	return 1970 <= year && year < 2100 && s.atBoundary()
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
	return s.markedAhead() > 0 && s.clock(s.peek(s.digitsAhead())) && s.validClock()
}

// halfOfDayAhead reports whether AM or PM comes next, unless it plainly starts a name, as in pm-db1.
func (s scanner) halfOfDayAhead() bool {
	upper := s.peek(0) < 'a'
	_, found := s.halfOfDay()
	return found && (upper || !s.nameGoesOn())
}

// areas start the names of the tz database.
var areas = []string{"Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Etc", "Europe", "Indian", "Pacific", "US"}

func (s scanner) zoneLikeAhead() bool {
	word := s.word()
	switch n := len(word); {
	case n == 0:
		digits, ok := s.numericZone()
		return ok && digits == 4
	case s.peek(n) == '/':
		return slices.Contains(areas, string(word))
	case n == 1 || n > len("CEST"):
		return false
	case word[n-1] == 'T' && n > 2 && s.at+n == len(s.text): // elsewhere it is as likely GET
		return true
	}
	return isAbbreviation(word)
}

// dateLikeAhead reports whether the year of a date comes next, or the date of a clock.
func (s scanner) dateLikeAhead() bool {
	if s.month == 0 {
		return s.digitsAhead() != 4 && s.date() || s.digitsAhead() == 4 && s.peek(4) == '-'
	}
	return s.yearAhead()
}

// MayGoOn reports whether a time with some traits, with which a key ends, may go on in the rest
// of its line. It is quick to rule out what mostly follows in a log. Only Parse can say yes.
func MayGoOn(rest []byte, traits Traits) bool {
	const dayAndClock = HasDay | Unzoned
	if traits&dayAndClock == dayAndClock && startsPlainWord(rest) {
		return false
	}
	return mayGoOn(rest, traits)
}

// startsPlainWord reports whether text starts with a space and a word that is neither AM, PM nor an
// abbreviation. It goes by two letters, as a loop over words of changing length would be mispredicted.
func startsPlainWord(text []byte) bool {
	return len(text) > 3 && text[0] == ' ' && (text[1]|0x20)-'a' < 26 && letterPlaces[text[1]]&(letterPlaces[text[3]]>>1) == 0 && text[1] != 'Z'
}

// letterPlaces has bit 0 set for the bytes with which such a word may start, and bit 1 for those that may
// be its third or follow its second.
var letterPlaces = func() (places [256]uint8) {
	for c := range places {
		if strings.IndexByte("ABCEGHIJKMNPSUWYap", byte(c)) >= 0 {
			places[c] |= 1
		}
		if strings.IndexByte("BCDKMSTm", byte(c)) >= 0 || !isLetter(byte(c)) {
			places[c] |= 2
		}
	}
	return places
}()

func mayGoOn(rest []byte, traits Traits) bool {
	const whole = HasYear | Zoned
	if len(rest) == 0 || traits&whole == whole && inGap[rest[0]] {
		return false
	}
	clocked := traits&(Zoned|Unzoned) != 0
	s := scanner{text: rest}
	switch {
	case clocked && rest[0] == ',' && isDigit(s.peek(1)):
		return false // the next cell is far likelier than a fraction
	case !s.skipGap():
		return true
	case !clocked || traits&HasDay == 0:
		return !isLetter(s.peek(0)) || s.skipWord("at") || s.name(dayNames) > 0 || s.name(monthNames) > 0 || s.halfOfDayAhead() || s.zoneName()
	case isLetter(s.peek(0)):
		word := s.word()
		return len(word) <= len("CEST") && (isAbbreviation(word) || s.halfOfDayAhead())
	case isDigit(s.peek(0)):
		return traits&HasYear == 0 && s.digitsAhead() == 4
	}
	// A reading of -12 is likelier than that offset.
	negative := s.peek(0) == '-' && s.peek(1) != '0'
	digits, ok := s.numericZone()
	return ok && (digits == 4 || digits == 2 && !negative)
}
