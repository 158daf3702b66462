package detect

import (
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
)

func TestFindHeader(t *testing.T) {
	for _, c := range []struct {
		text, keys string
		rows       int
		warning    string
	}{
		{"item,price\ntea,1\njam,2\n", "", 1, ""},
		{"Stock\n\nitem,price\ntea,1\n", "", 3, ""},
		{"# made today\nitem,price\ntea,1\n", "", 2, ""},
		{"#chrom,start\nchr1,5\nchr2,7\n", "", 1, ""},
		{"land,2023,2024\na,1,2\nb,3,4\n", "", 1, ""},
		{"Stock\nitem,price\ntea,1\n", "", 2, "line 2: taken as the header, below a title"},
		{"Stock\nitem,price\ntea,1\n", "price", 2, ""},
		{"tea,1\njam,2\nfig,3\n", "", 1, "--header=0"},
		{"time,mass\ns,kg\n1,2\n3,4\n", "", 1, "--header=2"},
	} {
		_, keys := formattest.Spec(t, strings.Fields(c.keys)...)
		rows, _ := previewOf(c.text).Rows(dialect.Dialect{Separator: ','})
		if h := FindHeader(rows, keys); h.Rows != c.rows || !formattest.MatchesMessage(formattest.ErrorText(h.Warning), c.warning) {
			t.Errorf("%q: got %+v", c.text, h)
		}
	}
}

func TestAHeaderMayLackItsFirstName(t *testing.T) {
	for text, want := range map[string][2]bool{
		"\"x\",\"y\"\nr,1,2\ns,3,4\n": {true, true},
		"x,y\nr,1,2\ns,3,4\n":         {true, false},
		"x,y\n1,2,\n3,4,\n":           {false, false},
	} {
		rows, _ := previewOf(text).Rows(dialect.Dialect{Separator: ','})
		if lacks, sure := LacksFirstName(&rows[0].Record, ',', rows[1:]); [2]bool{lacks, sure} != want {
			t.Errorf("%q: got %v, %v", text, lacks, sure)
		}
	}
}
