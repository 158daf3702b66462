package times

const (
	secondsPerHour = 60 * 60
	secondsPerDay  = 24 * secondsPerHour
)

func isLeap(year int) bool { return year%4 == 0 && (year%100 != 0 || year%400 == 0) }

// daysBefore[m-1] is the number of days before month m in a year that is not a leap year. The last entry is
// the length of the year.
var daysBefore = [...]int{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365}

func validDate(year, month, day int) bool {
	if month < 1 || month > 12 || day < 1 {
		return false
	}
	return day <= daysBefore[month]-daysBefore[month-1] || month == 2 && day == 29 && isLeap(year)
}

// dayNumber returns the number of days from the start of the year 0 to a date. The day may lie outside its
// month, so that 32 January means 1 February.
func dayNumber(year, month, day int) int {
	y := uint(year)
	leapYearsBefore := (y+3)/4 - (y+99)/100 + (y+399)/400
	n := 365*year + int(leapYearsBefore) + daysBefore[month-1] + day - 1
	if month > 2 && isLeap(year) {
		n++
	}
	return n
}

// isoWeekOneStart returns the day of January on which ISO 8601's week 1 of a year starts. That is the week that
// contains 4 January, so the result is less than 1 if the week starts in December.
func isoWeekOneStart(year int) int {
	const yearZeroStarts = 5 // on a Saturday, counting from Monday
	return 4 - (dayNumber(year, 1, 4)+yearZeroStarts)%7
}

// fullYear expands a two-digit year as POSIX does, to a year from 1969 to 2068.
func fullYear(short int) int {
	if short >= 69 {
		return 1900 + short
	}
	return 2000 + short
}

// finish computes s.value from the parts that have been read. It reports false if the clock is out of range or
// the year was written as 0.
func (s *scanner) finish() bool {
	if !s.validClock() || s.value.hasYear && s.year == 0 {
		return false
	}
	if s.endOfDay() {
		s.value.minutesAt = 0
	}
	if s.second == 60 {
		s.second--
		s.nanos += 1e9
	}
	if s.assumedYear > 0 && s.month > 0 && !s.value.hasYear {
		s.assumeYear()
	}
	days := 0
	if s.month > 0 {
		days = dayNumber(s.year, s.month, s.day)
	}
	if !s.value.hasYear {
		s.value.yearlessMonth = uint8(s.month)
	}
	wall := int64(days)*secondsPerDay + int64((s.hour*60+s.minute)*60+s.second) + s.sinceEpoch
	s.resolveOffset(wall)
	s.value.Properties |= s.properties()
	s.value.Seconds = wall - int64(s.offset)
	s.value.Nanos = uint32(s.nanos)
	return true
}
