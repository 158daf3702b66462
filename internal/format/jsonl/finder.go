package jsonl

import "slices"

// This file serves those who look for one member in lines that need not all be JSON, as in a
// log. Nothing after that member is checked, so a line may have been cut short.

// A Member is a value within a line.
type Member struct {
	Path       Path
	Start, End int
}

// A Finder finds members, for one goroutine. The zero value is ready.
type Finder struct {
	scanner
	unescaped []byte
}

func (f *Finder) start(line []byte) { f.text, f.at, f.depth = line, 0, 0 }

// Find returns the first value at the end of a path.
func (f *Finder) Find(line []byte, path Path) (_ Member, ok bool) {
	f.start(line)
	for _, s := range path {
		if !f.descend(s) {
			return Member{}, false
		}
	}
	f.skipSpace()
	start := f.at
	ok = f.skipValue()
	return Member{path, start, f.at}, ok
}

// descend moves into the object or array that comes next, as far as the value of a step.
func (f *Finder) descend(s step) bool {
	if s.index >= 0 {
		ok := f.skip('[')
		for i := 0; ok && i < s.index; i++ {
			ok = f.skipValue() && f.skip(',')
		}
		return ok
	}
	for more := f.skip('{'); more; more = f.skipValue() && f.skip(',') {
		name, ok := f.memberName()
		if !ok || f.isNamed(name, s.name) {
			return ok
		}
	}
	return false
}

// Members returns those of an object, and in place of objects theirs, down to some depth.
func (f *Finder) Members(line []byte, depth int) (members []Member) {
	f.start(line)
	f.collect(&members, nil, depth)
	return members
}

func (f *Finder) collect(members *[]Member, parent Path, depth int) bool {
	if !f.skip('{') {
		return false
	}
	if f.skip('}') {
		return true
	}
	for more := true; more; more = f.skip(',') {
		name, ok := f.memberName()
		if !ok {
			return false
		}
		path := append(slices.Clip(parent), step{string(appendUnescaped(nil, name)), -1})
		f.skipSpace()
		start := f.at
		if f.peek() == '{' && len(path) < depth {
			ok = f.collect(members, path, depth)
		} else if ok = f.skipValue(); ok {
			*members = append(*members, Member{path, start, f.at})
		}
		if !ok {
			return false
		}
	}
	return f.skip('}')
}

// Text returns a member's value, and for a string what that says. It is valid until the next call.
func (f *Finder) Text(line []byte, m Member) []byte {
	value := line[m.Start:m.End]
	if value[0] != '"' {
		return value
	}
	f.unescaped = appendUnescaped(f.unescaped[:0], value)
	return f.unescaped
}
