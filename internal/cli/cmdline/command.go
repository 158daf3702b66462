// Package cmdline parses smoothsort's command line. Each option is declared
// once, in a table, from which the parser, the help, the manual page and the
// shell completions are all derived.
package cmdline

import (
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Command is a parsed command line.
type Command struct {
	Help, Version bool
	Check         byte // 'c' for a check, 'C' for a quiet check, or 0
	Merge         bool
	Options       job.Options // the caller adds the locale, the salt, the value list and the reporting
	Files         []string

	Except, Intersect []string // the names of files, which the caller adds to Options

	// These are nil if the option was not given, since an empty name can be
	// given.
	Output, FilesFrom, RandomSource, OrderFile *string

	Compression string // the value of --output-compression
	Stats       string // the format of --stats, or empty if it was not given
	Progress    string

	Cluster Cluster

	Warnings []error // about options that probably do not do what was meant

	Obsolete map[int]bool // the indexes in Options.Keys of the keys that were given as +POS1 -POS2

	compressProgram *string
	autoHeader      bool
	groupBy         []string // these become keys once the format is known
}

// A UsageError is a mistake for which the user is pointed to --help.
type UsageError struct {
	Err    error
	Advice string // a line to print after the error, or empty
}

func (e *UsageError) Error() string { return e.Err.Error() }

// finish checks the options against each other.
func (c *Command) finish() error {
	o := &c.Options
	if c.autoHeader && !o.Format().DetectsLayout {
		o.Header = 1
	}
	for _, text := range c.groupBy {
		key, err := o.GroupKey(text)
		if err != nil {
			return err
		}
		o.GroupBy = append(o.GroupBy, key)
	}
	if c.Compression != "auto" {
		o.Compression = c.Compression
	} else if c.Output != nil {
		o.Compression = compression.ForPath(*c.Output)
	}
	if c.compressProgram != nil {
		o.CompressProgram = *c.compressProgram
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
		{c.Check != 0 && o.CountingOption() != "", check + " " + o.CountingOption()},
		{c.Check != 0 && o.Top != 0, check + " --top"},
		{c.Check != 0 && c.Compression != "auto", check + " --output-compression"},
	} {
		if rule.broken {
			return order.Incompatible(rule.options)
		}
	}
	return c.checkCluster()
}
