package cmdline

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/order"
)

func TestEveryOptionIsDocumentedAndCompleted(t *testing.T) {
	texts := map[string]string{
		"help": Help("smoothsort"), "manual": strings.ReplaceAll(Manual("1.0", "2026-01-01"), `\-`, "-"),
		"bash": BashCompletion(), "zsh": ZshCompletion(), "fish": strings.ReplaceAll(FishCompletion(), "-l ", "--"),
	}
	for name, text := range texts {
		for _, o := range listedOptions() {
			if !strings.Contains(text, "--"+o.long) {
				t.Errorf("%s lacks --%s", name, o.long)
			}
		}
	}
	for line := range strings.Lines(texts["help"]) {
		if len(line) > 81 {
			t.Errorf("too wide: %q", line)
		}
	}
}

func TestExamplesParse(t *testing.T) {
	for _, e := range examples {
		if _, err := Parse(strings.Fields(e.args)); err != nil {
			t.Errorf("%s: %v", e.args, err)
		}
	}
}

func TestShellsComplete(t *testing.T) {
	for _, c := range []struct{ shell, script, want string }{
		{"bash", BashCompletion() + `COMP_WORDS=(smoothsort --heap = s) COMP_CWORD=3; _smoothsort; echo "${COMPREPLY[@]}"`, "slim smooth"},
		{"bash", BashCompletion() + `COMP_WORDS=(smoothsort --st) COMP_CWORD=1; _smoothsort; echo "${COMPREPLY[@]}"`, "--stable --stats"},
		{"fish", FishCompletion() + `complete -C 'smoothsort --heap=s' | cut -f1`, "--heap=slim --heap=smooth"},
		{"zsh", `_arguments() { print -l -- $@ | grep -c -e '--heap=.*(smooth slim pairing)' }` + "\n" + ZshCompletion(), "1"},
	} {
		t.Run(c.shell, func(t *testing.T) {
			if _, err := exec.LookPath(c.shell); err != nil {
				t.Skip(err)
			}
			out, err := exec.Command(c.shell, "-c", c.script).CombinedOutput()
			if got := strings.Join(slices.Sorted(strings.FieldsSeq(string(out))), " "); err != nil || got != c.want {
				t.Errorf("got %q, %v; want %q", got, err, c.want)
			}
		})
	}
}

func TestHelpNamesEveryOrdering(t *testing.T) {
	help := Help("smoothsort")
	letters := regexp.MustCompile(`letters from\s(\w+)`).FindStringSubmatch(help)[1]
	for _, o := range order.Orderings {
		if !strings.Contains(help, o.Word) || strings.IndexByte(letters, o.Letter) < 0 {
			t.Errorf("the help lacks %s or %c", o.Word, o.Letter)
		}
	}
}
