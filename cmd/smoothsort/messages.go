package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// messages writes errors and warnings to standard error. Each starts with the name by which the program was
// invoked, so that through a link named sort they look like the messages of GNU sort.
type messages struct {
	name string
	bar  *progressBar // nil if no progress bar was started
}

func newMessages(path string) *messages {
	name := filepath.Base(path)
	if extension := filepath.Ext(name); runtime.GOOS == "windows" && strings.EqualFold(extension, ".exe") {
		name = strings.TrimSuffix(name, extension)
	}
	return &messages{name: name}
}

func (m *messages) quoteStyle() quote.Style {
	names, err := locale.FromEnvironment()
	return quote.Style(err == nil && locale.IsUTF8(names.CType))
}

func (m *messages) print(message string) {
	m.bar.whileHidden(func() { fmt.Fprintf(os.Stderr, "%s: %s\n", m.name, message) })
}

func (m *messages) warn(err error) {
	if several, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range several.Unwrap() {
			m.warn(err)
		}
		return
	}
	m.print(fault.Message(err, m.quoteStyle()))
}

// reportResult prints the error with which the run ended, if any, and returns the exit status.
func (p *process) reportResult(err error) int {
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
		p.warn(annotateWithLimit(err))
		return exitError
	}
	p.warn(usage.Err)
	if usage.Advice != "" {
		fmt.Fprintln(os.Stderr, usage.Advice)
	}
	fmt.Fprintf(os.Stderr, "Try '%s --help' for more information.\n", p.name)
	return exitError
}
