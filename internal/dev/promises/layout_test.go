package promises

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/smoothsort/smoothsort"
	root   = "../../.."
)

// levels lists the parts of the product. Each imports only from those after it.
var levels = []string{"cmd", ".", "cli", "cluster", "job", "files", "format", "runs", "merge", "codec", "heap", "engine", "order", "sys"}

// apart are the wings that the product does not link.
var apart = []string{"lab", "dev"}

// goList returns the lines that go list prints.
func goList(t *testing.T, args ...string) []string {
	t.Helper()
	cmd := exec.Command("go", append([]string{"list"}, args...)...)
	if cmd.Err != nil {
		t.Skip("this test reads the source with the go command, which cannot be run here: ", cmd.Err)
	}
	cmd.Dir = root
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

// part returns the wing or top-level folder of a package, and "" for other modules.
func part(path string) string {
	if path == module {
		return "."
	}
	inside, ours := strings.CutPrefix(path, module+"/")
	if !ours {
		return ""
	}
	first, _, _ := strings.Cut(strings.TrimPrefix(inside, "internal/"), "/")
	return first
}

func TestImportsRunOneWay(t *testing.T) {
	for _, line := range goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
		paths := strings.Fields(line)
		from := part(paths[0])
		if slices.Contains(apart, from) || paths[0] == module+"/cmd/heaplab" {
			continue
		}
		level := slices.Index(levels, from)
		if level < 0 {
			t.Errorf("%s has no place in the layout", paths[0])
		}
		for _, path := range paths[1:] {
			if to := part(path); to != "" && slices.Index(levels, to) < level {
				t.Errorf("%s imports %s", paths[0], path)
			}
		}
	}
}

func TestTheTopStaysSmall(t *testing.T) {
	isTest := func(path string) bool { return strings.HasSuffix(path, "_test.go") }
	for pattern, most := range map[string]int{"*.go": 7, "internal/*": 10} {
		found, _ := filepath.Glob(filepath.Join(root, pattern))
		if found = slices.DeleteFunc(found, isTest); len(found) == 0 || len(found) > most {
			t.Errorf("%s: %d, want at most %d", pattern, len(found), most)
		}
	}
}

func TestOnlyTheEngineSkipsBoundsChecks(t *testing.T) {
	users := 0
	for _, line := range goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
		paths := strings.Fields(line)
		if !slices.Contains(paths[1:], module+"/internal/engine/unchecked") {
			continue
		}
		users++
		if part(paths[0]) != "engine" {
			t.Errorf("%s imports package unchecked", paths[0])
		}
	}
	if users == 0 {
		t.Error("no package imports package unchecked, so this test looks for the wrong path")
	}
}
