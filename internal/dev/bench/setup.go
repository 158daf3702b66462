package main

import (
	"bufio"

	"cmp"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/smoothsort/smoothsort/internal/dev/gnu"
)

// A bench is the programs and inputs of one run.
type bench struct {
	settings
	scratch  string
	programs map[string]string // paths, by the names that command lines use
	heading  string            // of the table whose first row is yet to come
}

const locale = "en_US.UTF-8"

func newBench(s settings) (b *bench, err error) {
	b = &bench{settings: s, programs: map[string]string{}}
	if b.scratch, err = os.MkdirTemp("", "bench"); err != nil {
		return b, err
	}
	b.dir = cmp.Or(s.dir, b.scratch)
	b.programs["smoothsort"] = cmp.Or(s.binary, filepath.Join(b.scratch, "smoothsort"))
	if b.programs["sort"], err = gnu.FindSort(); err != nil {
		return b, err
	}
	if s.binary == "" {
		if said, err := exec.Command("go", "build", "-o", b.programs["smoothsort"], "github.com/smoothsort/smoothsort/cmd/smoothsort").CombinedOutput(); err != nil {
			return b, fmt.Errorf("go build: %w\n%s", err, said)
		}
	}
	// Debian's rust-coreutils package puts uutils here.
	if path, err := exec.LookPath("/usr/lib/cargo/bin/coreutils/sort"); err == nil {
		b.programs["uutils"] = path
	}
	return b, cmp.Or(os.MkdirAll(b.dir, 0o777), gnu.CompileLocale(locale, b.scratch))
}

func (b *bench) close() {
	if b.scratch != "" {
		os.RemoveAll(b.scratch)
	}
}

// input returns the files that a name stands for, and makes them if need be:
//
//	urls          a workload
//	urls.sorted   the same, in order
//	urls.gz       compressed
//	urls.ten      its first ten lines
//	urls.16       in order, and dealt out to 16 files
func (b *bench) input(name string) ([]string, error) {
	kind, form, _ := strings.Cut(name, ".")
	path := filepath.Join(b.dir, fmt.Sprintf("%d-%d-%s", b.lines, b.seed, name))
	paths := []string{path}
	if parts, err := strconv.Atoi(form); err == nil {
		for i := 1; i < parts; i++ {
			paths = append(paths, fmt.Sprint(path, "-", i))
		}
	}
	if _, err := os.Stat(path); err == nil {
		return paths, nil
	}

	recipe := map[string]string{
		// Another process generates, since our own peak memory would count as our children's.
		"":    fmt.Sprintf("self -generate %s -lines %d -seed %d", kind, b.lines, b.seed),
		"gz":  "gzip -c @" + kind,
		"ten": "head -n 10 @" + kind,
	}[form]
	b.programs["self"], _ = os.Executable()
	maker, err := b.parse(cmp.Or(recipe, "sort @"+kind))
	if err != nil {
		return nil, err
	}
	draft, err := os.Create(path + ".draft")
	if err != nil {
		return nil, err
	}
	defer draft.Close()
	if _, err := maker.run(draft); err != nil {
		return nil, err
	}
	if len(paths) == 1 {
		return paths, os.Rename(draft.Name(), path)
	}
	return paths, cmp.Or(deal(io.NewSectionReader(draft, 0, 1<<62), paths), os.Remove(draft.Name()))
}

// deal writes each line of src to one of the files, picked by the line's hash.
func deal(src io.Reader, paths []string) (err error) {
	var parts []*bufio.Writer
	for _, path := range paths {
		f, err := os.Create(path)
		if err != nil {
			return err
		}
		defer f.Close()
		parts = append(parts, bufio.NewWriter(f))
	}
	lines := bufio.NewScanner(src)
	for lines.Scan() {
		part := parts[crc32.ChecksumIEEE(lines.Bytes())%uint32(len(parts))]
		part.Write(lines.Bytes())
		part.WriteByte('\n')
	}
	for _, part := range parts {
		err = cmp.Or(err, part.Flush())
	}
	return cmp.Or(err, lines.Err())
}
