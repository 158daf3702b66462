package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
)

// stageFiles writes the files that are installed beside the binary into dir.
func (r *release) stageFiles(dir string) error {
	licenses, err := collectLicenses(".")
	if err != nil {
		return err
	}
	docs, err := installedDocs(os.DirFS("."))
	if err != nil {
		return err
	}
	files := map[string][]byte{
		"changelog.gz":                                    gzipped(r.debianChangelog()),
		"share/man/man1/smoothsort.1.gz":                  gzipped(cmdline.Manual(r.version, r.date.Format(time.DateOnly))),
		"share/bash-completion/completions/smoothsort":    []byte(cmdline.BashCompletion()),
		"share/zsh/site-functions/_smoothsort":            []byte(cmdline.ZshCompletion()),
		"share/fish/vendor_completions.d/smoothsort.fish": []byte(cmdline.FishCompletion()),
		"share/doc/smoothsort/third-party-licenses":       licenses,
	}
	for name, text := range docs {
		files["share/doc/smoothsort/"+name] = text
	}
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, text, 0o644)); err != nil {
			return err
		}
	}
	return r.normalize(dir)
}

// debianChangelog returns the changelog that Debian requires of every package. It has only this release.
func (r *release) debianChangelog() string {
	version := strings.Replace(r.version, "-", "~", 1) // as GoReleaser writes a pre-release for dpkg
	return fmt.Sprintf("smoothsort (%s) unstable; urgency=medium\n\n  * Build version %s.\n\n -- %s  %s\n",
		version, r.version, r.maintainer, r.date.Format(time.RFC1123Z))
}

// normalize makes the modes and times of the files in dir independent of who builds, and when.
func (r *release) normalize(dir string) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		mode := fs.FileMode(0o644)
		if entry.IsDir() {
			mode = 0o755
		}
		return cmp.Or(os.Chmod(path, mode), os.Chtimes(path, r.date, r.date))
	})
}

func gzipped(text string) []byte {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestCompression) // Debian requires this level
	w.Write([]byte(text))                                 // a Buffer cannot fail
	w.Close()
	return b.Bytes()
}
