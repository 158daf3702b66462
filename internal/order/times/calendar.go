package times

const (
	secondsPerHour = 60 * 60
	secondsPerDay  = 24 * secondsPerHour
)

func isLeap(year int) bool { return year%4 == 0 && (year%100 != 0 || year%400 == 0) }

// daysBefore has the days before each month of a common year, and the year's own.
var daysBefore = [...]int{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365}

func validDate(year, month, day int) bool {
	if month < 1 || month > 12 || day < 1 {
		return false
	}
	return day <= daysBefore[month]-daysBefore[month-1] || month == 2 && day == 29 && isLeap(year)
}

// dayNumber counts from the start of the year 0. The day may lie outside its month.
func dayNumber(year, month, day int) int {
	y := uint(year)
	leapYearsBefore := (y+3)/4 - (y+99)/100 + (y+399)/400
	n := 365*year + int(leapYearsBefore) + daysBefore[month-1] + day - 1
	if month > 2 && isLeap(year) {
		n++
	}
	return n
}

// firstMonday returns the day of January, perhaps below 1, on which a year's first
// week starts by ISO 8601: the week that has the 4th.
func firstMonday(year int) int {
	const yearZeroStarts = 5 // on a Saturday, counting from Monday
	return 4 - (dayNumber(year, 1, 4)+yearZeroStarts)%7
}

// fullYear reads two digits as POSIX does.
func fullYear(short int) int {
	if short >= 69 {
		return 1900 + short
	}
	return 2000 + short
}

// finish checks the clock, and sets the value from all that has been read.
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
	s.value.Traits |= s.properties()
	s.value.Seconds = wall - int64(s.offset)
	s.value.Nanos = uint32(s.nanos)
	return true
}
