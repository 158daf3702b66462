package jsonl

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
)

func runCases(t *testing.T, missing order.Placement, cases []formattest.Case) {
	formattest.Run(t, cases, func(spec order.Spec, keys []format.Key) (driver.Format, []format.Layer) {
		spec.Missing = missing
		return formattest.New(t, Description, driver.Config{Spec: spec, Keys: keys}), nil
	})
}

// reversedCase returns a case that expects lines as its output, and has them in reverse as its
// input.
func reversedCase(name, keys string, lines ...string) formattest.Case {
	want := strings.Join(lines, "\n") + "\n"
	slices.Reverse(lines)
	return formattest.Case{Name: name, Keys: keys, Text: strings.Join(lines, "\n"), Want: want}
}

func TestValuesSortByTypeAndThenByValue(t *testing.T) {
	runCases(t, order.DefaultPlacement, []formattest.Case{
		reversedCase("types", "", `null`, `false`, `true`, `-1`, `"a"`, `[0]`, `{"a":0}`),
		reversedCase("numbers", "", `-Infinity`, `-1e400`, `-0.5`, `0`, `1e-400`, `9007199254740992`, `9007199254740993`, `1e400`, `Infinity`),
		reversedCase("escapes", "", `"\u0000"`, `"\t"`, `"\u0041"`, `"B"`, `"\ud83d\ude00"`),
		reversedCase("paths", ".a.b[1]", `{"z":9,"a":{"b":[9,1]}}`, `{"a": {"b": [0, 2]}}`),
		reversedCase("the last of two members", ".a", `{"a":9,"a":1}`, `{"a":2}`),
		reversedCase("two keys", ".a .b:nr", `{"a":1,"b":"10"}`, `{"a":1,"b":9}`, `{"a":2,"b":99}`),
		reversedCase("times", ".at:t", `{"at":"2024-05-01T12:00:00+02:00"}`, `{"at":"2024-05-01T11:00:00Z"}`),
		{Name: "blank lines", Text: "2\n \n1\n", Want: "1\n2\n \n"},
	})
}

func TestInvalidLinesAndMissingKeysAreReported(t *testing.T) {
	runCases(t, order.DefaultPlacement, []formattest.Case{
		{Name: "not JSON", Keys: ".a", Text: "{\"a\":1}\n{\"a\":2\n", Error: "line 2: "},
		{Name: "an array", Keys: ".a", Text: "[\n{\"a\":1}\n]\n", Error: "jq -c"},
		{Name: "absent once", Keys: ".a", Text: "{\"a\":1}\n{}\n", Want: "{\"a\":1}\n{}\n", Warning: "line 2: "},
		{Name: "absent always", Keys: ".Age", Text: "{\"age\":1}\n", Want: "{\"age\":1}\n", Warning: ".age"},
	})
	runCases(t, order.Last, []formattest.Case{
		reversedCase("sorted last by --missing", ".a", `{"a":1}`, "not \x01 JSON"),
	})
}

func FuzzPathRoundTrip(f *testing.F) {
	for _, text := range []string{".user.age", "a[1][2]", `."log.level"`, `.["a b"].c`, ".a[]", ".a|.b", "..", `."`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		path, err := ParsePath(text)
		if err != nil || !utf8.ValidString(text) {
			return
		}
		if again, err := ParsePath(path.String()); err != nil || !slices.Equal(again, path) {
			t.Errorf("%q is written as %q, which is read as %v, %v", text, path, again, err)
		}
	})
}
