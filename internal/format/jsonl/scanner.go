package jsonl

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math/bits"
	"unicode/utf16"
	"unicode/utf8"
)

// MaxDepth is how deeply arrays and objects may nest. It is encoding/json's limit too.
const MaxDepth = 10_000

// A scanner checks one line of JSON by RFC 8259, and finds a value in it on the way. It also
// takes NaN, Infinity and -Infinity, which Python writes. Its methods report false where the
// text is not JSON, and leave it at the fault.
type scanner struct {
	text  []byte
	at    int
	depth int
	found []byte // the text of the value; nil if there is none
	name  []byte // for unescaping
}

// find checks a line, and returns the value at the end of a path. Where an object repeats
// a name, the last counts, as it does for jq.
func (s *scanner) find(line []byte, path Path) (value []byte, ok bool) {
	s.text, s.at, s.depth, s.found = line, 0, 0, nil
	ok = s.value(path, true)
	s.skipSpace()
	return s.found, ok && s.at == len(line)
}

func (s *scanner) peek() byte {
	if uint(s.at) < uint(len(s.text)) {
		return s.text[s.at]
	}
	return 0
}

func (s *scanner) skipSpace() {
	for c := s.peek(); c <= ' ' && (c == ' ' || c == '\t' || c == '\r' || c == '\n'); c = s.peek() {
		s.at++
	}
}

// skip passes any space, and then c if that comes next.
func (s *scanner) skip(c byte) bool {
	if s.peek() != c {
		s.skipSpace()
		if s.peek() != c {
			return false
		}
	}
	s.at++
	return true
}

// value passes a value. If that is on the way, path is what remains of it.
func (s *scanner) value(path Path, onTheWay bool) (ok bool) {
	s.skipSpace()
	start := s.at
	arrived := onTheWay && len(path) == 0
	if onTheWay {
		s.found = nil // an earlier member of this name no longer counts
	} else {
		path = nil
	}
	switch s.peek() {
	case '"':
		ok = s.string()
	case '{':
		ok = s.object(path)
	case '[':
		ok = s.array(path)
	case 't':
		ok = s.word("true")
	case 'f':
		ok = s.word("false")
	case 'n':
		ok = s.word("null")
	case 'N':
		ok = s.word("NaN")
	default:
		ok = s.number()
	}
	if arrived {
		s.found = s.text[start:s.at]
	}
	return ok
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

func (s *scanner) object(path Path) bool {
	if !s.enter() {
		return false
	}
	if s.leave('}') {
		return true
	}
	for {
		s.skipSpace()
		start := s.at
		if s.peek() != '"' || !s.string() {
			return false
		}
		wanted := len(path) > 0 && path[0].index < 0 && s.isNamed(s.text[start:s.at], path[0].name)
		if !s.skip(':') || !s.value(path[min(1, len(path)):], wanted) {
			return false
		}
		if !s.skip(',') {
			return s.leave('}')
		}
	}
}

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

func (s *scanner) array(path Path) bool {
	if !s.enter() {
		return false
	}
	if s.leave(']') {
		return true
	}
	for index := 0; ; index++ {
		if !s.value(path[min(1, len(path)):], len(path) > 0 && path[0].index == index) {
			return false
		}
		if !s.skip(',') {
			return s.leave(']')
		}
	}
}

func (s *scanner) word(word string) bool {
	if !bytes.HasPrefix(s.text[s.at:], []byte(word)) {
		return false
	}
	s.at += len(word)
	return true
}

func (s *scanner) number() bool {
	if s.peek() == '-' {
		s.at++
	}
	if s.peek() == 'I' {
		return s.word("Infinity")
	}
	if s.peek() == '0' {
		s.at++
	} else if !s.digits() {
		return false
	}
	if s.peek() == '.' {
		s.at++
		if !s.digits() {
			return false
		}
	}
	if s.peek()|0x20 != 'e' {
		return true
	}
	s.at++
	if c := s.peek(); c == '+' || c == '-' {
		s.at++
	}
	return s.digits()
}

func (s *scanner) digits() bool {
	start := s.at
	for s.peek()-'0' <= 9 {
		s.at++
	}
	return s.at > start
}

// string passes a string, from its opening quote.
func (s *scanner) string() bool {
	for s.at++; ; s.at++ {
		s.at += plainLength(s.text[s.at:])
		switch s.peek() {
		case '"':
			s.at++
			return true
		case '\\':
			s.at++
			if _, ok := hexCode(s.text[s.at:]); ok {
				s.at += len("u0000") - 1
			} else if unescaped[s.peek()] == 0 {
				return false
			}
		default:
			return false
		}
	}
}

// plainLength returns the number of bytes before the first quote, backslash or control.
func plainLength(text []byte) (n int) {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	for ; n+8 <= len(text); n += 8 {
		word := binary.LittleEndian.Uint64(text[n:])
		// A byte borrows, and so sets its top bit, if it is below what is taken from it.
		quotes, backslashes := word^'"'*ones, word^'\\'*ones
		if special := ((quotes - ones) | (backslashes - ones) | (word - ' '*ones)) &^ word & tops; special != 0 {
			return n + bits.TrailingZeros64(special)/8
		}
	}
	for n < len(text) && text[n] != '"' && text[n] != '\\' && text[n] >= ' ' {
		n++
	}
	return n
}

// unescaped has what each byte stands for after a backslash.
var unescaped = [256]byte{'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// hexCode reads the u0000 of an escape.
func hexCode(text []byte) (rune, bool) {
	var code [2]byte
	if len(text) < len("u0000") || text[0] != 'u' {
		return 0, false
	}
	_, err := hex.Decode(code[:], text[1:5])
	return rune(code[0])<<8 | rune(code[1]), err == nil
}

// appendUnescaped appends the value of a valid string. Half a surrogate pair becomes U+FFFD.
func appendUnescaped(dst, quoted []byte) []byte {
	text := quoted[1 : len(quoted)-1]
	for {
		plain, escape, found := bytes.Cut(text, []byte{'\\'})
		dst = append(dst, plain...)
		if !found {
			return dst
		}
		r, coded := hexCode(escape)
		if !coded {
			dst = append(dst, unescaped[escape[0]])
			text = escape[1:]
			continue
		}
		text = escape[len("u0000"):]
		if next, isEscape := bytes.CutPrefix(text, []byte{'\\'}); isEscape && utf16.IsSurrogate(r) {
			low, _ := hexCode(next)
			if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
				r, text = pair, next[len("u0000"):]
			}
		}
		dst = utf8.AppendRune(dst, r)
	}
}
