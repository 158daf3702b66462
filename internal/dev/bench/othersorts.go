package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// debianUutils is where Debian's package rust-coreutils keeps its programs, outside PATH.
const debianUutils = "/usr/lib/cargo/bin/coreutils"

// findOtherSorts looks for versions of sort other than the GNU sort that the tables have a column for. It searches all
// of PATH, the active conda environment and Debian's rust-coreutils. Each is added to b.programs under its name.
func (b *bench) findOtherSorts() {
	b.gnuName = nameOfSort(b.programs["sort"])
	dirs := append(filepath.SplitList(os.Getenv("PATH")), debianUutils)
	if prefix := os.Getenv("CONDA_PREFIX"); prefix != "" {
		dirs = append(dirs, filepath.Join(prefix, "bin"))
	}
	for _, dir := range dirs {
		path := filepath.Join(dir, "sort")
		if name := nameOfSort(path); name != "" && name != b.gnuName && !slices.Contains(b.otherSorts, name) {
			b.otherSorts = append(b.otherSorts, name)
			b.programs[name] = path
		}
	}
}

// nameOfSort returns a name such as GNU-9.11 or uutils-0.0.17 for the program at path. It returns "" if there is no such
// program, or if it is neither GNU sort nor uutils sort.
func nameOfSort(path string) string {
	printed, _ := exec.Command(path, "--version").Output()
	firstLine, _, _ := bytes.Cut(printed, []byte("\n"))
	words := strings.Fields(string(firstLine))
	switch {
	case len(words) == 0:
		return ""
	case slices.Contains(words, "(GNU"):
		return "GNU-" + words[len(words)-1]
	case slices.Contains(words, "(uutils") || filepath.Dir(path) == debianUutils: // old versions do not give their name
		return "uutils-" + words[len(words)-1]
	}
	return ""
}

// contendingSorts runs a row once with each of the other sorts, and returns the names of those that are worth timing. A
// sort is left out if it fails, if its output is not GNU sort's, or if it is clearly not the fastest.
func (b *bench) contendingSorts(r row) (names []string, err error) {
	const clearlySlower = 1.5
	if len(b.otherSorts) == 0 {
		return nil, nil
	}
	_, gnu, want, err := b.firstRun(r.withProgram("sort"))
	if err != nil {
		return nil, err
	}
	for _, name := range b.otherSorts {
		_, s, digest, err := b.firstRun(r.withProgram(name))
		switch {
		case err != nil || digest != want:
			fmt.Fprintf(os.Stderr, "bench: leaving %s out of the row %q, since it does not give GNU sort's output\n", name, r.name)
		case s.seconds < clearlySlower*gnu.seconds:
			names = append(names, name)
		}
	}
	return names, nil
}
