package csv

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// setUp returns a function that makes the format and its layers from config and a test case's
// order.
func setUp(t *testing.T, config driver.Config) func(order.Spec, []format.Key) (driver.Format, []format.Layer) {
	return func(spec order.Spec, keys []format.Key) (driver.Format, []format.Layer) {
		config.Spec, config.Keys = spec, keys
		config.Transcoder = charset.NewTranscoder(charset.Auto, charset.Fallback(spec.Locale))
		return formattest.New(t, Description, config), []format.Layer{config.Transcoder}
	}
}

func TestRecordsAreSortedByCellsAndKeptUnchanged(t *testing.T) {
	formattest.Run(t, []formattest.Case{
		{Name: "quotes", Keys: "name", Text: "name,n\n\"b, \"\"x\"\"\",1\na,2\n\"c\nd\",3\n", Want: "name,n\na,2\n\"b, \"\"x\"\"\",1\n\"c\nd\",3\n"},
		{Name: "CRLF, and none at the end", Keys: "n:n", Text: "name,n\r\na,10\r\nb,9", Want: "name,n\r\nb,9\r\na,10\r\n"},
		{Name: "a title and decimal commas", Keys: "price:n", Text: "Stock\n\nitem;price\na;1.100,00\nb;9,25\n", Want: "Stock\n\nitem;price\nb;9,25\na;1.100,00\n"},
		{Name: "a declared separator", Keys: "2,2", Text: "sep=|\na|b\nx,y|d\nz,w|c\n", Want: "sep=|\na|b\nz,w|c\nx,y|d\n"},
		{Name: "ties are ordered by plain form", Keys: "k", Text: "k,v\nx,\"b\"\nx,a\nx,c\n", Want: "k,v\nx,a\nx,\"b\"\nx,c\n"},
		{Name: "blank rows", Keys: "k", Text: "k,v\nb,x\n\na,y\n", Want: "k,v\na,y\nb,x\n\n"},
		{Name: "bytes that a key must escape", Keys: "k", Text: "k,v\na\x03,x\na\x01,\x00\na,z\n", Want: "k,v\na,z\na\x01,\x00\na\x03,x\n"},
		{Name: "no input", Keys: "k"},
	}, setUp(t, driver.Config{Header: driver.AutoHeader}))
}

func TestWarningsAndErrors(t *testing.T) {
	formattest.Run(t, []formattest.Case{
		{Name: "an open quote", Keys: "k", Text: "k,v\na,x\n\"b,y\nc,z\n", Error: "line 3: "},
		{Name: "no number", Keys: "n:n", Text: "k,n\n\"a\nb\",1\nc,many\n", Error: "line 4: "},
		{Name: "no such column", Keys: "3,3", Text: "k,v\na,x\n", Error: "column"},
		{Name: "either separator", Keys: "1,1", Text: "a,b;c\nd,e;f\n", Error: "choose with -t"},
		{Name: "a cell too many", Keys: "v", Text: "k,v\na,x\nb,y\nc,z,w\nd,zz\n", Want: "k,v\na,x\nb,y\nc,z,w\nd,zz\n", Warning: "line 4: "},
		{Name: "a sum", Keys: "n:n", Text: "k,n\na,12\nb,7\nc,30\nAll,49\n", Want: "k,n\nb,7\na,12\nc,30\nAll,49\n", Warning: "--footer"},
		{Name: "numbers as text", Keys: "n", Text: "k,n\na,9\nb,10\n", Want: "k,n\nb,10\na,9\n", Warning: "--by=n:n"},
	}, setUp(t, driver.Config{Header: driver.AutoHeader}))
}

func TestHeaderAndFooterAreWholeRecords(t *testing.T) {
	formattest.Run(t, []formattest.Case{
		{Name: "two lines each", Keys: "1,1", Text: "# note\n\"k\ney\",v\nb,x\na,y\n\"a\nnote\",z\n", Want: "# note\n\"k\ney\",v\na,y\nb,x\n\"a\nnote\",z\n"},
	}, setUp(t, driver.Config{Header: 1, Prefixes: []string{"#"}, Footer: format.Footer{Records: 1}, FooterGiven: true}))
}

