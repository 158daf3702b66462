package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
)

const (
	mainPackage = "./cmd/smoothsort"
	// buildTags leaves out a Markdown library that would slow every start of the command.
	buildTags = "-tags=urfave_cli_no_docs"
)

func (r *release) stageFiles() error {
	binary := filepath.Join(r.stagingDir, "usr", "bin") + string(filepath.Separator)
	if _, err := commandOutput("go", "build", "-trimpath", buildTags, "-ldflags=-s -w -X main.version=v"+r.version, "-o", binary, mainPackage); err != nil {
		return err
	}
	licenses, err := collectLicenses()
	if err != nil {
		return err
	}
	files := map[string][]byte{
		"man/man1/smoothsort.1.gz":                  gzipped(cmdline.Manual(r.version, r.date.Format(time.DateOnly))),
		"bash-completion/completions/smoothsort":    []byte(cmdline.BashCompletion()),
		"zsh/vendor-completions/_smoothsort":        []byte(cmdline.ZshCompletion()),
		"fish/vendor_completions.d/smoothsort.fish": []byte(cmdline.FishCompletion()),
		"doc/smoothsort/third-party-licenses":       licenses,
	}
	for name, text := range files {
		if err := r.write("usr/share/"+name, text); err != nil {
			return err
		}
	}
	docs := filepath.Join(r.stagingDir, "usr/share/doc/smoothsort")
	readme, err := os.ReadFile("README.md")
	if err == nil {
		err = cmp.Or(r.write("usr/share/doc/smoothsort/README.md", readme), os.CopyFS(filepath.Join(docs, "docs"), os.DirFS("docs")))
	}
	return cmp.Or(err, r.normalize())
}

func (r *release) write(name string, text []byte) error {
	path := filepath.Join(r.stagingDir, name)
	return cmp.Or(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, text, 0o644))
}

// normalize makes modes and times independent of who builds, and when.
func (r *release) normalize() error {
	return filepath.WalkDir(r.stagingDir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		mode := fs.FileMode(0o644)
		if entry.IsDir() || filepath.Base(filepath.Dir(path)) == "bin" {
			mode = 0o755
		}
		return cmp.Or(os.Chmod(path, mode), os.Chtimes(path, r.date, r.date))
	})
}

func gzipped(text string) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	w.Write([]byte(text)) // a Buffer cannot fail
	w.Close()
	return b.Bytes()
}

// collectLicenses returns the notices that the libraries in the binary require.
func collectLicenses() (all []byte, err error) {
	modules, err := commandOutput("go", "list", buildTags, "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", mainPackage)
	for _, module := range slices.Compact(slices.Sorted(strings.SplitSeq(modules, "\n"))) {
		name, dir, _ := strings.Cut(module, " ")
		paths, _ := filepath.Glob(filepath.Join(dir, "L[Ii][Cc][Ee][Nn]*"))
		for _, path := range paths {
			text, readErr := os.ReadFile(path)
			all = fmt.Appendf(all, "== %s ==\n\n%s\n", name, text)
			err = cmp.Or(err, readErr)
		}
	}
	return all, err
}
