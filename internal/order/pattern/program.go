package pattern

import (
	"math"
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// A program is a regular expression in the form that a matcher runs. It is a graph of steps.
// For example, took=(\d+)(?:ms|s) becomes:
//
//	                                                           ┌─► literal "ms" ─┐
//	literal "took=" ─► group start ─► run of \d ─► group end ─► choice           ├─► nil, for a match
//	                                                           └─► literal "s" ──┘
//
// An expression that repeats something which can be empty, as (a*)+ does, has no program. Package regexp has
// special rules for that case.
type program struct {
	first *step

	// These fields say where a match can start, so that a search can skip all other positions.
	firstText  *step // the literal or run with which the pattern starts; nil if it starts with a choice
	startsLine bool  // the pattern starts with ^
	startsRun  bool  // the pattern starts with a run that has no maximum, as \d+ms does
}

// A step matches one part of a pattern. A nil step means that the whole pattern has matched.
type step struct {
	kind stepKind
	next *step

	text        []byte         // for a literal
	condition   syntax.EmptyOp // for an assertion
	alternative *step          // for a choice, the step to try if next fails

	// For a run:
	accepts          [256]bool
	least, most      int  // the numbers of bytes
	lazy             bool // it prefers to be short, as .*? does
	onlyLongest      bool // what follows cannot start with a byte of the run, so no shorter run can lead to a match
	exactForNonASCII bool // accepts is right for bytes beyond ASCII too; otherwise it is false for all of them
}

type stepKind uint8

const (
	literal   stepKind = iota
	run                // characters of one class, such as \d{2,4}, or a single one
	assertion          // such as ^ or \b
	choice
	groupStart // of the text that Pattern.Find returns
	groupEnd
)

const unlimited = math.MaxInt

// assertions holds the condition for each operator such as ^. Unlike a map, an array takes no time at start-up.
var assertions = [...]syntax.EmptyOp{
	syntax.OpBeginLine: syntax.EmptyBeginLine, syntax.OpEndLine: syntax.EmptyEndLine,
	syntax.OpBeginText: syntax.EmptyBeginText, syntax.OpEndText: syntax.EmptyEndText,
	syntax.OpWordBoundary: syntax.EmptyWordBoundary, syntax.OpNoWordBoundary: syntax.EmptyNoWordBoundary,
}

// compileProgram returns the program for a parsed expression, or nil if it has none.
func compileProgram(tree *syntax.Regexp) *program {
	if tree.MaxCap() == 0 {
		tree = &syntax.Regexp{Op: syntax.OpCapture, Cap: 1, Sub: []*syntax.Regexp{tree}}
	}
	var c compiler
	p := &program{first: c.compile(tree, nil)}
	if c.unsupported {
		return nil
	}

	s, asserts := p.first, false
	for ; s != nil && (s.kind == assertion || s.kind == groupStart || s.kind == groupEnd); s = s.next {
		asserts = asserts || s.kind == assertion
		p.startsLine = p.startsLine || s.condition&(syntax.EmptyBeginLine|syntax.EmptyBeginText) != 0
	}
	if s != nil && s.kind != choice {
		p.firstText = s
		p.startsRun = s.kind == run && s.most == unlimited && !asserts
	}
	return p
}

// A compiler turns a parsed expression into steps. It works from the end of the expression to its
// start, because each step points to the next.
type compiler struct {
	parts       int // how many parts of the expression have been compiled, counting each repetition
	unsupported bool
}

// mostParts limits the size of a program, which could otherwise double with each nested repetition.
const mostParts = 2000

// compile returns the first of the steps that match tree and then continue with next.
func (c *compiler) compile(tree *syntax.Regexp, next *step) *step {
	c.parts++
	if c.parts > mostParts {
		c.unsupported = true
		return nil
	}
	if class, ok := classOf(tree); ok && tree.Op != syntax.OpLiteral {
		return newRun(class, 1, 1, next)
	}
	switch tree.Op {
	case syntax.OpEmptyMatch:
		return next
	case syntax.OpBeginLine, syntax.OpEndLine, syntax.OpBeginText, syntax.OpEndText, syntax.OpWordBoundary, syntax.OpNoWordBoundary:
		return &step{kind: assertion, condition: assertions[tree.Op], next: next}
	case syntax.OpLiteral:
		return compileLiteral(tree, next)
	case syntax.OpConcat:
		for _, part := range slices.Backward(tree.Sub) {
			next = c.compile(part, next)
		}
		return next
	case syntax.OpCapture:
		if tree.Cap > 1 {
			return c.compile(tree.Sub[0], next)
		}
		return &step{kind: groupStart, next: c.compile(tree.Sub[0], &step{kind: groupEnd, next: next})}
	case syntax.OpAlternate:
		last := len(tree.Sub) - 1
		first := c.compile(tree.Sub[last], next)
		for _, option := range slices.Backward(tree.Sub[:last]) {
			first = &step{kind: choice, next: c.compile(option, next), alternative: first}
		}
		return first
	case syntax.OpStar:
		return c.compileRepeat(tree, 0, unlimited, next)
	case syntax.OpPlus:
		return c.compileRepeat(tree, 1, unlimited, next)
	case syntax.OpQuest:
		return c.compileRepeat(tree, 0, 1, next)
	case syntax.OpRepeat:
		if tree.Max < 0 {
			return c.compileRepeat(tree, tree.Min, unlimited, next)
		}
		return c.compileRepeat(tree, tree.Min, tree.Max, next)
	}
	c.unsupported = true
	return nil
}

func (c *compiler) compileRepeat(tree *syntax.Regexp, least, most int, next *step) *step {
	lazy := tree.Flags&syntax.NonGreedy != 0
	body := tree.Sub[0]
	if class, ok := classOf(body); ok {
		s := newRun(class, least, most, next)
		s.lazy = lazy
		return s
	}
	if most > 1 && canBeEmpty(body) {
		c.unsupported = true
		return nil
	}

	// The optional repetitions come last. Each is a choice between another body and next.
	choose := func(s, again *step) *step {
		s.next, s.alternative = again, next
		if lazy {
			s.next, s.alternative = next, again
		}
		return s
	}
	first := next
	if most == unlimited {
		loop := &step{kind: choice}
		first = choose(loop, c.compile(body, loop))
	} else {
		for range most - least {
			first = choose(&step{kind: choice}, c.compile(body, first))
		}
	}
	for range least {
		first = c.compile(body, first)
	}
	return first
}

// canBeEmpty reports whether tree might match without consuming any text.
func canBeEmpty(tree *syntax.Regexp) bool {
	if _, isOneCharacter := classOf(tree); isOneCharacter {
		return false
	}
	switch tree.Op {
	case syntax.OpLiteral:
		return false
	case syntax.OpConcat:
		return !slices.ContainsFunc(tree.Sub, func(part *syntax.Regexp) bool { return !canBeEmpty(part) })
	case syntax.OpAlternate, syntax.OpCapture, syntax.OpPlus:
		return slices.ContainsFunc(tree.Sub, canBeEmpty)
	case syntax.OpRepeat:
		return tree.Min == 0 || canBeEmpty(tree.Sub[0])
	}
	return true
}

// compileLiteral returns the steps for a fixed text. Its bytes can be compared directly, unless it
// ignores case or has U+FFFD, which package regexp also matches with any invalid byte.
func compileLiteral(tree *syntax.Regexp, next *step) *step {
	text := string(tree.Rune) // a surrogate becomes U+FFFD too
	if tree.Flags&syntax.FoldCase == 0 && !slices.Contains([]rune(text), utf8.RuneError) {
		return &step{kind: literal, text: []byte(text), next: next}
	}
	for _, r := range slices.Backward(tree.Rune) {
		next = newRun(classOfRune(r, tree.Flags), 1, 1, next)
	}
	return next
}

// A class is a set of characters. As in syntax.Regexp.Rune, it lists the first and last character of
// each of its ranges.
type class []rune

// classOf returns the characters that tree matches, if it always matches exactly one.
func classOf(tree *syntax.Regexp) (_ class, ok bool) {
	switch {
	case tree.Op == syntax.OpCharClass:
		return tree.Rune, true
	case tree.Op == syntax.OpAnyChar:
		return class{0, unicode.MaxRune}, true
	case tree.Op == syntax.OpAnyCharNotNL:
		return class{0, '\n' - 1, '\n' + 1, unicode.MaxRune}, true
	case tree.Op == syntax.OpLiteral && len(tree.Rune) == 1:
		return classOfRune(tree.Rune[0], tree.Flags), true
	}
	return nil, false
}

// classOfRune returns a class of r, and of its other letter cases if flags say to ignore case.
func classOfRune(r rune, flags syntax.Flags) class {
	c := class{r, r}
	if flags&syntax.FoldCase != 0 {
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			c = append(c, other, other)
		}
	}
	return c
}

