package detect

import (
	"cmp"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
)

func TestFindHeader(t *testing.T) {
	for _, c := range []struct {
		text, key string
		rows      int
		message   string // the warning, or the error if rows is 0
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

		{"item,qty\npen,10\ncup,2\nink,7\n", "2:n", 0, "use -k2,2n"},
		{"item,qty\npen,10\nink,7\ncup,2\n", "2:n", 0, "line 4 contains that name"},
		{"item,qty\npen,10\n\ncup,2\nink,7\n", "cup", 0, `no column named "cup"`},
		{"item,colour\npen,\ncup,red\nink,blue\n", "red", 0, "--header=3"},
		{"cup,2\npen,10\nink,7\n", "2:n", 0, "--header=0 -k2,2n"},
		{"1,ann,20\n2,bob,9\n3,cy,1\n", "1:n", 0, "--header=0 -k1,1n"},
		{"a,5\nb,2\nc,1\n", "2:n", 0, "also use --header=0"},
		{"Exported,2024-01-05\nname,email\nbob,b@x.org\n", "email", 2, ""},
		{"Account,123\nBalance,500\nname,2024\nbob,7\nal,3\n", "name", 3, ""},
		{"Contacts, by city\nname,city\nbob,Paris\n", "city", 2, "it may be data"},
		{"id,1,2\na,3,4\nb,8,7\n", "2:n", 1, ""},
		{"0,1,2\n5,3,4\n9,8,7\n", "2:n", 1, ""},
		{"gene,5021,17\na,3,4\nb,8,7\n", "17:n", 1, ""},
		{"Balance,100\nitem,price\ntea,1\n", "price", 2, ""},
		{"Sales,Sales,Sales\nland,2023,2024\na,1,2\nb,3,4\n", "2024:n", 2, ""},
		{"Person,Person,Place\nfirst,last,city\nAl,Ash,Rome\n", "city", 2, ""},
	} {
		var keys []format.Key
		if k, err := format.ParseColumn(c.key); err == nil {
			keys = append(keys, k)
		}
		rows, _ := previewOf(c.text).Rows(dialect.Dialect{Separator: ','})
		h, err := FindHeader(rows, keys)
		if h.Rows != c.rows || !formattest.MatchesMessage(formattest.ErrorText(cmp.Or(err, h.Warning)), c.message) {
			t.Errorf("%q: got %+v, %v", c.text, h, err)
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
