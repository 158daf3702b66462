package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// realInputs has a shell script for each input of real text. $1 is the input named first.
var realInputs = map[string]struct{ from, script string }{
	"sources":    {"", `find "$(go env GOROOT)/src/" -type f -name '*.go' -print0 | sort -z | xargs -0 cat`},
	"paths":      {"", `find /usr 2>/dev/null || true`},
	"dictionary": {"", `cat /usr/share/dict/american-english-insane`}, // Debian's wamerican-insane
	"words":      {"sources", `tr -cs 'A-Za-z0-9_' '\n' <"$1"`},
	"tsv":        {"sources", `tr '\t' ' ' <"$1" | awk '{ print NR "\t" length($0) "\t" $0 }'`},
	"copies":     {"sources", `for n in $(seq $((1000000000 / $(wc -c <"$1")))); do sed "s/\$/ $n/" "$1"; done`},
}

// forms has a script for each way to change an input, which is $1. $2 is the number
// that ends the form's name, and $3 the path of the result.
var forms = map[string]string{
	"sorted":   `sort "$1"`,
	"reversed": `sort -r "$1"`,
	"gz":       `gzip -c "$1"`,
	"pick":     `shuf -n "$2" --random-source="$1" "$1"`,
	"appended": `n=$(($(wc -l <"$1") / 100)); head -n "-$n" "$1" | sort; tail -n "$n" "$1"`,
	"blocks":   `split -n "l/$2" --filter=sort "$1"`,
	"files":    `sort -o "$3.all" "$1"; for n in 8 3 12 1 6 10 2 7 11 4 9 5; do split -n "l/$n/12" "$3.all"; done; rm "$3.all"`,
	"dealt":    `mkdir "$3.parts"; split -n "l/$2" --filter='sort >"$FILE"' "$1" "$3.parts/"`,
	"packed":   `mkdir "$3.parts"; split -n "l/$2" --filter='gzip >"$FILE"' "$1" "$3.parts/"`,
}

// input returns the files that a name stands for, and makes them if need be. A name is
// that of a workload or of real text, perhaps with a form: urls, urls.sorted, urls.blocks12.
func (b *bench) input(name string) ([]string, error) {
	path := filepath.Join(b.dir, fmt.Sprintf("%d-%d-%s", b.lines, b.seed, name))
	if _, err := os.Stat(path); err != nil {
		if err := b.makeInput(name, path); err != nil {
			return nil, fmt.Errorf("cannot make the input %s: %w", name, err)
		}
	}
	if parts, _ := filepath.Glob(path + ".parts/*"); parts != nil {
		return parts, nil
	}
	return []string{path}, nil
}

// makeInput leaves the work to other processes, since our own peak memory would count as
// our children's.
func (b *bench) makeInput(name, path string) error {
	kind, form, derived := strings.Cut(name, ".")
	word := strings.TrimRight(form, "0123456789")
	recipe, isReal := realInputs[kind]
	if derived {
		recipe.from, recipe.script = kind, forms[word]
	}
	from := []string{""}
	if recipe.from != "" {
		var err error
		if from, err = b.input(recipe.from); err != nil {
			return err
		}
	}
	cmd := exec.Command("sh", "-ec", recipe.script, "sh", from[0], form[len(word):], path)
	if !derived && !isReal {
		cmd = exec.Command(b.programs["self"], "-generate", kind, "-lines", fmt.Sprint(b.lines), "-seed", fmt.Sprint(b.seed))
	}
	draft, err := os.Create(path + ".draft")
	if err != nil {
		return err
	}
	defer draft.Close()
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	cmd.Stdout = draft
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
