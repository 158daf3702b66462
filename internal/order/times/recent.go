package times

// A Recent is the text of a value that was parsed lately. In a log the next mostly differs from
// it only in its minutes, seconds and their fraction, on whose values no other part depends. So
// only those need to be read, whatever the form.
type Recent struct {
	text [64]byte
	size int // 0 while there is none

	minutes, end int   // the bounds of 04:05.999
	hour         int64 // the instant at which its hour starts

	Traits Traits // of all that Read accepts
}

const minutesAndSeconds = len("04:05")

// Remember makes v, the value of text, the recent one, if it is of that kind. It must have
// only one reading.
func (r *Recent) Remember(text []byte, v *Value) {
	r.size = 0
	if v.minutesAt == 0 || len(text) > len(r.text) {
		return
	}
	r.minutes = v.minutesAt
	r.end = r.minutes + minutesAndSeconds
	if s := (scanner{text: text, at: r.end}); s.skipAny(".,") && s.digitsAhead() > 0 {
		r.end = s.at + s.digitsAhead()
	}
	if seconds, _, ok := withinHour(text[r.minutes:r.end]); ok {
		r.hour = v.Seconds - seconds
		r.Traits = v.Traits
		r.size = copy(r.text[:], text)
	}
}

// Read returns the instant of text, or reports false if it is not that much like the recent one.
func (r *Recent) Read(text []byte) (_ Instant, ok bool) {
	if len(text) != r.size || r.size == 0 {
		return Instant{}, false
	}
	mark := r.minutes + minutesAndSeconds
	same := string(text[:r.minutes]) == string(r.text[:r.minutes]) &&
		string(text[r.end:]) == string(r.text[r.end:r.size]) &&
		(mark == r.end || text[mark] == r.text[mark])
	if !same {
		return Instant{}, false
	}
	seconds, nanos, ok := withinHour(text[r.minutes:r.end])
	return Instant{r.hour + seconds, nanos}, ok
}

// withinHour reads 04:05, and after one more byte any fraction. It refuses a leap second.
func withinHour(text []byte) (seconds int64, nanos uint32, ok bool) {
	minute, second := twoDigits(text), twoDigits(text[3:])
	fraction := text[min(minutesAndSeconds+1, len(text)):]
	if minute > 59 || text[2] != ':' || second > 59 || len(fraction) > len(nanosOfDigit) {
		return 0, 0, false
	}
	for i, c := range fraction {
		if !isDigit(c) {
			return 0, 0, false
		}
		nanos += uint32(c-'0') * nanosOfDigit[i]
	}
	return int64(minute*60 + second), nanos, true
}
