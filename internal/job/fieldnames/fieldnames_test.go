package fieldnames

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func translate(message string) string { return Translator("Options")(errors.New(message)).Error() }

func TestFlagsAreReplaced(t *testing.T) {
	for message, want := range map[string]string{
		"choose with -t":                                  "choose with Options.Separator",
		"the ordering (--by) needs --csv.":                "the ordering (a Column key) needs Options.CSV.",
		"use --header=0 if it is data, or --header=12":    "use Options.Header = None if it is data, or Options.Header = 12",
		"use --missing=first; or else":                    `use Options.Missing = "first"; or else`,
		"use -k2,2n, or -k-1t":                            `use Field("2,2n"), or Field("-1t")`,
		`use -k'/a -m (\S+)/n' instead`:                   `use Field("/a -m (\\S+)/n") instead`,
		`use --by='it'\''s $5:n' or --by="it's:n"`:        `use Column("it's $5:n") or Column("it's:n")`,
		"use --group-by=1,1":                              `use the key "1,1" in Options.GroupBy`,
		"use --sort=duration or -R":                       `use Options.Ordering = "D" or Options.Ordering = "R"`,
		"options '-gn' are incompatible":                  `the ordering letters "gn" are incompatible`,
		"options '-m --shuffle' are incompatible: why":    "Merge and Options.Shuffle are incompatible: why",
		"option '--time-zone=GLOB=ZONE' needs '--log'":    "Options.InputZones needs Options.Log",
		"to sort, leave out -m":                           "to sort, use Sort instead of Merge",
		"/tmp/a.csv: it's odd; use --time-zone=Asia/Aden": `/tmp/a.csv: it's odd; use Options.TimeZone = "Asia/Aden"`,
	} {
		if got := translate(message); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestOtherTextStays(t *testing.T) {
	for _, message := range []string{
		"",
		`the cell "a \" --csv b" is odd`,
		"the key ‘x --csv y’ is odd",
		"the key `x --csv y` is odd",
		`'it'\''s --csv now': line 1`,
		"--csv: line 1",
		`no line matches /a\/ --csv b/`,
		"a non-t, -1h, - and --unknown",
		"as jq -c does",
		"option 1 is 'odd'",
	} {
		err := errors.New(message)
		if got := Translator("Options")(err); got != err {
			t.Errorf("%s became %s", message, got)
		}
	}
}

func TestTheResultWrapsTheOriginal(t *testing.T) {
	err := errors.New("use -T")
	if got := Translator("SorterOptions")(err); !errors.Is(got, err) || got.Error() != "use SorterOptions.TempDirs" {
		t.Errorf("got %v", got)
	}
}

func FuzzTranslate(f *testing.F) {
	f.Add(`options '-u --count' are "odd"; use --by='a b' or -k"`)
	f.Fuzz(func(t *testing.T, message string) {
		if got := translate(message); !strings.Contains(message, "-") && got != message {
			t.Errorf("%q has no flag, but became %q", message, got)
		}
	})
}

const moduleRoot = "../../.."

func parseFile(t *testing.T, path string) *ast.File {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// A new flag in a message fails this test until it is added to table.go.
func TestEveryFlagInTheLibrarysSourceIsKnown(t *testing.T) {
	// The library cannot reach these, or their strings are not messages.
	skipped := []string{"cli", "cluster", "dev", "lab", "fieldnames", "annotate", "outfile", "xztool.go"}
	const commandOnly = "give -o another file"
	flag := regexp.MustCompile(`(^|[ ('])(--[a-z]|-[a-zA-Z]\b)`)

	checked := 0
	check := func(path, text string) {
		if strings.HasPrefix(text, "option") && strings.Count(text, "'")%2 == 1 {
			text += "'" // the source completes the quotation with another string
		}
		result := translate(text)
		for _, phrase := range append(slices.Clone(otherPrograms), commandOnly) {
			result = strings.ReplaceAll(result, phrase, "")
		}
		if flag.MatchString(result) {
			t.Errorf("%s: %q becomes %q", path, text, result)
		}
		checked++
	}
	err := filepath.WalkDir(filepath.Join(moduleRoot, "internal"), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case slices.Contains(skipped, entry.Name()) && entry.IsDir():
			return filepath.SkipDir
		case slices.Contains(skipped, entry.Name()) || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		for node := range ast.Preorder(parseFile(t, path)) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				if text, _ := strconv.Unquote(literal.Value); flag.MatchString(text) {
					check(path, text)
				}
			}
		}
		return nil
	})
	if err != nil || checked < 100 {
		t.Errorf("checked %d strings, with the error %v", checked, err)
	}
}

func TestEveryFieldInTheTableExists(t *testing.T) {
	var fields []string
	for node := range ast.Preorder(parseFile(t, filepath.Join(moduleRoot, "options.go"))) {
		if spec, ok := node.(*ast.TypeSpec); ok && spec.Name.Name == "Options" {
			for _, field := range spec.Type.(*ast.StructType).Fields.List {
				fields = append(fields, field.Names[0].Name)
			}
		}
	}
	var texts []string
	for _, counterpart := range counterparts {
		texts = append(texts, counterpart)
	}
	for _, r := range rewordings {
		texts = append(texts, r.library)
	}
	for _, match := range regexp.MustCompile(`Options\.(\w+)`).FindAllStringSubmatch(strings.Join(texts, " "), -1) {
		if !slices.Contains(fields, match[1]) {
			t.Errorf("Options has no field %s", match[1])
		}
	}
}
