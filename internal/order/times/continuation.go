package times

import "strings"

// MayContinue reports whether a time that ends a key might continue in rest, the remainder of the line. props
// describes the time as far as it was read. This is a cheap filter for the text that usually follows a time in
// a log: false is certain, but true must be confirmed with Parse.
func MayContinue(rest []byte, props Properties) bool {
	const dayAndClock = HasDay | Unzoned
	if props&dayAndClock == dayAndClock && startsPlainWord(rest) {
		return false
	}
	return mayContinueSlow(rest, props)
}

// startsPlainWord reports whether text starts with a space and a word that cannot be AM, PM or a zone
// abbreviation. It tests only two bytes, because a loop over words of varying length would be mispredicted.
func startsPlainWord(text []byte) bool {
	return len(text) > 3 && text[0] == ' ' && isPlainWord(text[1], text[3])
}

// isPlainWord reports whether a word with the given first and third bytes is certain not to be AM, PM or a
// zone abbreviation.
func isPlainWord(first, third byte) bool {
	return isLetter(first) && first != 'Z' && zoneLetterPositions[first]&(zoneLetterPositions[third]>>1) == 0
}

// startsMessage reports whether rest, the text after a clock or its zone, is clearly the message of a log
// line: a blank, perhaps a bracket, and a word such as INFO or a host name. If so, Parse would stop before
// rest and would not set Unfinished. A false result means only that this quick test cannot tell.
func startsMessage(rest []byte) bool {
	if len(rest) <= len(" [CEST ") || rest[0] != ' ' && rest[0] != '\t' {
		return false
	}
	word := rest[1:]
	if word[0] == '[' {
		word = word[1:]
	}
	first, second, third := word[0], word[1], word[2]
	switch {
	case !isPlainWord(first, third):
		return false
	case first >= 'a':
		return second|0x20 != 't' && second|0x20 != 'm' // excludes utc and gmt
	}
	return second < 'a' && third != '/' // excludes Europe/Berlin and US/Eastern
}

// mayEndWithZoneName reports whether the last word of text could be a zone name, such as CET or UTC. Parse
// includes a final zone name in the time if it follows an offset; see skipZoneComment.
func mayEndWithZoneName(text []byte) bool {
	last := text[len(text)-1]
	return last == 'T' || last == 'C'
}

// zoneLetterPositions describes AM, PM and the zone abbreviations other than Z. Bit 0 is set for each byte
// that can start one of these words. Bit 1 is set for each byte that can be the third byte of one, or can
// follow one of two letters.
var zoneLetterPositions = func() (positions [256]uint8) {
	for c := range positions {
		if strings.IndexByte("ABCEGHIJKMNPSUWYap", byte(c)) >= 0 {
			positions[c] |= 1
		}
		if strings.IndexByte("BCDKMSTm", byte(c)) >= 0 || !isLetter(byte(c)) {
			positions[c] |= 2
		}
	}
	return positions
}()

// mayContinueSlow handles the cases that the first test in MayContinue does not decide.
func mayContinueSlow(rest []byte, props Properties) bool {
	const complete = HasYear | Zoned
	if len(rest) == 0 || props&complete == complete && isGapByte[rest[0]] {
		return false
	}
	hasClock := props&(Zoned|Unzoned) != 0
	s := scanner{text: rest}
	switch {
	case hasClock && rest[0] == ',' && isDigit(s.peek(1)):
		return false // a comma and a digit are far likelier to start the next cell than a fraction
	case !s.skipGap():
		return true
	case !hasClock || props&HasDay == 0:
		return !isLetter(s.peek(0)) || s.skipWord("at") || s.name(dayNames) > 0 || s.name(monthNames) > 0 || s.meridiemAhead() || s.zoneName()
	case isLetter(s.peek(0)):
		word := s.word()
		return len(word) <= len("CEST") && (isAbbreviation(word) || s.meridiemAhead())
	case isDigit(s.peek(0)):
		return props&HasYear == 0 && s.digitsAhead() == 4
	}
	// A number such as -12 is likelier to be a measurement than an offset, unless it has a leading zero.
	negative := s.peek(0) == '-' && s.peek(1) != '0'
	digits, ok := s.numericZone()
	return ok && (digits == 4 || digits == 2 && !negative)
}
