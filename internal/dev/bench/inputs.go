package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// realInputs has a shell script for each input that is made from real text. In a script, $1 is the path of
// the input that from names, $3 is the path of the result, and $COUNT and $SEED are -lines and -seed.
var realInputs = map[string]struct{ from, script string }{
	"sources":    {"", `find "$(go env GOROOT)/src/" -type f -name '*.go' -print0 | sort -z | xargs -0 cat`},
	"paths":      {"", `find /usr 2>/dev/null || true`},
	"dictionary": {"", "cat " + wordList},
	"words":      {"sources", `tr -cs 'A-Za-z0-9_' '\n' <"$1"`},
	"tsv":        {"sources", `tr '\t' ' ' <"$1" | awk '{ print NR "\t" length($0) "\t" $0 }'`},
	"linux":      {"", `tar -xOJf "$(ls ` + linuxSources + ` | tail -n 1)"`},
	"wide":       {"sources", joinScript(60)},
	"huge":       {"sources", joinScript(10_000)},
	"comments":   {"sources", `tr '\t' ' ' <"$1" | sed -n 's|^ *// \([A-Za-z][a-z ].\{58,88\}\)$|\1|p' | awk '!seen[$0]++'`},
	"logs":       {"comments", logsScript},
	"log":        {"comments", `COUNT=$((COUNT * 13 / 10)); ` + logsScript + `; cat "$3.parts"/*; rm -r "$3.parts"`},
	"access":     {"comments", accessScript},
	"requests":   {"access", requestsScript},
	"reads":      {"", readsScript(150)},
	"shortreads": {"", readsScript(36)},
	"proteins":   {"comments", proteinsScript},
	"stanzas":    {"comments", stanzasScript},
	"table":      {"comments", tableScript},
	"releases":   {"comments", releasesScript},
	"processes":  {"comments", processesScript},
	"sales":      {"comments", salesScript},
	"orders":     {"sales", `awk -F '\t' -v OFS='\t' -v ids=$((COUNT / 25 + 1)) 'NR > 1 { $1 %= ids } 1' "$1"`},    // ten rows for each id
	"aligned":    {"sales", `awk -F '\t' '{ printf "%8s  %-32.32s  %-20s  %8s  %s\n", $1, $2, $4, $5, $6 }' "$1"`}, // lined up with spaces
	"bulk":       {"sales", `awk -F '\t' -v OFS='\t' 'NR > 1 && NR % 100 { $1 = 7 } 1' "$1"`},                      // one id has 99 of every 100 rows
	"readings":   {"sales", `awk -F '\t' -v OFS='\t' 'NR > 1 { $1 %= 1000 } 1' "$1"`},                              // a thousand ids
	"history":    {"orders", `head -n 1 "$1"; sed 1d "$1" | sort -s -t "$(printf '\t')" -k4,4`},                    // in order of time, so that each row is the latest so far
}

const (
	linuxSources = "/usr/src/linux-source-*.tar.xz"
	wordList     = "/usr/share/dict/american-english-insane"
)

// debianInputs has the inputs that come from one of Debian's packages.
var debianInputs = []struct{ input, pattern, debian string }{
	{"linux", linuxSources, "linux-source"},
	{"dictionary", wordList, "wamerican-insane"},
}

// missingInputReason returns the reason that a command line's input cannot be made, if there is one.
func missingInputReason(line string) string {
	for _, p := range debianInputs {
		if found, _ := filepath.Glob(p.pattern); found == nil && strings.Contains(line, "@"+p.input) {
			return fmt.Sprintf("there is no %s; install Debian's package %s", p.pattern, p.debian)
		}
	}
	return ""
}

// joinScript returns a script that joins each group of the given number of lines into one line.
func joinScript(lines int) string {
	return fmt.Sprintf(`awk '{ printf "%%s%%s", $0, NR %% %d ? " " : "\n" } END { print "" }' "$1"`, lines)
}

// logsScript writes eight logs of the same hours. Each is in order of time, but one line
// in a hundred has the time of the line above, whatever their messages.
const logsScript = `mkdir "$3.parts"
awk -v lines="$COUNT" -v seed="$SEED" -v dir="$3.parts" '{ prose[NR] = $0 } END {
	srand(seed)
	split("INFO INFO INFO INFO DEBUG DEBUG WARN ERROR", levels)
	for (host = 1; host <= 8; host++) {
		ms = 10 * 3600000
		for (i = 0; i < lines / 8; i++) {
			if (rand() >= 0.01)
				ms += 1 + int(rand() * 50)
			s = int(ms / 1000)
			printf "2024-05-%02d %02d:%02d:%02d,%03d %s %s\n", 1 + s / 86400, s / 3600 % 24, s / 60 % 60, s % 60, ms % 1000,
				levels[1 + int(rand() * 8)], prose[1 + int(rand() * NR)] >(dir "/" host)
		}
	}
}' "$1"`

