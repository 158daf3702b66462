package times

import "cmp"

// The days of the week are numbered from 1 to 7, as in ISO 8601.
const (
	monday = 1
	sunday = 7
)

// weekFields holds the results of the conversions of a layout that give a date by its week.
type weekFields struct {
	// numbering is 'U', 'V' or 'W', or 0 if the layout has no week number. Week 1 starts on the year's first
	// Sunday for 'U' and on its first Monday for 'W', and any earlier days are in week 0. For 'V', week 1 is the
	// week from Monday to Sunday that contains 4 January.
	numbering byte
	number    int
	weekday   int // 0 if not given
	isoYear   int // the year that a 'V' week belongs to, or 0 if not given
}

// setDateFromWeek sets the date to a day of a week, or to the week's first day if no weekday was given. It
// reports false if the year has no such week.
func (s *scanner) setDateFromWeek(w weekFields) bool {
	if w.isoYear > 0 && (w.numbering == 'V' || !s.value.hasYear) {
		s.setYear(w.isoYear)
	}
	firstWeekday := monday
	if w.numbering == 'U' {
		firstWeekday = sunday
	}
	daysIntoWeek := (cmp.Or(w.weekday, firstWeekday) - firstWeekday + 7) % 7
	s.month = 1 // so that s.day is the day of the year
	switch {
	case !s.value.hasYear:
		// Without a year there is no real date, so use a day number that sorts by week and then by weekday.
		s.day = 1 + 7*w.number + daysIntoWeek
		return true
	case w.numbering == 'V':
		return s.setISOWeek(w.number, monday+daysIntoWeek)
	}
	// weekOne is the day of January, from 1 to 7, of the year's first Sunday or Monday. ISO week 1 starts on a
	// Monday, so it is found by counting from there, modulo 7.
	weekOne := (isoWeekOneStart(s.year)+firstWeekday-monday+6)%7 + 1
	s.day = weekOne + 7*(w.number-1) + daysIntoWeek
	if w.number == 0 && w.weekday == 0 {
		// Week 0 starts on 1 January, and does not exist if week 1 starts on that day.
		s.day = 1
		return weekOne > 1
	}
	return s.validDayOfYear()
}

// setISOWeek sets s.day, counted from 1 January, to a day of an ISO 8601 week of s.year. It reports false if
// there is no such day.
func (s *scanner) setISOWeek(week, weekday int) bool {
	s.day = isoWeekOneStart(s.year) + 7*(week-1) + weekday - monday
	inYear := dayNumber(s.year, 1, s.day) < dayNumber(s.year+1, 1, isoWeekOneStart(s.year+1))
	return week >= 1 && monday <= weekday && weekday <= sunday && inYear
}
