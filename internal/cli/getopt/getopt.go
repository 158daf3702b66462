// Package getopt splits a command line by the rules of GNU getopt_long.
package getopt

import (
	"errors"
	"fmt"
	"strings"
)

// Arity says whether an option takes a value.
type Arity uint8

// An Optional value can only be given as --name=value.
const (
	NoValue Arity = iota
	Required
	Optional
)

// An Option has a long name, a letter, or both.
type Option struct {
	Long  string
	Short byte
	Arity Arity
	// Generation ranks options by age. If an abbreviation matches several options, only those of the lowest
	// Generation count. So an option that is added with a higher Generation never changes the meaning of a
	// command line that was valid before.
	Generation int
}

// A Token is an option with its value, or an operand.
type Token struct {
	Option   int // an index into Parser.Options, or Operand
	Value    string
	HasValue bool
	Detached bool // the value was the next argument
}

// Operand is the Token.Option of an argument that is not an option.
const Operand = -1

// A Parser returns the tokens of a command line in order. Set Options and Args, and call Next while More
// reports true.
type Parser struct {
	Options      []Option
	Args         []string // the unread arguments; between arguments, the caller may consume some with Take
	Ended        bool     // "--" has been seen
	shortOptions string   // the unread letters of an argument such as -nru
}

// An UnknownError reports a long option that matches no Option. Arg is the whole argument, and Name is the
// part of it between "--" and any "=".
type UnknownError struct{ Arg, Name string }

func (e *UnknownError) Error() string { return fmt.Sprintf("unrecognized option '%s'", e.Arg) }

// More reports whether Next has a token.
func (p *Parser) More() bool {
	if !p.InCluster() && !p.Ended && len(p.Args) > 0 && p.Args[0] == "--" {
		p.Ended = true
		p.Args = p.Args[1:]
	}
	return p.InCluster() || len(p.Args) > 0
}

// InCluster reports whether the parser is in the middle of an argument such as -nru.
func (p *Parser) InCluster() bool { return p.shortOptions != "" }

// Take removes and returns the next argument.
func (p *Parser) Take() (arg string) {
	arg = p.Args[0]
	p.Args = p.Args[1:]
	return arg
}

// Next returns the next token. It may be called only after More has reported true.
func (p *Parser) Next() (Token, error) {
	if !p.InCluster() {
		arg := p.Take()
		switch {
		case p.Ended || len(arg) < 2 || arg[0] != '-':
			return Token{Option: Operand, Value: arg}, nil
		case arg[1] == '-':
			return p.parseLong(arg)
		}
		p.shortOptions = arg[1:]
	}
	return p.parseShort()
}

func (p *Parser) parseShort() (Token, error) {
	letter := p.shortOptions[:1]
	p.shortOptions = p.shortOptions[1:]
	for i, o := range p.Options {
		switch {
		case o.Short != letter[0] || o.Short == 0:
			continue
		case o.Arity != Required:
			return Token{Option: i}, nil
		case p.shortOptions != "":
			t := Token{Option: i, Value: p.shortOptions, HasValue: true}
			p.shortOptions = ""
			return t, nil
		case len(p.Args) == 0:
			return Token{}, fmt.Errorf("option requires an argument -- '%s'", letter)
		}
		return Token{i, p.Take(), true, true}, nil
	}
	return Token{}, fmt.Errorf("invalid option -- '%s'", letter)
}

func (p *Parser) parseLong(arg string) (Token, error) {
	name, value, hasValue := strings.Cut(arg[2:], "=")
	found := p.find(name)
	if len(found) == 0 {
		return Token{}, &UnknownError{arg, name}
	}
	if len(found) > 1 {
		message := fmt.Sprintf("option '%s' is ambiguous; possibilities:", arg)
		for _, i := range found {
			message += " '--" + p.Options[i].Long + "'"
		}
		return Token{}, errors.New(message)
	}
	switch o := p.Options[found[0]]; {
	case hasValue && o.Arity == NoValue:
		return Token{}, fmt.Errorf("option '--%s' doesn't allow an argument", o.Long)
	case hasValue || o.Arity != Required:
		return Token{Option: found[0], Value: value, HasValue: hasValue}, nil
	case len(p.Args) == 0:
		return Token{}, fmt.Errorf("option '--%s' requires an argument", o.Long)
	}
	return Token{found[0], p.Take(), true, true}, nil
}

// find returns the indexes of the options that a long name or abbreviation could mean: the exact match if
// there is one, or else the options of the lowest generation that start with name.
func (p *Parser) find(name string) []int {
	var found []int
	for i, o := range p.Options {
		switch {
		case o.Long == "" || !strings.HasPrefix(o.Long, name):
		case o.Long == name:
			return []int{i}
		case found == nil || o.Generation < p.Options[found[0]].Generation:
			found = []int{i}
		case o.Generation == p.Options[found[0]].Generation:
			found = append(found, i)
		}
	}
	return found
}