// accessScript writes eight access logs of the same hours, with some forty requests a second in each.
const accessScript = `mkdir "$3.parts"
awk -v lines="$COUNT" -v seed="$SEED" -v dir="$3.parts" '{ gsub(/[^A-Za-z]+/, "/"); paths[NR] = substr($0, 1, 20 + NR % 40) } END {
	srand(seed)
	for (host = 1; host <= 8; host++) {
		ms = 10 * 3600000
		for (i = 0; i < lines / 8; i++) {
			s = int((ms += int(rand() * 50)) / 1000)
			printf "198.51.%d.%d - - [%02d/May/2024:%02d:%02d:%02d +0000] \"GET /%s HTTP/1.1\" 200 %d \"-\" \"Mozilla/5.0 (X11; Linux x86_64)\"\n",
				rand() * 256, rand() * 256, 1 + s / 86400, s / 3600 % 24, s / 60 % 60, s % 60, paths[1 + int(rand() * NR)], rand() * 50000 >(dir "/" host)
		}
	}
}' "$1"`

// tracedScript puts a stack trace of ten lines after each hundredth line of an input's parts.
const tracedScript = `mkdir "$3.parts"
for part in "${1%/*}"/*; do
	awk '{ print } NR % 100 == 0 {
		print "java.lang.IllegalStateException: request " NR " has failed"
		for (i = 1; i < 10; i++)
			printf "\tat com.example.kiln.Stage%d.run(Stage%d.java:%d)\n", i, i, NR % 997
	}' "$part" >"$3.parts/${part##*/}"
done`

// tableScript writes rows of an id, an amount and a remark, with tabs between.
const tableScript = `awk -v lines="$COUNT" -v seed="$SEED" '{ prose[NR] = $0 } END {
	srand(seed)
	for (i = 0; i < lines; i++)
		printf "%d\t%.2f\t%s\n", rand() * 1e8, rand() * 1000, prose[1 + int(rand() * NR)]
}' "$1"`

// releasesScript writes a version, of which a third are pre-releases, and a remark without - or ~.
const releasesScript = `awk -v lines="$COUNT" -v seed="$SEED" '{ gsub(/[-~]/, " "); prose[NR] = $0 } END {
	srand(seed)
	split("alpha beta rc", stages)
	for (i = 0; i < lines; i++) {
		stage = rand() < 1 / 3 ? "-" stages[1 + int(rand() * 3)] "." int(rand() * 12) : ""
		printf "v%d.%d.%d%s %s\n", rand() * rand() * 20, rand() * 40, rand() * rand() * 30, stage, prose[1 + int(rand() * NR)]
	}
}' "$1"`

// processesScript writes a time of up to a month, as ps prints it, and a remark.
const processesScript = `awk -v lines="$COUNT" -v seed="$SEED" '{ prose[NR] = $0 } END {
	srand(seed)
	for (i = 0; i < lines; i++) {
		s = int(exp(rand() * 14.8))
		days = s < 86400 ? "" : int(s / 86400) "-"
		hours = s < 3600 ? "" : sprintf("%02d:", s / 3600 % 24)
		printf "%s%s%02d:%02d %s\n", days, hours, s / 60 % 60, s % 60, prose[1 + int(rand() * NR)]
	}
}' "$1"`

// salesScript writes a header and two rows for every five lines that were asked for, with tabs
// between the cells and no quoting. The names are pairs of words from the comments, and one in
// fifty has a letter beyond ASCII. The remarks have commas and quotes where the comments do.
const salesScript = `awk -v lines="$COUNT" -v seed="$SEED" '{ prose[NR] = $0 } $2 ~ /^[a-z]+$/ && !seen[$2]++ { words[++n] = $2 }
function word(w) { w = words[1 + int(rand() * n)]; return toupper(substr(w, 1, 1)) substr(w, 2) }
END {
	srand(seed)
	print "id\tname\tversion\ttime\tamount\tremark"
	for (i = 0; i < lines * 2 / 5; i++) {
		remark = prose[1 + int(rand() * NR)]
		gsub(/[^ -~]/, "", remark)
		printf "%d\t%s %s%s\t%d.%d.%d\t%d-%02d-%02dT%02d:%02d:%02dZ\t%.2f\t%s\n", rand() * 1e8, word(), word(), rand() < 0.02 ? "\303\251" : "",
			rand() * 10, rand() * 30, rand() * 20, 2020 + rand() * 5, 1 + rand() * 12, 1 + rand() * 28, rand() * 24, rand() * 60, rand() * 60,
			rand() * 10000, substr(remark, 1, 40 + int(rand() * 21))
	}
}' "$1"`

