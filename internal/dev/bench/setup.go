package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/smoothsort/smoothsort/internal/dev/gnu"
)

// A bench holds the programs and inputs of one run of the benchmark.
type bench struct {
	settings
	scratch    string
	programs   map[string]string // paths, by the names that command lines use
	gnuName    string            // the name and version of the program "sort"
	otherSorts []string          // the names of the other installed versions of sort
	heading    string            // the current table's heading, until its first row is printed
	speedups   [][]string        // the rows of the table of speedups over the base commit
}

const locale = "en_US.UTF-8"

func newBench(s settings) (b *bench, err error) {
	b = &bench{settings: s, programs: map[string]string{}}
	if b.scratch, err = os.MkdirTemp("", "bench"); err != nil {
		return b, err
	}
	b.dir = cmp.Or(s.dir, b.scratch)
	if b.programs["sort"], err = gnu.FindSort(); err != nil {
		return b, err
	}
	b.findOtherSorts()
	if b.programs["self"], err = os.Executable(); err != nil {
		return b, err
	}
	built := cmp.Or(s.binary, filepath.Join(b.scratch, "built"))
	if s.binary == "" {
		if err := execute("go", "build", "-o", built, mainPackage); err != nil {
			return b, err
		}
	}
	if err := cmp.Or(b.install("smoothsort", built), b.buildBase()); err != nil {
		return b, err
	}
	return b, cmp.Or(os.MkdirAll(b.dir, 0o777), gnu.CompileLocale(locale, b.scratch))
}

const mainPackage = "github.com/smoothsort/smoothsort/cmd/smoothsort"

// buildBase builds smoothsort at the commit that -base names.
func (b *bench) buildBase() error {
	checkout := filepath.Join(b.scratch, "base")
	built := filepath.Join(b.scratch, "built-base")
	for _, step := range [][]string{
		{"git", "clone", "--quiet", "--shared", "--no-checkout", ".", checkout},
		{"git", "-C", checkout, "checkout", "--quiet", "--detach", b.base},
		{"go", "build", "-C", checkout, "-o", built, mainPackage},
	} {
		if err := execute(step...); err != nil {
			return err
		}
	}
	return b.install("base-smoothsort", built)
}

// install copies a program to the scratch directory, and gives it a name for command lines. The way that a program's file
// was written decides how the page cache holds it, and that changes its start-up time by up to 20%. So the programs
// that are compared are all written in the same way.
func (b *bench) install(name, path string) error {
	b.programs[name] = filepath.Join(b.scratch, name)
	return execute("cp", path, b.programs[name])
}

func execute(args ...string) error {
	if output, err := exec.Command(args[0], args[1:]...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, output)
	}
	return nil
}

func (b *bench) close() {
	if b.scratch != "" {
		os.RemoveAll(b.scratch)
	}
}
