package order

import "bytes"

// A semver holds the parts of a version that decide its precedence in Semantic
// Versioning 2.0.0.
type semver struct {
	numbers    [3][]byte // major, minor and patch; empty if left out
	prerelease []byte    // its identifiers, with dots between
	length     int       // the number of bytes that were parsed
}

// A version is encoded as its three numbers, then a mark and a value for each
// prerelease identifier, and then endOfPrerelease. The marks are less than any
// byte of an identifier, so a mark also terminates the identifier before it.
const (
	endOfPrerelease = iota
	numericIdentifier
	textIdentifier
	isRelease // follows the numbers if there is no prerelease
)

func (s *Spec) semverLength(text []byte) int {
	var v semver
	if !v.parse(text) || !s.endsValue(text[v.length:]) {
		return 0
	}
	return v.length
}

func (c *Coder) appendSemver(dst []byte, p *part, text []byte, limit int) ([]byte, Presence) {
	var v semver
	if !v.parse(text) || !c.spec.endsValue(text[v.length:]) {
		return dst, Missing
	}
	for _, digits := range &v.numbers {
		dst = appendDigits(dst, digits, limit)
	}
	dst = appendPrerelease(dst, v.prerelease, limit)
	return p.appendAttachedSuffix(dst, c.spec.restInField(text[v.length:]), limit), Present
}

func appendPrerelease(dst, identifiers []byte, limit int) []byte {
	if len(identifiers) == 0 {
		return append(dst, isRelease)
	}
	for start := len(dst); len(identifiers) > 0 && len(dst)-start < limit; {
		n, numeric := scanIdentifier(identifiers)
		if numeric {
			dst = appendDigits(append(dst, numericIdentifier), identifiers[:n], limit)
		} else {
			dst = append(append(dst, textIdentifier), identifiers[:min(n, limit)]...)
		}
		identifiers = identifiers[min(n+len("."), len(identifiers)):]
	}
	return append(dst, endOfPrerelease)
}

// parse reads [v]MAJOR[.MINOR[.PATCH]][-PRERELEASE][+BUILD], after any blanks.
func (v *semver) parse(text []byte) bool {
	rest := bytes.TrimLeft(text, " \t")
	if len(rest) > 0 && rest[0]|0x20 == 'v' {
		rest = rest[1:]
	}
	for i := range v.numbers {
		if i > 0 && !skipByte(&rest, '.') {
			break
		}
		n := countDigits(rest)
		if n == 0 || hasLeadingZero(rest[:n]) {
			return false
		}
		v.numbers[i], rest = rest[:n], rest[n:]
	}
	if skipByte(&rest, '-') {
		n := identifiersLength(rest, false)
		if n == 0 {
			return false
		}
		v.prerelease, rest = rest[:n], rest[n:]
	}
	if skipByte(&rest, '+') {
		n := identifiersLength(rest, true)
		if n == 0 {
			return false
		}
		rest = rest[n:]
	}
	v.length = len(text) - len(rest)
	return true
}

// identifiersLength returns the length of the identifiers with which text starts, with their
// dots, or 0 if one of them is not valid.
func identifiersLength(text []byte, allowLeadingZero bool) int {
	for rest := text; ; {
		n, numeric := scanIdentifier(rest)
		if n == 0 || numeric && !allowLeadingZero && hasLeadingZero(rest[:n]) {
			return 0
		}
		rest = rest[n:]
		if !skipByte(&rest, '.') {
			return len(text) - len(rest)
		}
	}
}

func scanIdentifier(text []byte) (n int, numeric bool) {
	digits := countDigits(text)
	n = digits
	for n < len(text) && (isLetter(text[n]) || isDigit(text[n]) || text[n] == '-') {
		n++
	}
	return n, n == digits
}

func hasLeadingZero(digits []byte) bool { return len(digits) > 1 && digits[0] == '0' }

// skipByte takes c off the start of text, if it is there.
func skipByte(text *[]byte, c byte) (found bool) {
	found = len(*text) > 0 && (*text)[0] == c
	if found {
		*text = (*text)[1:]
	}
	return found
}