// newRun returns the step for a number of characters of a class.
//
// A run looks at bytes and not at characters. That is exact in two cases. One is a class that has no
// character beyond ASCII, such as \d. The other is a class that has all of them, such as \S, provided
// that the run need not count them, as it would in \S{3}. \S+ needs no count, since any run of at least one
// byte has at least one character.
func newRun(c class, least, most int, next *step) *step {
	s := &step{kind: run, least: least, most: most, next: next}
	hasSomeNonASCII, hasAllNonASCII := false, false
	for bounds := range slices.Chunk(c, 2) {
		first, last := bounds[0], bounds[1]
		for r := first; r <= min(last, unicode.MaxASCII); r++ {
			s.accepts[r] = true
		}
		hasSomeNonASCII = hasSomeNonASCII || last > unicode.MaxASCII
		hasAllNonASCII = hasAllNonASCII || first <= utf8.RuneSelf && last == unicode.MaxRune
	}
	acceptsNonASCII := hasAllNonASCII && least <= 1 && most == unlimited
	s.exactForNonASCII = acceptsNonASCII || !hasSomeNonASCII
	for b := utf8.RuneSelf; b < len(s.accepts); b++ {
		s.accepts[b] = acceptsNonASCII
	}
	for next != nil && (next.kind == groupStart || next.kind == groupEnd) {
		next = next.next
	}
	s.onlyLongest = next != nil && next.kind == literal && !s.accepts[next.text[0]]
	return s
}
