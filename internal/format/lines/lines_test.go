package lines

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
)

func withHeaderFooter(t *testing.T, m HeaderFooter) func(order.Spec, []format.Key) (driver.Format, []format.Layer) {
	m.Delimiter = '\n'
	return func(spec order.Spec, keys []format.Key) (driver.Format, []format.Layer) {
		return formattest.New(t, Description, driver.Config{Spec: spec, Keys: keys}), []format.Layer{m}
	}
}

func TestHeaderAndFooterAreNotSorted(t *testing.T) {
	long := "#" + strings.Repeat("x", 3*format.HeadSize) + "\n"
	formattest.Run(t, []formattest.Case{
		{Name: "all kinds", Text: "#z\n%y\nx\nc\n#b\na\n", Want: "#z\n%y\nx\n#b\nc\na\n"},
		{Name: "a long line", Text: long + "x\nc\nb\na\n", Want: long + "x\nb\nc\na\n"},
		{Name: "only a header, without its end", Text: "#z", Want: "#z\n"},
	}, withHeaderFooter(t, HeaderFooter{Header: 1, Prefixes: []string{"#", "%"}, Footer: format.Footer{Records: 1}}))
}

func TestColumnsAreFoundInTheHeader(t *testing.T) {
	formattest.Run(t, []formattest.Case{
		{Name: "tabs", Keys: "n:n", Text: "full name\tn\na b\t10\nc\t9\n", Want: "full name\tn\nc\t9\na b\t10\n"},
		{Name: "padding", Keys: "name", Text: "id  name\n1    b\n22  a\n", Want: "id  name\n22  a\n1    b\n"},
		{Name: "numbers as in a table", Keys: "n:n", Text: "k\tn\na\t$1,200.50\nb\t$30\n", Want: "k\tn\nb\t$30\na\t$1,200.50\n"},
		{Name: "a blank in a cell", Keys: "v", Text: "k v\na b c\nd e\n", Want: "k v\na b c\nd e\n", Warning: "line 2: "},
		{Name: "no such name", Keys: "cost", Text: "item price\n", Error: `no column named "cost"`},
	}, withHeaderFooter(t, HeaderFooter{Header: 1}))
}

func TestValuesAreInspected(t *testing.T) {
	formattest.Run(t, []formattest.Case{
		{Name: "GNU sort's numbers are not", Keys: "1,1n", Text: "2\nmany\n", Want: "many\n2\n"},
		{Name: "a later line shows the order of dates", Keys: "1,1t", Text: "01/02/2024\n02/01/2024\n13/01/2024\n", Want: "02/01/2024\n13/01/2024\n01/02/2024\n"},
		{Name: "a key that truncates its time", Keys: "1,1t", Text: "2024-05-01 12:00:00 a\n", Want: "2024-05-01 12:00:00 a\n", Warning: "-k1,2t"},
		{Name: "a name without a header", Keys: "name", Text: "a\n", Error: "there is no header"},
	}, withHeaderFooter(t, HeaderFooter{}))
}

// A merge makes every key anyway, so validation waits until the merge meets a suspect line.
func TestDeferredValidationStartsAtTheSuspectLine(t *testing.T) {
	const valid, n = "2024-05-01T12:00:00Z a line\n", 20_000
	spec, keys := formattest.Spec(t, "1,1t")
	var j formattest.Job
	in := j.Input("a", strings.Repeat(valid, n)+"\n")
	defer in.Close()
	if err := formattest.New(t, Description, driver.Config{Spec: spec, Keys: keys, Merging: true}).Open(in); err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(in)
	if err != nil || !in.DefersValidation() || j.Warnings != "" {
		t.Fatalf("%v, with warnings %q", err, j.Warnings)
	}
	in.ValidateFrom(text[n*len(valid):], n)
	again, err := io.ReadAll(in)
	if err != nil || string(again) != "\n" || in.DefersValidation() || !strings.Contains(j.Warnings, fmt.Sprintf("line %d: ", n+1)) {
		t.Errorf("got %q, %v, with warnings %q", again, err, j.Warnings)
	}
}
