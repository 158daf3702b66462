package order

import "github.com/smoothsort/smoothsort/internal/order/durations"

func (s *Spec) durationLength(text []byte) int {
	_, length := durations.Parse(text)
	if !s.endsValue(text[length:]) {
		return 0
	}
	return length
}

func (c *Coder) appendDuration(dst []byte, p *part, text []byte, limit int) ([]byte, Presence) {
	d, length := durations.Parse(text)
	if length == 0 || !c.spec.endsValue(text[length:]) {
		return dst, Missing
	}
	const plus = 0x80
	start := len(dst)
	dst = append(dst, plus)
	dst = appendCount(dst, d.High)
	dst = appendCount(dst, d.Low)
	dst = appendCount(dst, d.Rest)
	if d.Negative {
		dst = invert(dst, start)
	}
	return p.appendAttachedSuffix(dst, c.spec.restInField(text[length:]), limit), Present
}

// LongerDuration detects a key that covers only the start of a duration, as the
// first field of "1h 30m" does. It returns the length of the whole duration, or
// 0 if the duration does not continue past the key.
func (s *Spec) LongerDuration(line []byte, key Bounds) int {
	if s.Separator != "" && s.Separator != " " || !durations.MayContinue(line[key.End:]) {
		return 0
	}
	length := s.durationLength(line[key.Start:])
	// A key that is not a duration by itself is reported as missing instead.
	if key.Start+length <= key.End || s.durationLength(line[key.Start:key.End]) == 0 {
		return 0
	}
	return length
}