// csvScript rewrites a table that has tabs as CSV. It quotes the cells that match a regular expression.
func csvScript(separator, lineEnd, quoted string) string {
	return fmt.Sprintf(`awk -F '\t' -v OFS='%s' -v ORS='%s' '{
	for (i = 1; i <= NF; i++)
		if ($i ~ /%s/) {
			gsub(/"/, "\"\"", $i)
			$i = "\"" $i "\""
		}
	$1 = $1
	print
}' "$1"`, separator, lineEnd, quoted)
}

// jsonlScript rewrites the rows of salesScript as JSON Lines.
const jsonlScript = `sed '1d; s/["\\]/\\&/g' "$1" |
awk -F '\t' '{ printf "{\"id\":%s,\"name\":\"%s\",\"version\":\"%s\",\"time\":\"%s\",\"amount\":%s,\"remark\":\"%s\"}\n", $1, $2, $3, $4, $5, $6 }'`

// transforms has a script for each way to derive one input from another. In a script, $1 is the path of the
// original, $2 is the number that follows the transform's name (8 in dealt8), $3 is the path of the result,
// and $ORDER holds options for sort.
var transforms = map[string]string{
	"sorted":   `eval "sort $ORDER" <"$1"`,
	"reversed": `sort -r "$1"`,
	"gz":       `gzip -c "$1"`,
	"xz":       `xz -c -T1 "$1"`,
	"bzip":     `bzip2 -c "$1"`,
	"pick":     `shuf -n "$2" --random-source="$1" "$1"`,
	"ordered":  `head -n "$2" "$1" | sort`,
	"halved":   `mkdir "$3.parts"; head -n "$2" "$1" | sort | split -n r/2 - "$3.parts/"`,
	"appended": `n=$(($(wc -l <"$1") / 100)); head -n "-$n" "$1" | sort; tail -n "$n" "$1"`,
	"blocks":   `split -n "l/$2" --filter=sort "$1"`,
	"files":    `sort -o "$3.all" "$1"; for n in 8 3 12 1 6 10 2 7 11 4 9 5; do split -n "l/$n/12" "$3.all"; done; rm "$3.all"`,
	"first":    `head -n "$(($(wc -l <"$1") * $2 / 100))" "$1"`,
	"last":     `tail -n "$(($(wc -l <"$1") * $2 / 100))" "$1"`,
	"skewed":   `awk 'NR % 100 { $0 = "this line is 99 of every 100" } 1' "$1"`,
	"traced":   tracedScript,
	"dealt":    `mkdir "$3.parts"; split -n "l/$2" --filter="sort $ORDER"' >"$FILE"' "$1" "$3.parts/"`,
	"packed":   `mkdir "$3.parts"; split -n "l/$2" --filter='gzip >"$FILE"' "$1" "$3.parts/"`,

	"commas":     csvScript(",", `\n`, `[",]`),
	"quoted":     csvScript(",", `\n`, `^`),
	"semicolons": csvScript(";", `\r\n`, `[";]`),
	"tabs":       csvScript(`\t`, `\n`, `"`),
	"jsonl":      jsonlScript,
}

// sortOptions has the options, as the shell reads them, for transforms that do not sort by bytes.
var sortOptions = map[string]string{"numeric": "-n", "position": "-k1,1 -k2,2n", "remark": "-t '\t' -k3"}

// input returns the paths of the files that make up the named input, and creates them if they do not exist.
// The name starts with a workload or a key of realInputs. A key of transforms and a key of sortOptions may
// follow, as in urls, urls.sorted and ints.dealt8.numeric.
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

// makeInput creates the named input at path. It does so in a child process to keep this process small,
// because the peak memory that the kernel reports for a measured program is at least that of its parent.
func (b *bench) makeInput(name, path string) error {
	kind, transform, derived := strings.Cut(name, ".")
	transform, order, _ := strings.Cut(transform, ".")
	word := strings.TrimRight(transform, "0123456789")
	recipe, isReal := realInputs[kind]
	if derived {
		recipe.from, recipe.script = kind, transforms[word]
	}
	from := []string{""}
	if recipe.from != "" {
		var err error
		if from, err = b.input(recipe.from); err != nil {
			return err
		}
	}
	cmd := exec.Command("sh", "-ec", recipe.script, "sh", from[0], transform[len(word):], path)
	if !derived && !isReal {
		cmd = exec.Command(b.programs["self"], "-generate", kind, "-lines", fmt.Sprint(b.lines), "-seed", fmt.Sprint(b.seed))
	}
	if err := os.RemoveAll(path + ".parts"); err != nil { // an interrupted run may have left some of the parts
		return err
	}
	draft, err := os.Create(path + ".draft")
	if err != nil {
		return err
	}
	defer draft.Close()
	cmd.Env = append(os.Environ(), "LC_ALL=C", "ORDER="+sortOptions[order], fmt.Sprint("COUNT=", b.lines), fmt.Sprint("SEED=", b.seed))
	cmd.Stdout = draft
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
