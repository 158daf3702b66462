package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// messages writes all messages. They start with the name that the program was
// called by, so that under a link named sort they read as sort's.
type messages struct {
	name string
	bar  *bar // nil if there is none
}

func newMessages(path string) *messages { return &messages{name: filepath.Base(path)} }

func (m *messages) style() quote.Style {
	names, err := locale.FromEnvironment()
	return quote.Style(err == nil && locale.IsUTF8(names.CType))
}

func (m *messages) say(message string) {
	m.bar.around(func() { fmt.Fprintf(os.Stderr, "%s: %s\n", m.name, message) })
}

func (m *messages) warn(err error) {
	if several, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range several.Unwrap() {
			m.warn(err)
		}
		return
	}
	m.say(fault.Words(err, m.style()))
}

// report tells how the run ended, and returns the exit status.
func (p *process) report(err error) int {
	if err == nil {
		return 0
	}
	if disorder, ok := errors.AsType[*job.DisorderError](err); ok {
		end := "\n"
		if p.command.Options.ZeroTerminated {
			end = "\x00"
		}
		if p.command.Check == 'c' {
			fmt.Fprint(os.Stderr, p.name, ": ", disorder.Error(), end)
		}
		return exitDisorder
	}
	usage, ok := errors.AsType[*cmdline.UsageError](err)
	if !ok {
		p.warn(nameLimit(err))
		return exitTrouble
	}
	p.warn(usage.Err)
	if usage.Advice != "" {
		fmt.Fprintln(os.Stderr, usage.Advice)
	}
	fmt.Fprintf(os.Stderr, "Try '%s --help' for more information.\n", p.name)
	return exitTrouble
}
