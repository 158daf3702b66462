package jsonl

import "bytes"

// MaxDepth is how deeply arrays and objects may nest. It is encoding/json's limit too.
const MaxDepth = 10_000

// A scanner validates one line of JSON by RFC 8259, and finds the value at a path as it does so. It
// also accepts NaN, Infinity and -Infinity, which Python writes. Its methods report false if the
// text is not JSON, and leave the scanner at the offset of the error.
//
// The scanner recurses only to follow the path. All other values are skipped in a loop, so that
// deep nesting in the input cannot grow the stack.
type scanner struct {
	text    []byte
	at      int
	depth   int
	found   []byte // the text of the value; nil if there is none
	name    []byte // for unescaping
	closers []byte // the closing brackets that skipNested still expects

	// prefixes caches the member prefixes of the outermost object in earlier lines, by position.
	// Most lines have the same names in the same order, so a prefix can be compared instead of
	// parsed.
	prefixes       []memberPrefix
	uncachedPrefix memberPrefix // the latest prefix that is not in prefixes
}

// find validates a line, and returns the value at a path, or nil if there is none. If an object
// repeats a name, the last counts, as it does for jq.
func (s *scanner) find(line []byte, path Path) (value []byte, ok bool) {
	s.text, s.at, s.depth = line, 0, 0
	ok = s.follow(path)
	s.skipSpace()
	return s.found, ok && s.at == len(line)
}

func (s *scanner) peek() byte { return byteAt(s.text, s.at) }

func (s *scanner) skipSpace() { s.at = skipSpace(s.text, s.at) }

// skip consumes any space, and then c if that comes next. It reports whether c did.
func (s *scanner) skip(c byte) bool {
	s.skipSpace()
	if s.peek() != c {
		return false
	}
	s.at++
	return true
}

// follow consumes a value, and sets s.found to what it has at path.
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

// enter consumes an opening bracket, and reports whether the depth is within MaxDepth.
func (s *scanner) enter() bool {
	s.at++
	s.depth++
	return s.depth <= MaxDepth
}

// leave consumes a closing bracket, if that comes next.
func (s *scanner) leave(bracket byte) bool {
	if !s.skip(bracket) {
		return false
	}
	s.depth--
	return true
}

// followMembers consumes the members of an object that is not empty, and follows the one that the
// path names. Most of a sort's scanning is done here, so it keeps the offset in a local variable,
// and skips strings and numbers itself.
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
			prefix = s.readPrefix(at, outermost, index)
			if prefix == nil {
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

// readPrefix consumes the rest of the member prefix that begins at the offset start. index is the
// member's position in its object. The prefixes of the outermost object are cached. It returns nil
// if the prefix is not valid.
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

// isNamed reports whether a valid JSON string, given with its quotes, equals name once it is
// unescaped.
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

// followElements consumes the elements of an array that is not empty, and follows the one that the
// path names.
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

// skipValue consumes any space and then a value, without searching it.
func (s *scanner) skipValue() (ok bool) {
	s.skipSpace()
	if c := s.peek(); c == '{' || c == '[' {
		return s.skipNested()
	}
	s.at, ok = skipScalar(s.text, s.at)
	return ok
}

// skipNested consumes an object or an array, without searching it. Each iteration of its loop
// consumes a scalar or an opening bracket, and then any closing brackets, comma and member name
// before the next value.
func (s *scanner) skipNested() (ok bool) {
	s.closers = s.closers[:0]
	for {
		s.skipSpace()
		opened := false
		if c := s.peek(); c == '{' || c == '[' {
			closer := c + '}' - '{' // '[' and ']' are as far apart in ASCII as '{' and '}'
			if !s.enter() {
				return false
			}
			opened = !s.leave(closer)
			if opened {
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

// memberName consumes a name and its colon, and returns the name with its quotes.
func (s *scanner) memberName() (quoted []byte, ok bool) {
	start := skipSpace(s.text, s.at)
	if s.at, ok = skipString(s.text, start); !ok {
		return nil, false
	}
	quoted = s.text[start:s.at]
	return quoted, s.skip(':')
}
