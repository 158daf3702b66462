package order

import "bytes"

// In a plain line, a key may continue past its value. For example, -k2v runs to
// the end of the line. The functions in this file decide where the value ends.

// ValueLength returns the length of the value at the start of text, such as an address, or 0 if there is
// none. It also returns 0 for an ordering that has no valueLength in Orderings.
func (s *Spec) ValueLength(text []byte, flags Flags) int {
	if length := flags.Ordering().valueLength; length != nil {
		return length(s, text)
	}
	return 0
}

// endsValue reports whether rest, the text after a version or a duration,
// properly ends that value. It does not if it looks like a continuation, as in
// 1.2.3.4, 1.2.3rc1 or 1:2.3.
func (s *Spec) endsValue(rest []byte) bool {
	if len(rest) == 0 || rest[0] <= ' ' || s.startsWithSeparator(rest) {
		return true
	}
	switch rest[0] {
	case ',', ';', ':', '/', '|', ')', ']', '}', '>', '"', '\'':
		return len(rest) == 1 || !isDigit(rest[1])
	}
	return false
}

// startsWithSeparator reports whether text starts with the field separator.
func (s *Spec) startsWithSeparator(text []byte) bool {
	return s.Separator != "" && len(text) > 0 && text[0] == s.Separator[0]
}

// restInField returns rest, the text after a value, or nil if rest starts with
// the field separator.
func (s *Spec) restInField(rest []byte) []byte {
	if s.startsWithSeparator(rest) {
		return nil
	}
	return rest
}

// appendAttachedSuffix appends attachedSuffix(rest) if p defines a group, so
// that -u does not treat v1.2.3 and v1.2.3/go.mod as duplicates.
func (p *part) appendAttachedSuffix(dst, rest []byte, limit int) []byte {
	if !p.definesGroup {
		return dst
	}
	word := attachedSuffix(rest)
	return appendText(dst, word[:min(len(word), limit)])
}

// attachedSuffix returns the word at the start of rest if punctuation attaches
// it to the value before, as in 192.0.2.1.example.org, 192.0.2.1:http or
// v1.2.3/go.mod. Otherwise it returns nil.
func attachedSuffix(rest []byte) []byte {
	if len(rest) < 2 || bytes.IndexByte([]byte("-._#/:"), rest[0]) < 0 || rest[1] <= ' ' {
		return nil
	}
	if end := bytes.IndexAny(rest, " \t,;"); end >= 0 {
		return rest[:end]
	}
	return rest
}
