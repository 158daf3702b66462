package jsonl

import "bytes"

// MaxDepth is how deeply arrays and objects may nest. It is encoding/json's limit too.
const MaxDepth = 10_000

// A scanner checks one line of JSON by RFC 8259, and finds a value in it on the way. It also
// takes NaN, Infinity and -Infinity, which Python writes. Its methods report false where the
// text is not JSON, and leave it at the fault.
//
// It calls itself only to follow the path. All other values are skipped in a loop, so that deep
// nesting in the input cannot grow the stack.
type scanner struct {
	text    []byte
	at      int
	depth   int
	found   []byte // the text of the value; nil if there is none
	name    []byte // for unescaping
	closers []byte // the brackets that skipNested is waiting for

	// How the members of the outermost object started in earlier lines, by their place in it. Most
	// lines have the same names in the same order, and then those need only be compared.
	prefixes       []memberPrefix
	uncachedPrefix memberPrefix // the latest head that is not remembered
}

// find checks a line, and returns the value at the end of a path. Where an object repeats
// a name, the last counts, as it does for jq.
func (s *scanner) find(line []byte, path Path) (value []byte, ok bool) {
	s.text, s.at, s.depth = line, 0, 0
	ok = s.follow(path)
	s.skipSpace()
	return s.found, ok && s.at == len(line)
}

func (s *scanner) peek() byte { return byteAt(s.text, s.at) }

func (s *scanner) skipSpace() { s.at = skipSpace(s.text, s.at) }

// skip passes any space, and then c if that comes next.
func (s *scanner) skip(c byte) bool {
	s.skipSpace()
	if s.peek() != c {
		return false
	}
	s.at++
	return true
}

// follow passes a value that is on the way, given what remains of the path.
func (s *scanner) follow(path Path) bool {
	s.skipSpace()
	s.found = nil // an earlier member of this name no longer counts
	switch c := s.peek(); {
	case len(path) == 0:
		start := s.at
		ok := s.skipValue()
		s.found = s.text[start:s.at]
		return ok
	case c == '{' && path[0].index < 0:
		return s.enter() && (s.leave('}') || s.followMembers(path))
	case c == '[' && path[0].index >= 0:
		return s.enter() && (s.leave(']') || s.followElements(path))
	}
	return s.skipValue()
}

// enter passes an opening bracket.
func (s *scanner) enter() bool {
	s.at++
	s.depth++
	return s.depth <= MaxDepth
}

// leave passes a closing bracket, if that comes next.
func (s *scanner) leave(bracket byte) bool {
	if !s.skip(bracket) {
		return false
	}
	s.depth--
	return true
}

// followMembers passes the members of an object that is not empty, and follows the one that the path
// names. Most of a sort's scanning is done here, so it keeps its place in a local variable, and skips
// the usual values itself.
func (s *scanner) followMembers(path Path) bool {
	text, at, wanted := s.text, s.at, path[0].name
	outermost := s.depth == 1
	for index := 0; ; index++ {
		var prefix *memberPrefix
		if outermost && index < len(s.prefixes) && s.prefixes[index].isAt(text, at) {
			prefix = &s.prefixes[index]
			at += prefix.size
		} else {
			s.at = at
			if index > 0 && !s.skip(',') {
				return s.leave('}')
			}
			if prefix = s.readPrefix(at, outermost, index); prefix == nil {
				return false
			}
			at = s.at
		}

		var ok bool
		switch c := byteAt(text, at); {
		case string(prefix.name) == wanted:
			s.at = at
			ok = s.follow(path[1:])
			at = s.at
		case c == '"':
			at, ok = skipString(text, at)
		case isDigit(c):
			at, ok = skipNumber(text, at)
		default:
			s.at = at
			ok = s.skipValue()
			at = s.at
		}
		if !ok {
			s.at = at
			return false
		}
	}
}

// readPrefix passes the rest of the head that starts at an offset, for the member at an index of its
// object. It returns nil if that is not valid. It remembers the heads of the outermost object.
func (s *scanner) readPrefix(start int, outermost bool, index int) *memberPrefix {
	quoted, ok := s.memberName()
	if !ok {
		return nil
	}
	s.skipSpace()
	prefix := &s.uncachedPrefix
	if outermost && index < maxCachedPrefixes {
		if index == len(s.prefixes) {
			s.prefixes = append(s.prefixes, memberPrefix{})
		}
		prefix = &s.prefixes[index]
	}
	prefix.set(s.text[start:s.at], quoted)
	return prefix
}

// isNamed reports whether a valid string, in its quotes, says name.
func (s *scanner) isNamed(quoted []byte, name string) bool {
	inside := quoted[1 : len(quoted)-1]
	if len(inside) < len(name) {
		return false
	}
	if bytes.IndexByte(inside, '\\') >= 0 {
		s.name = appendUnescaped(s.name[:0], quoted)
		inside = s.name
	}
	return string(inside) == name
}

// followElements passes the elements of an array that is not empty, and follows the one that the path
// names.
func (s *scanner) followElements(path Path) bool {
	for index := 0; ; index++ {
		var ok bool
		if index == path[0].index {
			ok = s.follow(path[1:])
		} else {
			ok = s.skipValue()
		}
		if !ok {
			return false
		}
		if !s.skip(',') {
			return s.leave(']')
		}
	}
}

// skipValue passes any space, and a value that is not on the way.
func (s *scanner) skipValue() (ok bool) {
	s.skipSpace()
	if c := s.peek(); c == '{' || c == '[' {
		return s.skipNested()
	}
	s.at, ok = skipScalar(s.text, s.at)
	return ok
}

// skipNested passes an object or an array that is not on the way. Each round of its loop passes a
// value or an opening bracket, and then all that comes before the next.
func (s *scanner) skipNested() (ok bool) {
	s.closers = s.closers[:0]
	for {
		s.skipSpace()
		opened := false
		if c := s.peek(); c == '{' || c == '[' {
			closer := c + '}' - '{' // the two kinds of bracket are the same distance apart
			if !s.enter() {
				return false
			}
			if opened = !s.leave(closer); opened {
				s.closers = append(s.closers, closer)
			}
		} else if s.at, ok = skipScalar(s.text, s.at); !ok {
			return false
		}

		for !opened && len(s.closers) > 0 && !s.skip(',') {
			last := len(s.closers) - 1
			if !s.leave(s.closers[last]) {
				return false
			}
			s.closers = s.closers[:last]
		}
		if len(s.closers) == 0 {
			return true
		}
		if s.closers[len(s.closers)-1] == '}' {
			if _, ok := s.memberName(); !ok {
				return false
			}
		}
	}
}

// memberName passes a name and its colon, and returns the name in its quotes.
func (s *scanner) memberName() (quoted []byte, ok bool) {
	start := skipSpace(s.text, s.at)
	if s.at, ok = skipString(s.text, start); !ok {
		return nil, false
	}
	quoted = s.text[start:s.at]
	return quoted, s.skip(':')
}
