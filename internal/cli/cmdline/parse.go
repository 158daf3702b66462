package cmdline

import (
	"cmp"
	"errors"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/urfave/cli/v2"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/cli/getopt"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Parse reads the arguments that follow the program's name. Options take effect
// from left to right, up to the first error, --help or --version.
//
// Package cli does not follow the rules of getopt, so the options are first
// rewritten in the one form that it cannot misread, --name=value, and the
// operands are set aside.
func Parse(args []string) (*Command, error) {
	c := &Command{Compression: "auto", Progress: "auto", Obsolete: map[int]bool{}}
	c.Options.Decompress = true
	c.Options.Codec = codec.Auto
	r := newRewriter(args)
	syntaxErr := r.rewrite()

	c.Files = r.operands
	err := r.apply(c)
	if c.Help || c.Version {
		return c, nil
	}
	if err := cmp.Or(err, syntaxErr); err != nil {
		return nil, err
	}
	return c, c.finish()
}

// apply runs package cli on the rewritten options, which applies them to c.
func (r *rewriter) apply(c *Command) (err error) {
	if len(r.flags) == 0 {
		return nil
	}
	app := &cli.App{
		HideHelp: true, HideHelpCommand: true, HideVersion: true, DisableSliceFlagSeparator: true,
		Writer: io.Discard, ErrWriter: io.Discard, ExitErrHandler: func(*cli.Context, error) {},
		Action: func(*cli.Context) error { return nil },
	}
	for name, o := range r.used {
		app.Flags = append(app.Flags, &cli.GenericFlag{Name: name, Value: &flagValue{o, c, &err}})
	}
	runErr := app.Run(append([]string{"smoothsort"}, r.flags...))
	return cmp.Or(err, runErr)
}

// A flagValue applies an option when package cli sets it. It stores any error
// instead of returning it, because cli would reword it.
type flagValue struct {
	option  *option
	command *Command
	err     *error
}

func (f *flagValue) String() string { return "" }

func (f *flagValue) Set(value string) error {
	if c := f.command; *f.err == nil && !c.Help && !c.Version {
		value, *f.err = f.option.choose(value)
		if *f.err == nil {
			*f.err = f.option.apply(c, value)
		}
	}
	return nil
}

// obsoleteKey is the hidden option that +POS1 -POS2 is rewritten to.
var obsoleteKey = &option{long: "obsolete-key", apply: func(c *Command, spec string) error {
	c.Obsolete[len(c.Options.Keys)] = true
	return c.addKey(job.Field(spec))
}}

// A rewriter splits the arguments by the rules of getopt into operands and
// options, and rewrites each option as --name=value.
type rewriter struct {
	parser          getopt.Parser
	options         []*option
	flags, operands []string
	used            map[string]*option // only these are declared to cli, which saves start-up time

	posixlyCorrect bool // POSIXLY_CORRECT: the first operand ends the options
	allowObsolete  bool // +POS1 is a key, not a file
	checking       bool // -c or -C has been seen
}

func newRewriter(args []string) *rewriter {
	r := &rewriter{options: allOptions(), used: map[string]*option{}}
	r.parser = getopt.Parser{Args: args, Options: make([]getopt.Option, len(r.options))}
	for i, o := range r.options {
		r.parser.Options[i] = getopt.Option{Long: o.long, Short: o.short, Arity: o.arity(), Generation: o.since}
	}
	_, r.posixlyCorrect = os.LookupEnv("POSIXLY_CORRECT")
	// Only the 2001 edition of POSIX forbids the obsolete form.
	edition, _ := strconv.Atoi(os.Getenv("_POSIX2_VERSION"))
	r.allowObsolete = edition < 200112 || edition >= 200809
	return r
}

func (o *option) arity() getopt.Arity {
	switch {
	case o.value == "":
		return getopt.NoValue
	case o.implied != "":
		return getopt.Optional
	}
	return getopt.Required
}

func (r *rewriter) rewrite() error {
	for p := &r.parser; ; {
		if r.optionsAreOver() {
			r.operands = append(r.operands, p.Take())
			continue
		}
		if !p.More() {
			return nil
		}
		t, err := p.Next()
		if err != nil {
			return &UsageError{err, r.suggest(err)}
		}
		if t.Option != getopt.Operand {
			r.option(r.options[t.Option], t)
		} else if err := r.operand(t.Value); err != nil {
			return err
		}
	}
}

// optionsAreOver reports whether the next argument is a file even if it looks
// like an option. That is so after the first operand under POSIXLY_CORRECT,
// except for -o, which traditionally may follow the files.
func (r *rewriter) optionsAreOver() bool {
	args := r.parser.Args
	if !r.posixlyCorrect || len(r.operands) == 0 || len(args) == 0 || r.parser.InCluster() {
		return false
	}
	return !(r.allowObsolete && !r.checking && strings.HasPrefix(args[0], "-o") && (args[0] != "-o" || len(args) > 1))
}

func (r *rewriter) option(o *option, t getopt.Token) {
	if o.short == 'y' && t.Detached && strings.Trim(t.Value, "0123456789") != "" {
		r.parser.Args = append([]string{t.Value}, r.parser.Args...) // it is not a number, so parse it again as an argument
	}
	if !t.HasValue {
		t.Value = o.implied
	}
	r.checking = r.checking || o.short == 'c' || o.short == 'C'
	r.add(o, t.Value)
}

func (r *rewriter) add(o *option, value string) {
	name := cmp.Or(o.long, string(o.short))
	r.flags = append(r.flags, "--"+name+"="+value)
	r.used[name] = o
}

func (r *rewriter) operand(arg string) error {
	p := &r.parser
	if strings.HasPrefix(arg, "+") && !p.Ended {
		hasEnd := len(p.Args) > 0 && len(p.Args[0]) > 1 && p.Args[0][0] == '-' && p.Args[0][1]-'0' <= 9
		r.allowObsolete = r.allowObsolete || hasEnd && !r.posixlyCorrect
		if k, ok := order.ParseObsoleteStart(arg); ok && r.allowObsolete {
			if hasEnd {
				if err := k.ParseObsoleteEnd(p.Take()); err != nil {
					return err
				}
			}
			r.add(obsoleteKey, k.String())
			return nil
		}
	}
	r.operands = append(r.operands, arg)
	return nil
}

// suggest returns a hint that names the long option closest to an unrecognized
// one, or "" if none is close.
func (r *rewriter) suggest(err error) string {
	unknown, ok := errors.AsType[*getopt.UnknownError](err)
	if !ok {
		return ""
	}
	typed := strings.ToLower(unknown.Name)
	nearest := ""
	// Edit distances are doubled, so that half an edit can be added below. One
	// edit is allowed, and one more for every three letters typed.
	minDistance := 2*(1+len(typed)/3) + 1
	for _, o := range r.options {
		// Matching an abbreviation costs half an edit more than matching a full
		// name.
		const shortestAbbreviation = 6
		abbreviation := o.long[:min(len(o.long), max(len(typed), shortestAbbreviation))]
		distance := min(2*levenshtein.ComputeDistance(typed, o.long), 2*levenshtein.ComputeDistance(typed, abbreviation)+1)
		if o.long != "" && distance < minDistance {
			nearest = o.long
			minDistance = distance
		}
	}
	if nearest == "" {
		return ""
	}
	return "Did you mean '--" + nearest + "'?"
}
