package format_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

func TestColumnsAreFoundByName(t *testing.T) {
	for _, c := range []struct{ key, header, want string }{
		{"price:nr", "item,price", "2,2nr"},
		{"price", "item, Price ", "2,2"},
		{"price", "Price,price", "2,2"},
		{"chrom", "#chrom,start", "1,1"},
		{"size:n", "size,size:n", "2,2"},
		{"at:xyz", "id,at:xyz", "2,2"},
		{"id:ng", "id,name", "incompatible"},
		{"cost", "item,price", `no column named "cost"; the columns are "item", "price"`},
		{"id", "id,name,id", `columns 1 and 3 are both named "id"`},
	} {
		_, keys := formattest.Spec(t, c.key)
		keys, err := format.Resolve(keys, [][][]byte{cells("a title"), cells(c.header)})
		if err != nil {
			if !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s in %s: %v", c.key, c.header, err)
			}
		} else if want, _ := order.ParseKey(c.want); keys[0].Key != want {
			t.Errorf("%s in %s: got %+v", c.key, c.header, keys[0].Key)
		}
	}
}

func TestSuggestedOptionsAreQuotedForTheShell(t *testing.T) {
	for key, want := range map[string]string{
		"2,2r":        "-k2,2nr",
		"3":           "-k3n",
		"price":       "--by=price:n",
		"$(id) net:r": "--by='$(id) net:nr'",
	} {
		if _, keys := formattest.Spec(t, key); keys[0].OptionWithLetter("n") != want {
			t.Errorf("%s: got %s", key, keys[0].OptionWithLetter("n"))
		}
	}
}

func TestTheListOfColumnsInAnErrorIsShort(t *testing.T) {
	key, _ := format.ParseColumn("missing")
	for _, row := range [][][]byte{
		slices.Repeat([][]byte{[]byte("name")}, 14_000),
		{bytes.Repeat([]byte("name"), 14_000)},
	} {
		_, err := format.Resolve([]format.Key{key}, [][][]byte{row})
		if message := err.Error(); !strings.HasPrefix(message, `no column named "missing"; the columns are "name`) || len(message) > 700 {
			t.Errorf("%d columns: got %d bytes: %.100s", len(row), len(message), message)
		}
	}
}
