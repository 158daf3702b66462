package detect

import (
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
)

func previewOf(text string) Preview { return Preview{Text: []byte(text), Whole: true} }

func TestLineEndsWithinQuotesDoNotCount(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\r\nc,d\n":      "\r\n",
		"\"a\nb\",c\rd,e\r": "\r",
		"\"a\r\nb\",c\n":    "\n",
		"a,b":               "\n",
	} {
		if got := LineEnd([]byte(text)); got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

func TestDeclaredSeparators(t *testing.T) {
	for line, want := range map[string]byte{"sep=;": ';', `"SEP=|"`: '|', "sep=,,,": ',', "sep=": 0, "sep=;x": 0, "separate": 0} {
		if got := DeclaredSeparator([]byte(line)); got != want {
			t.Errorf("%q: got %q", line, got)
		}
	}
}

func TestTheSeparatorMakesRowsEquallyWide(t *testing.T) {
	const either = '?'
	for _, c := range []struct {
		text, keys string
		want       byte
	}{
		{"a,b\nc,d\n", "", ','},
		{"item;price\ntea;1,50\njam;2,25\n", "", ';'},
		{"a\tb\nc, d\te\n", "", '\t'},
		{"a,b|c\nd,e|f\n", "", ','},
		{"name\nAsh, J.\nElm\nOak\n", "", dialect.NoSeparator},
		{"1;a;-10,00;\n2;b;1.105,90;\n", "", ';'},
		{"a\tb\t1,200\nc\td\t3,400\n", "", '\t'},
		{"1,2;3,4\n5,6;7,8\n", "", either},
		{"a,b;c;d\ne,f;g;h\n", "", either},
		{"a,b;c\nd,e;f\n", "", either},
		{"a,b;c\nd,e;f\n", "c", ';'},
	} {
		_, keys := formattest.Spec(t, strings.Fields(c.keys)...)
		got, err := previewOf(c.text).Separator(dialect.Dialect{}, true, keys)
		if err != nil {
			got = either
		}
		if got != c.want {
			t.Errorf("%q: got %q, %v", c.text, got, err)
		}
	}
}

func TestTSVHasNoQuotingIfQuotesAreUnpaired(t *testing.T) {
	for text, want := range map[string]dialect.Quoting{
		"a\t\"b c\"\n":            dialect.Paired,
		"a\t\"b\nc\td\n":          dialect.None,
		"a\t\"Oak\" and others\n": dialect.None,
	} {
		if got := previewOf(text).Quoting(dialect.Dialect{Separator: '\t'}); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestFusedRowsAreDistinguishedFromAnAddress(t *testing.T) {
	d := dialect.Dialect{Separator: ','}
	for text, want := range map[string]bool{
		"a,\"b\nc,d\ne,f\"\n":             true,
		"a,\"1 Mill Lane\nKiln, Vale\"\n": false,
		"a,\"one\ntwo\nthree\"\n":         false,
	} {
		var r dialect.Record
		d.Split(&r, []byte(text), true)
		if LooksLikeJoinedRows(d, &r, 2) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}
