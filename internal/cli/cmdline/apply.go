package cmdline

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// choose returns the choice that value names or abbreviates.
func (o *option) choose(value string) (string, error) {
	if o.choices == nil || slices.Contains(o.choices, value) {
		return value, nil
	}
	matches := slices.DeleteFunc(slices.Clone(o.choices), func(c string) bool { return !strings.HasPrefix(c, value) })
	oldest := math.MaxInt
	for _, c := range matches {
		oldest = min(oldest, o.choiceGenerations[c])
	}
	matches = slices.DeleteFunc(matches, func(c string) bool { return o.choiceGenerations[c] > oldest })
	if len(matches) == 1 {
		return matches[0], nil
	}
	if len(matches) == 0 && o.allowsOthers {
		return value, nil
	}
	problem := "invalid"
	if len(matches) > 1 {
		problem = "ambiguous"
	}
	return "", &UsageError{Err: fault.New(func(q quote.Style) string {
		words := problem + " argument " + q.Value(value) + " for " + q.Value("--"+o.long) + "\nValid arguments are:"
		for _, c := range o.choices {
			if c == "silent" { // a synonym of the choice before it
				words += ", " + q.Value(c)
			} else {
				words += "\n  - " + q.Value(c)
			}
		}
		return words
	})}
}

func setOnce(field **string, value, what string) error {
	if *field != nil && **field != value {
		return errors.New("multiple " + what + " specified")
	}
	*field = &value
	return nil
}

func (c *Command) setCheck(how string) error {
	letter := byte('C')
	if how == "diagnose-first" {
		letter = 'c'
	}
	if c.Check != 0 && c.Check != letter {
		return order.Incompatible("cC")
	}
	c.Check = letter
	return nil
}

// addKey adds a key and validates it immediately, so that the first mistake on
// the command line is the one reported.
func (c *Command) addKey(key job.Key) error {
	c.Options.Keys = append(c.Options.Keys, key)
	_, err := key.Parse()
	return err
}

// noName stands for the omitted value of --count or --most-frequent. No argument can contain a NUL.
const noName = "\x00"

func (c *Command) setCountName(name string) error {
	if name == "" {
		return errors.New("the name of the count is empty")
	}
	if name != noName {
		c.Options.CountName = name
	}
	return nil
}

func (c *Command) setTimeZone(v string) error {
	o := &c.Options
	switch {
	case v == "":
		return errors.New("empty --time-zone")
	case strings.Contains(v, "="):
		o.InputZones = append(o.InputZones, v)
		return nil
	case o.TimeZone != "" && o.TimeZone != v:
		c.Warnings = append(c.Warnings, fmt.Errorf("--time-zone=%s replaces --time-zone=%s for all inputs; "+
			"to give some logs a zone of their own, use --log with --time-zone=GLOB=ZONE, as in --time-zone='eu*.log=%[2]s'", v, o.TimeZone))
	}
	o.TimeZone = v
	return nil
}

func (c *Command) setKeep(which string) error {
	switch which {
	case "first":
		c.Options.Unique = true
	case "last":
		c.Options.KeepLast = true
	case "repeated":
		c.Options.KeepRepeated = true
	case "single":
		c.Options.KeepSingle = true
	}
	return nil
}

func (c *Command) setSeparator(separator string) error {
	switch {
	case separator == "":
		return errors.New("empty tab")
	case separator == `\0`:
		separator = "\x00"
	case separator == `\t`:
		separator = "\t"
	case separator == `\n`:
		separator = "\n"
	case len(separator) > 1:
		return fault.Value("multi-character tab %s", separator)
	}
	if c.Options.Separator != "" && c.Options.Separator != separator {
		return errors.New("incompatible tabs")
	}
	c.Options.Separator = separator
	return nil
}

func (c *Command) setRecordLines(value string) error {
	n, err := parseCount("--record-lines", value)
	c.Options.RecordLines = int(min(n, math.MaxInt32))
	if err == nil && n == 0 {
		return errors.New("--record-lines must be at least 1")
	}
	return err
}

func (c *Command) setHeader(value string) error {
	c.Options.Header = 0
	c.autoHeader = value == "auto"
	if c.autoHeader {
		return nil
	}
	n, err := parseCount("--header", value)
	c.Options.Header = cmp.Or(int(min(n, math.MaxInt32)), job.None)
	return err
}

func (c *Command) addHeaderPrefix(prefix string) error {
	c.Options.HeaderPrefixes = append(c.Options.HeaderPrefixes, prefix)
	if prefix == "" {
		return errors.New("empty --header-prefix")
	}
	return nil
}

func (c *Command) setFooter(value string) error {
	n, err := parseCount("--footer", value)
	c.Options.Footer = cmp.Or(int(min(n, math.MaxInt32)), job.None)
	return err
}

func (c *Command) setEncoding(name string) error {
	c.Options.Encoding = name
	if _, err := charset.Lookup(name); err != nil {
		return &UsageError{Err: err}
	}
	return nil
}

func (c *Command) setTop(value string) error {
	n, err := parseCount("--top", value)
	c.Options.Top = cmp.Or(n, job.None)
	return err
}

// setMemory keeps the largest of several sizes, as GNU sort does.
func (c *Command) setMemory(value string) error {
	size, err := parseSize(value, limits.PhysicalMemory)
	c.Options.Memory = max(c.Options.Memory, size, 1)
	return err
}

func (c *Command) setParallel(value string) error {
	n, err := parseCount("--parallel", value)
	c.Options.Parallel = int(min(n, math.MaxInt32))
	if err == nil && n == 0 {
		return errors.New("number in parallel must be nonzero")
	}
	return err
}

func (c *Command) setBatchSize(value string) error {
	n, err := parseCount("--batch-size", value)
	switch maxBatchSize := limits.MaxFiles() - 3; {
	case err != nil:
		return err
	case n < 2:
		return errors.Join(fault.Value("invalid --batch-size argument %s", value), fault.Value("minimum --batch-size argument is %s", "2"))
	case n > maxBatchSize:
		return errors.Join(fault.Value("--batch-size argument %s too large", value),
			fmt.Errorf("maximum --batch-size argument with current rlimit is %d", maxBatchSize))
	}
	c.Options.BatchSize = int(min(n, math.MaxInt32))
	return nil
}

func (c *Command) setHeaps(name string) error {
	return cmp.Or(c.Options.RunHeap.UnmarshalText([]byte(name)), c.Options.MergeHeap.UnmarshalText([]byte(name)))
}

func set(change func(*Command)) func(*Command, string) error {
	return func(c *Command, _ string) error { change(c); return nil }
}

func store(field func(*Command) *string) func(*Command, string) error {
	return func(c *Command, v string) error { *field(c) = v; return nil }
}

func storeNonEmpty(option string, field func(*Command) *string) func(*Command, string) error {
	return func(c *Command, v string) error {
		*field(c) = v
		if v == "" {
			return errors.New("empty " + option)
		}
		return nil
	}
}
