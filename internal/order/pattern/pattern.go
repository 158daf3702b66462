// Package pattern matches the regular expressions that users give, as in -k/REGEX/ and
// --record-start=REGEX.
//
// The syntax and the results are those of Go's package regexp, with its flag m set, so that ^ and $
// match at each line. That package takes up to microseconds for a line, which is far longer than it
// takes to sort the line. The usual patterns are therefore run by the small backtracking matcher in
// match.go. It leaves to package regexp any pattern that it does not support, and any text on which
// it could be slow or wrong.
package pattern

import (
	"errors"
	"regexp"
	"regexp/syntax"
)

// A Pattern is a compiled regular expression. It is safe for concurrent use.
type Pattern struct {
	expression string
	general    *regexp.Regexp
	program    *program // nil if only general can match the pattern
}

const syntaxFlags = syntax.Perl &^ syntax.OneLine

// Compile returns the Pattern for a regular expression, or an error that shows what is wrong with it.
func Compile(expression string) (*Pattern, error) {
	if expression == "" {
		return nil, errors.New("the pattern is empty")
	}
	tree, err := syntax.Parse(expression, syntaxFlags)
	if problem, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, describe(expression, problem)
	}
	general, err := regexp.Compile("(?m)" + expression)
	if err != nil {
		return nil, err
	}
	return &Pattern{expression, general, compileProgram(tree)}, nil
}

// describe returns the error for an invalid expression. It quotes the expression as it was typed,
// since a quoted form with doubled backslashes would look like another pattern.
func describe(expression string, problem *syntax.Error) error {
	message := "invalid pattern /" + expression + "/: " + problem.Code.String()
	if problem.Expr != expression {
		message += ": " + problem.Expr
	}
	return errors.New(message)
}

// EndsInClass reports whether an expression stops within a character class, as [^ does.
func EndsInClass(expression string) bool {
	_, err := syntax.Parse(expression, syntaxFlags)
	problem, ok := errors.AsType[*syntax.Error](err)
	return ok && problem.Code == syntax.ErrMissingBracket
}

// String returns the expression that p was compiled from.
func (p *Pattern) String() string { return p.expression }

// GroupName returns the name of the first capture group, or "" if there is none or it has no name.
func (p *Pattern) GroupName() string {
	if p.general.NumSubexp() == 0 {
		return ""
	}
	return p.general.SubexpNames()[1]
}

// Matches reports whether p matches anywhere in text.
func (p *Pattern) Matches(text []byte) bool {
	if p.program != nil {
		m := matcher{text: text}
		matched := m.search(p.program)
		if !m.gaveUp {
			return matched
		}
	}
	return p.general.Match(text)
}

// Find returns the bounds of the first capture group in the leftmost match, or those of the whole
// match if p has no group. It reports false if there is no match, or if the group takes no part in it.
func (p *Pattern) Find(text []byte) (start, end int, found bool) {
	if p.program != nil {
		m := matcher{text: text}
		m.search(p.program)
		if !m.gaveUp {
			return m.groupStart, m.groupEnd, m.hasEnd
		}
	}
	bounds := p.general.FindSubmatchIndex(text)
	if bounds == nil {
		return 0, 0, false
	}
	if p.general.NumSubexp() > 0 {
		bounds = bounds[2:]
	}
	if bounds[0] < 0 {
		return 0, 0, false
	}
	return bounds[0], bounds[1], true
}
