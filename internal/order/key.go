package order

import (
	"fmt"
	"math"
	"strings"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A FieldRange is the Finder of the text from one Position to another. End.Field is 0 for the end
// of the record.
type FieldRange struct{ Start, End Position }

// OneField returns the FieldRange that covers all of field n.
func OneField(n int) FieldRange { return FieldRange{Position{Field: n}, Position{Field: n}} }

// Find calls r.AppendFields, since only the record knows how its fields are separated.
func (f FieldRange) Find(dst [][]byte, r Record, flags Flags) [][]byte {
	return r.AppendFields(dst, f, flags)
}

// Bounded reports whether f has an explicit end.
func (f FieldRange) Bounded() bool { return f.End.Field != 0 }

// StartsRecord reports whether f starts with the first byte of the record.
func (f FieldRange) StartsRecord() bool { return f.Start.Field == 1 && f.Start.Char <= 1 }

func (f FieldRange) String() string {
	return strings.TrimSuffix(f.Start.String()+","+f.End.String(), ",0")
}

// A Position is a field and a byte within it, both counted from 1. A negative
// Field counts from the end of the record. A Char of 0 means the field's first
// byte at the Start of a range, and its last byte at the End.
type Position struct{ Field, Char int }

// WholeLine is the range that covers everything.
var WholeLine = FieldRange{Start: Position{Field: 1}}

// maxPosition replaces any larger field or byte number. No line is that long.
const maxPosition = math.MaxInt32 - 1

// ParseKey reads the argument of -k: F[.C][OPTS][,F[.C][OPTS]], or /REGEX/[OPTS].
func ParseKey(spec string) (Key, error) {
	if IsPatternKey(spec) {
		return parsePatternKey(spec)
	}
	p := keyParser{spec: spec, rest: spec}
	var f FieldRange
	f.Start.Field = p.field("at field start")
	if p.skip(".") {
		f.Start.Char = p.nonzero(p.count("after '.'"), "character offset")
	}
	flags := p.flags(StartBlanks)
	if p.skip(",") {
		f.End.Field = p.field("after ','")
		if p.skip(".") {
			f.End.Char = p.count("after '.'")
		}
		flags |= p.flags(EndBlanks)
	}
	return Key{f, flags}, p.end()
}

// ParseObsoleteStart reads +POS1, which counts from 0. It reports false if the
// argument is not of that form, and so names a file.
func ParseObsoleteStart(arg string) (k Key, ok bool) {
	p := keyParser{spec: arg, rest: arg[1:]}
	start := Position{Field: p.count("") + 1}
	if p.skip(".") {
		start.Char = p.count("") + 1
	}
	k = Key{FieldRange{Start: start}, p.flags(StartBlanks)}
	return k, p.end() == nil && !k.Flags.HasNewLetter()
}

// ParseObsoleteEnd reads the -POS2 that follows a +POS1.
func (k *Key) ParseObsoleteEnd(arg string) error {
	p := keyParser{spec: arg, rest: arg[1:]}
	end := Position{Field: p.count("after '-'")}
	if p.skip(".") {
		end.Char = p.count("after '.'")
	}
	if end.Char > 0 || end.Field == 0 {
		end.Field++
	}
	k.Finder = FieldRange{k.Fields().Start, end}
	k.Flags |= p.flags(EndBlanks)
	return p.end()
}

// String returns k as ParseKey reads it.
func (k Key) String() string {
	f := k.Fields()
	if !f.Bounded() {
		return k.Finder.String() + (k.Flags &^ EndBlanks).String()
	}
	return f.Start.String() + (k.Flags &^ EndBlanks).String() + "," + f.End.String() + (k.Flags & EndBlanks).String()
}

func (p Position) String() string {
	return strings.TrimSuffix(fmt.Sprintf("%d.%d", p.Field, p.Char), ".0")
}

// A keyParser parses a key specification. It records the first error, and its
// methods remain safe to call afterwards.
type keyParser struct {
	spec, rest string
	err        error
}

func (p *keyParser) skip(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *keyParser) flags(blanks Flags) (f Flags) {
	f, p.rest = CutFlags(p.rest, blanks)
	return f
}

// count reads a number as strtoul does, after white space and a plus sign.
func (p *keyParser) count(where string) int {
	s := strings.TrimPrefix(strings.TrimLeft(p.rest, whiteSpace), "+")
	if (s == "" || !isDigit(s[0])) && p.err == nil {
		p.err = fault.Value("invalid number "+where+": invalid count at start of %s", p.rest)
	}
	var n int64
	for ; s != "" && isDigit(s[0]); s = s[1:] {
		n = min(n*10+int64(s[0]-'0'), maxPosition)
	}
	p.rest = s
	return int(n)
}

func (p *keyParser) field(where string) int {
	sign := 1
	if len(p.rest) > 1 && isDigit(p.rest[1]) && p.skip("-") {
		sign = -1
	}
	return sign * p.nonzero(p.count(where), "field number")
}

func (p *keyParser) nonzero(n int, what string) int {
	if n == 0 {
		p.reject(what + " is zero")
	}
	return n
}

func (p *keyParser) end() error {
	if p.rest != "" {
		p.reject("stray character in field spec")
	}
	return p.err
}

func (p *keyParser) reject(why string) {
	if p.err == nil {
		p.err = fault.Value(why+": invalid field specification %s", p.spec)
	}
}

const whiteSpace = " \t\n\v\f\r"

func isDigit(c byte) bool  { return c-'0' <= 9 }
func isLetter(c byte) bool { return (c|0x20)-'a' <= 'z'-'a' }
