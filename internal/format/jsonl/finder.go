package jsonl

import "slices"

// A Member is the path of a value, and the offsets of that value within a line.
type Member struct {
	Path       Path
	Start, End int
}

// A Finder finds members in lines that need not be valid JSON, such as those of a log. It checks
// nothing after the member that it finds, so a line may be truncated. The zero value is ready to
// use. A Finder is not safe for concurrent use.
type Finder struct {
	scanner
	unescaped []byte
}

func (f *Finder) start(line []byte) { f.text, f.at, f.depth = line, 0, 0 }

// Find returns the member at a path. If an object repeats a name, the first counts.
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

// descend enters the object or array that comes next, and stops before the value that s selects. It
// reports whether there is one.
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

// Members returns the members of the object in a line, up to the first syntax error. A member that
// is itself an object is replaced by its own members, as long as their paths have at most depth
// steps.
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

// Text returns the text of a member's value, unquoted and unescaped if it is a string. The result
// is valid until the next call.
func (f *Finder) Text(line []byte, m Member) []byte {
	value := line[m.Start:m.End]
	if value[0] != '"' {
		return value
	}
	f.unescaped = appendUnescaped(f.unescaped[:0], value)
	return f.unescaped
}
