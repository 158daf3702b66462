package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
)

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// The example commands of each page in docs run in order, in one directory, and must print what the page shows.
func TestRecipes(t *testing.T) {
	t.Parallel()
	gnutest.Sort(t) // the examples use other GNU tools too, which is why this test is only for Linux
	for _, page := range []string{"recipes.md", "compression.md", "csv.md", "tables.md", "keys.md", "times.md", "missing.md", "jsonl.md", "logs.md", "log-windows.md", "groups.md", "records.md"} {
		text, err := os.ReadFile(filepath.Join("../../docs", page))
		blocks, dir := consoleBlock.FindAllStringSubmatch(string(text), -1), t.TempDir()
		if err != nil || len(blocks) == 0 {
			t.Fatalf("no examples in %s: %v", page, err)
		}
		for _, block := range blocks {
			for _, example := range regexp.MustCompile(`(?m)^\$ `).Split(block[1], -1)[1:] {
				line, want, _ := strings.Cut(example, "\n")
				if _, err := exec.LookPath("tabix"); err != nil && strings.HasPrefix(line, "tabix") {
					t.Logf("skipped, since tabix is not installed: %s", line)
					continue
				}
				cmd := exec.Command("sh", "-c", line)
				cmd.Dir, cmd.Env = dir, []string{"PATH=" + filepath.Dir(binary(t)) + ":" + os.Getenv("PATH")}
				if got := run(t, cmd, nil); got.stderr+got.stdout != want || got.status != 0 && got.stderr == "" {
					t.Errorf("%s: %s\n%v\nwant %q", page, line, got, want)
				}
			}
		}
	}
}