func TestLocateReturnsLineNumberAndRecord(t *testing.T) {
	f, before := setUp(t, driver.Config{Header: 1, Checking: true})(formattest.Spec(t, "k"))
	in := new(formattest.Job).Input("a", "k,v\n\"a\nb\",x\nc,y\n")
	yielded, err := formattest.Read(in, before[0], f)
	var got []string
	for line := range scan.Lines(yielded, keyed.Delimiter) {
		number, record := f.Locate(in, 0, line)
		got = append(got, fmt.Sprintf("%d %s", number, record))
	}
	if want := []string{"2 \"a\nb\",x", "4 c,y"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

// Chunks are cut on a guess about quotes, which is often wrong if cells have several lines.
func TestWorkerCountDoesNotChangeRecords(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	text.WriteString("id,note\n")
	for i := range 10_000 {
		fmt.Fprintf(&text, "%d,\"%sx\"\n", i, strings.Repeat("like, a \"\"row\"\", of its own\n", rng.IntN(4)))
	}
	for _, workers := range []int{1, 4} {
		f, before := setUp(t, driver.Config{Header: 1})(formattest.Spec(t, "id:n"))
		var j formattest.Job
		in := j.Input("a", text.String())
		in.Workers = func() int { return workers }
		yielded, err := formattest.Read(in, before[0], f)
		if got := f.(*Format).Restore(j.Frame.HeaderText(), yielded); err != nil || string(got) != text.String() {
			t.Errorf("%d workers: %v, or wrong text", workers, err)
		}
	}
}

func TestAPatternIsMatchedWithTheWholeRecord(t *testing.T) {
	formattest.Run(t, []formattest.Case{
		{Name: "text", Keys: `/id=(\w*)/`, Text: "b,none\na,\"x id=b\"\nc,id=a\nd,id=\n", Want: "d,id=\nc,id=a\na,\"x id=b\"\nb,none\n", Warning: "line 1: key /id=(\\w*)/ has no match"},
		{Name: "a duration", Keys: `/id=(\w+)/Dr`, Text: "a,id=90s\nid=2m,b\nc,id=1s\n", Want: "id=2m,b\na,id=90s\nc,id=1s\n"},
		{Name: "a length", Keys: `/id=(\w+)/L`, Text: "a,id=0123456789\nb,id=xy\n", Want: "b,id=xy\na,id=0123456789\n"},
		{Name: "not a number", Keys: `/id=(\w+)/n`, Text: "a,id=1\nb,id=x\n", Error: `line 2: "x" in key /id=(\w+)/ is not a number`},
	}, setUp(t, driver.Config{}))
}

func TestAHeaderMayBeLongerThanThePreview(t *testing.T) {
	const columns = 14_000
	row := func(separator, first, cell string) string {
		cells := []string{first}
		for i := range columns {
			cells = append(cells, strings.ReplaceAll(cell, "#", fmt.Sprint(i)))
		}
		return strings.Join(cells, separator)
	}
	var cases []formattest.Case
	for _, c := range []struct{ name, above, separator, column, lineEnd string }{
		{"commas", "", ",", "sample_#", "\n"},
		{"tabs and CRLF", "", "\t", "sample_#", "\r\n"},
		{"semicolons and CR, beyond 1 MiB", "", ";", strings.Repeat("s", 80) + "#", "\r"},
		{"below a title", "Counts\n\n", ",", "sample_#", "\n"},
		{"line ends in the names", "", ";", "\"sample\n#\"", "\n"},
	} {
		header := c.above + row(c.separator, "gene", c.column) + c.lineEnd
		a, b := row(c.separator, "a", "7")+c.lineEnd, row(c.separator, "b", "5")+c.lineEnd
		cases = append(cases,
			formattest.Case{Name: c.name + ", by name", Keys: "gene", Text: header + b + a, Want: header + a + b},
			formattest.Case{Name: c.name + ", by number", Keys: "14001,14001n", Text: header + a + b, Want: header + b + a},
			formattest.Case{Name: c.name + ", no such name", Keys: "cost", Text: header + a + b, Error: " more"},
		)
	}
	formattest.Run(t, cases, setUp(t, driver.Config{Header: driver.AutoHeader}))
}
