// Package cmdline is smoothsort's command line. Each option is declared once, in
// a table, from which come the parser, the help, the manual page and the shell
// completions.
package cmdline

import (
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Command is a command line that has been understood.
type Command struct {
	Help, Version bool
	Check         byte // 'c', or 'C' for a quiet one, or 0
	Merge         bool
	Options       job.Options // all but the locale, the salt, the list and the reports
	Files         []string

	// Nil where not given, as a name may be empty.
	Output, FilesFrom, RandomSource, OrderFile *string

	Compression string // of the output
	Stats       string // empty for none
	Progress    string

	Cluster Cluster

	Obsolete map[int]bool // which of the keys were given as +POS1 -POS2

	program    *string
	autoHeader bool
}

// A UsageError is a mistake for which the user is pointed to --help.
type UsageError struct {
	Err    error
	Advice string // a further line, or empty
}

func (e *UsageError) Error() string { return e.Err.Error() }

// finish checks the options against each other.
func (c *Command) finish() error {
	o := &c.Options
	if c.autoHeader && !o.CSV {
		o.Header = 1
	}
	if c.Compression != "auto" {
		o.Compression = c.Compression
	} else if c.Output != nil {
		o.Compression = compression.ForPath(*c.Output)
	}
	if c.program != nil {
		o.CompressProgram = *c.program
	}
	if c.FilesFrom != nil && len(c.Files) > 0 {
		extra := fault.New(func(q quote.Style) string { return "extra operand " + q.Shell(c.Files[0]) })
		return &UsageError{extra, "file operands cannot be combined with --files0-from"}
	}
	if _, _, err := o.Spec(); err != nil {
		return err
	}
	check := string(c.Check)
	for _, rule := range []struct {
		broken  bool
		options string
	}{
		{o.Debug && c.Check != 0, check + " --debug"},
		{o.Debug && c.Output != nil, "o --debug"},
		{c.Check != 0 && c.Output != nil && len(c.Files) <= 1, check + "o"},
		{c.Check != 0 && o.Counts() != "", check + " " + o.Counts()},
		{c.Check != 0 && o.Top != 0, check + " --top"},
		{c.Check != 0 && c.Compression != "auto", check + " --output-compression"},
	} {
		if rule.broken {
			return order.Incompatible(rule.options)
		}
	}
	return c.checkCluster()
}
