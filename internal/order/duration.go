package order

import "github.com/smoothsort/smoothsort/internal/order/durations"

func (s *Spec) durationLength(text []byte) int {
	_, length := durations.Parse(text)
	if !s.endsValue(text[length:]) {
		return 0
	}
	return length
}

func (c *Coder) appendDuration(dst []byte, _ *part, text []byte, room int) ([]byte, Presence) {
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
	return c.appendJoined(dst, c.spec.inField(text[length:]), room), Present
}

// LongerDuration returns the length of the duration that starts as a key does, if it goes on past
// the key's end, as 1h 30m does past its first field. Otherwise it returns 0.
func (s *Spec) LongerDuration(line []byte, key Bounds) int {
	if s.Separator != "" && s.Separator != " " || !durations.MayGoOn(line[key.End:]) {
		return 0
	}
	length := s.durationLength(line[key.Start:])
	if key.Start+length <= key.End || s.durationLength(line[key.Start:key.End]) == 0 { // which is missing, and said to be
		return 0
	}
	return length
}
