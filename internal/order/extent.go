package order

import "bytes"

// A key of plain lines may run on past its value, as -k2v does. This file says where a value ends.

// ValueLength returns the length of the value at the start of text, such as an address, or 0 if there is
// none. It also returns 0 for an ordering that has no valueLength in Orderings.
func (s *Spec) ValueLength(text []byte, flags Flags) int {
	if length := flags.Ordering().valueLength; length != nil {
		return length(s, text)
	}
	return 0
}

// endsValue reports whether a version or a duration may be followed by rest. It may not if that
// looks like more of it, as in 1.2.3.4, 1.2.3rc1 or 1:2.3.
func (s *Spec) endsValue(rest []byte) bool {
	if len(rest) == 0 || rest[0] <= ' ' || s.separates(rest) {
		return true
	}
	switch rest[0] {
	case ',', ';', ':', '/', '|', ')', ']', '}', '>', '"', '\'':
		return len(rest) == 1 || !isDigit(rest[1])
	}
	return false
}

// separates reports whether text starts with the separator.
func (s *Spec) separates(text []byte) bool {
	return s.Separator != "" && len(text) > 0 && text[0] == s.Separator[0]
}

// inField returns what follows a value, unless that is the next field.
func (s *Spec) inField(rest []byte) []byte {
	if s.separates(rest) {
		return nil
	}
	return rest
}

// appendJoined appends the joinedWord of what follows a value, where that must tell repeats apart.
func (c *Coder) appendJoined(dst, rest []byte, room int) []byte {
	if !c.spec.Groups.Grouped() {
		return dst
	}
	word := joinedWord(rest)
	return appendText(dst, word[:min(len(word), room)])
}

// joinedWord returns the start of what follows a value, if that goes on with it, as in
// 192.0.2.1.example.org, 192.0.2.1:http or v1.2.3/go.mod.
func joinedWord(rest []byte) []byte {
	if len(rest) < 2 || bytes.IndexByte([]byte("-._#/:"), rest[0]) < 0 || rest[1] <= ' ' {
		return nil
	}
	if end := bytes.IndexAny(rest, " \t,;"); end >= 0 {
		return rest[:end]
	}
	return rest
}
