package times

import "encoding/binary"

// A Minute is the latest that Quick has read, for one goroutine. In a log the next time is
// mostly in the same. The zero value is ready.
type Minute struct {
	first, last     uint64 // the words of its text, as far as 2006-01-02T15:04
	start           int64  // in seconds, without a zone; 0 while there is none
	offset          int    // of the Parser's zone
	nearClockChange bool   // that offset does not hold for long

	Traits Traits // of the latest value
}

const minuteSize = len("2006-01-02T15:04")

// Quick is ParseBounded for what most logs have: a time as in RFC 3339, also with a blank for the T, a comma
// for the point, or no zone. The time must end the text, or unless that is bounded, be followed by a
// message (see startsMessage). It keeps no scanner, and so all stays in registers.
// Its values have nothing to teach. A length of 0 leaves the text to Parse.
//
// Unlike a Recent, it also serves times that are in no order, as in a table.
func (p *Parser) Quick(text []byte, bounded bool, m *Minute) (t Instant, length int) {
	const size = minuteSize + len(":05")
	if len(text) < size || text[minuteSize] != ':' {
		return t, 0
	}
	first, last := binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[8:])
	if first != m.first || last != m.last || m.start == 0 {
		*m = Minute{first: first, last: last, start: p.readMinute(text)}
		if p.local != nil {
			m.setOffset(p.local)
		}
	}
	second := twoDigits(text[minuteSize+1:])
	if m.start == 0 || second > 59 {
		return t, 0
	}

	at := size
	if at < len(text) && (text[at] == '.' || text[at] == ',') {
		var digits int
		t.Nanos, digits = parseFraction(text[at+1:])
		at += 1 + digits
	}
	offset, zoneLength := parseOffset(text[at:])
	length = at + zoneLength
	if at == size+1 || length < len(text) && (bounded || !startsMessage(text[length:])) {
		return t, 0
	}
	m.Traits = Parsed | HasDay | HasYear | Zoned
	if zoneLength == 0 {
		if m.nearClockChange {
			return t, 0
		}
		offset = m.offset
		m.Traits = Parsed | HasDay | HasYear | Unzoned
	} else if zoneLength > 1 && length < len(text) && mayEndWithZoneName(text) {
		return t, 0
	}
	t.Seconds = m.start + int64(second-offset)
	return t, length
}

func (m *Minute) setOffset(z *Zone) {
	offset, stable := z.stableOffset(m.start)
	m.offset, m.nearClockChange = offset, !stable
}

// readMinute returns the start of the minute with which a text for Quick begins, or 0.
func (p *Parser) readMinute(text []byte) int64 {
	const anyYear = 1 // until Teaches has seen a year, it must be asked
	if text[10] != 'T' && text[10] != ' ' || p.layout != "" || p.monthsSeen.Load()&anyYear == 0 {
		return 0
	}
	date, dateOK := matchDigits(text[0:], "0000-00-")
	clock, clockOK := matchDigits(text[11:], "00:00:00")
	// Each byte becomes ten times itself plus the next.
	date, clock = date*10+date>>8, clock*10+clock>>8
	year, month, day := int(byte(date))*100+int(byte(date>>16)), int(byte(date>>40)), twoDigits(text[8:])
	hour, minute := int(byte(clock)), int(byte(clock>>24))
	if !dateOK || !clockOK || year == 0 || !validDate(year, month, day) || hour > 23 || minute > 59 {
		return 0
	}
	return int64(dayNumber(year, month, day))*secondsPerDay + int64(hour*60+minute)*60
}

// parseFraction reads up to nine digits, and returns their number.
func parseFraction(text []byte) (nanos uint32, digits int) {
	if len(text) > 3 && isDigit(text[0]) && isDigit(text[1]) && isDigit(text[2]) && !isDigit(text[3]) { // as most logs have
		return (uint32(text[0])*100 + uint32(text[1])*10 + uint32(text[2]) - '0'*111) * 1e6, 3
	}
	for ; digits < min(len(text), len(nanosOfDigit)) && isDigit(text[digits]); digits++ {
		nanos += uint32(text[digits]-'0') * nanosOfDigit[digits]
	}
	return nanos, digits
}

var nanosOfDigit = [...]uint32{1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1}

// twoDigits returns a value above 99 if text does not start with two digits.
func twoDigits(text []byte) int {
	if !isDigit(text[0]) || !isDigit(text[1]) {
		return 100
	}
	return int(text[0]-'0')*10 + int(text[1]-'0')
}

// parseOffset reads Z or +07:00, and returns the offset in seconds.
func parseOffset(text []byte) (offset, length int) {
	const size = len("+07:00")
	if len(text) > 0 && text[0] == 'Z' {
		return 0, 1
	}
	if len(text) < size || text[0] != '+' && text[0] != '-' || text[3] != ':' {
		return 0, 0
	}
	hours, minutes := twoDigits(text[1:]), twoDigits(text[4:])
	if hours > 14 || minutes > 59 {
		return 0, 0
	}
	offset = (hours*60 + minutes) * 60
	if text[0] == '-' {
		offset = -offset
	}
	return offset, size
}
