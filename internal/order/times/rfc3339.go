package times

import "encoding/binary"

// A MinuteCache holds the date, hour and minute that Parser.ParseRFC3339 read last, because the next time in
// a log is usually in the same minute. Each goroutine needs its own. The zero value is ready to use.
type MinuteCache struct {
	first, last     uint64 // the first 16 bytes of the text, 2006-01-02T15:04
	start           int64  // the start of the minute in seconds, before any offset is applied; 0 if invalid
	offset          int    // the UTC offset of the Parser's zone in this minute
	nearClockChange bool   // the zone's offset changes within about a day, so offset cannot be used

	Properties Properties // of the time that was read last
}

const minuteSize = len("2006-01-02T15:04")

// ParseRFC3339 is a fast path of ParseBounded for the form that most logs have: RFC 3339, optionally with a
// space for the T, a comma for the decimal point, or no zone. The time must end the text or, if the text is
// not bounded, be followed by a log message (see startsMessage). A length of 0 means that the caller must use
// ParseBounded instead. The times that it accepts need not be passed to Observe.
//
// It uses no scanner, so its state stays in registers. Unlike a Template, it is also fast for times that are in
// no order, as in a table.
func (p *Parser) ParseRFC3339(text []byte, bounded bool, m *MinuteCache) (t Instant, length int) {
	const size = minuteSize + len(":05")
	if len(text) < size || text[minuteSize] != ':' {
		return t, 0
	}
	first, last := binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[8:])
	if first != m.first || last != m.last || m.start == 0 {
		*m = MinuteCache{first: first, last: last, start: p.readMinute(text)}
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
	m.Properties = Parsed | HasDay | HasYear | Zoned
	if zoneLength == 0 {
		if m.nearClockChange {
			return t, 0
		}
		offset = m.offset
		m.Properties = Parsed | HasDay | HasYear | Unzoned
	} else if zoneLength > 1 && length < len(text) && mayEndWithZoneName(text) {
		return t, 0
	}
	t.Seconds = m.start + int64(second-offset)
	return t, length
}

func (m *MinuteCache) setOffset(z *Zone) {
	offset, stable := z.stableOffset(m.start)
	m.offset, m.nearClockChange = offset, !stable
}

// readMinute parses the 2006-01-02T15:04 at the start of text, which must be at least 19 bytes long, and
// returns it in seconds since the year 0. It returns 0 if the text is not valid or the fast path does not
// apply.
func (p *Parser) readMinute(text []byte) int64 {
	const anyYear = 1 // the first time with a year takes the slow path, so that monthsSeen records it
	if text[10] != 'T' && text[10] != ' ' || p.layout != "" || p.monthsSeen.Load()&anyYear == 0 {
		return 0
	}
	date, dateOK := matchDigits(text[0:], "0000-00-")
	clock, clockOK := matchDigits(text[11:], "00:00:00")
	// Each byte becomes ten times itself plus the next byte, which gives the value of each pair of digits.
	date, clock = date*10+date>>8, clock*10+clock>>8
	year, month, day := int(byte(date))*100+int(byte(date>>16)), int(byte(date>>40)), twoDigits(text[8:])
	hour, minute := int(byte(clock)), int(byte(clock>>24))
	if !dateOK || !clockOK || year == 0 || !validDate(year, month, day) || hour > 23 || minute > 59 {
		return 0
	}
	return int64(dayNumber(year, month, day))*secondsPerDay + int64(hour*60+minute)*60
}

// parseFraction reads up to nine digits of a fraction of a second. It returns their value and their count.
func parseFraction(text []byte) (nanos uint32, digits int) {
	if len(text) > 3 && isDigit(text[0]) && isDigit(text[1]) && isDigit(text[2]) && !isDigit(text[3]) { // milliseconds
		return (uint32(text[0])*100 + uint32(text[1])*10 + uint32(text[2]) - '0'*111) * 1e6, 3
	}
	for ; digits < min(len(text), len(nanosOfDigit)) && isDigit(text[digits]); digits++ {
		nanos += uint32(text[digits]-'0') * nanosOfDigit[digits]
	}
	return nanos, digits
}

var nanosOfDigit = [...]uint32{1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1}

// twoDigits returns the value of the first two bytes of text, or 100 if they are not both digits.
func twoDigits(text []byte) int {
	if !isDigit(text[0]) || !isDigit(text[1]) {
		return 100
	}
	return int(text[0]-'0')*10 + int(text[1]-'0')
}

// parseOffset reads Z or +07:00. It returns the offset in seconds and the length of its text, which is 0 if
// there is no valid offset.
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
