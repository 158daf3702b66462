package times

import "strings"

// MayGoOn reports whether a time with some traits, with which a key ends, may go on in the rest
// of its line. It is quick to rule out what mostly follows in a log. Only Parse can say yes.
func MayGoOn(rest []byte, props Traits) bool {
	const dayAndClock = HasDay | Unzoned
	if props&dayAndClock == dayAndClock && startsPlainWord(rest) {
		return false
	}
	return mayContinueSlow(rest, props)
}

// startsPlainWord reports whether text starts with a space and a word that is neither AM, PM nor an
// abbreviation. It goes by two letters, as a loop over words of changing length would be mispredicted.
func startsPlainWord(text []byte) bool {
	return len(text) > 3 && text[0] == ' ' && isPlainWord(text[1], text[3])
}

// isPlainWord reports whether a word with this first and third byte is sure to be neither AM, PM nor
// the abbreviation of a zone.
func isPlainWord(first, third byte) bool {
	return isLetter(first) && first != 'Z' && zoneLetterPositions[first]&(zoneLetterPositions[third]>>1) == 0
}

// startsMessage reports whether the text after a clock, or after its zone, plainly is the rest of
// a log's line: a blank, perhaps a bracket, and a word such as INFO or the name of a host. Parse
// would then read no more, and find nothing unfinished. It reports false where that takes a closer look.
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
		return second|0x20 != 't' && second|0x20 != 'm' // unlike utc and gmt
	}
	return second < 'a' && third != '/' // unlike Europe/Berlin and US/Eastern
}

// mayEndWithZoneName reports whether a text's last word may be a name that Parse takes with an offset before it.
func mayEndWithZoneName(text []byte) bool {
	last := text[len(text)-1]
	return last == 'T' || last == 'C'
}

// zoneLetterPositions has bit 0 set for the bytes with which such a word may start, and bit 1 for those that may
// be its third or follow its second.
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

func mayContinueSlow(rest []byte, props Traits) bool {
	const complete = HasYear | Zoned
	if len(rest) == 0 || props&complete == complete && isGapByte[rest[0]] {
		return false
	}
	hasClock := props&(Zoned|Unzoned) != 0
	s := scanner{text: rest}
	switch {
	case hasClock && rest[0] == ',' && isDigit(s.peek(1)):
		return false // the next cell is far likelier than a fraction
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
	// A reading of -12 is likelier than that offset.
	negative := s.peek(0) == '-' && s.peek(1) != '0'
	digits, ok := s.numericZone()
	return ok && (digits == 4 || digits == 2 && !negative)
}
