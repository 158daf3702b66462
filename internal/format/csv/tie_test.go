package csv

import (
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
)

func TestThePlainFormIsMadeFromAnyPayload(t *testing.T) {
	for _, c := range []struct{ separator, quoting, record, want string }{
		{",", "rfc4180", "7,oslo,5\" wide\r\n", `7,oslo,5" wide`},
		{",", "rfc4180", `"7","Oslo, Norway","","""a""",b` + "\r\r\n", `7,"Oslo, Norway",,"""a""",b`},
		{",", "rfc4180", `"7", "Big" Joe,"\xC1"`, `7,Big Joe,\xC1`},
		{",", "none", `"7","8"` + "\n", `"7","8"`},
		{",", "backslash", `7,a\,b,"\""` + "\n", `7,"a,b",""""`},
		{";", "rfc4180", "7;Oslo, Norway;a\rb;\n", "7,\"Oslo, Norway\",\"a\rb\","},
		{";", "rfc4180", "\"a;b\";\"two\nlines\";\xC0\xC1\n", "a;b,\"two\nlines\",\xC0\xC1"},
		{";", "rfc4180", "7;\"a\"\r", "7,a"},
		{"\t", "none", "7\t\"a\"\n", `7,"""a"""`},
		{"\xC1", "rfc4180", "7\xC1a,b\n", `7,"a,b"`},
	} {
		spec, keys := formattest.Spec(t, "1,1")
		spec.Separator = c.separator
		f, _ := setUp(t, driver.Config{Quoting: c.quoting})(spec, keys)
		line, err := formattest.Read(new(formattest.Job).Input("a", c.record), f)
		if err != nil {
			t.Fatal(err)
		}
		spec, _ = f.Spec()
		compiled, _ := order.New(spec)
		payload := line[keyed.SkipFields(line, order.KeyedFields(compiled)) : len(line)-1]
		for limit := range len(c.want) + 2 {
			got := string(spec.Records.TieText(nil, payload, limit))
			if !strings.HasPrefix(c.want, got) || len(got) < min(limit, len(c.want)) {
				t.Errorf("%q, up to %d bytes: got %q, want %q", c.record, limit, got, c.want)
			}
		}
	}
}
