package value

import (
	"bytes"
	"math/big"
	"regexp"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// parseCell returns the value of a cell under a known decimal mark, or nil if
// it is not a number.
func parseCell(t *testing.T, text string, mark byte, flags order.Flags) *big.Rat {
	cell := &Cell{Key: &format.Key{Key: order.Key{Flags: flags}}, Convention: new(Convention)}
	cell.Convention.SetMark(mark)
	plain, err := appendNumber(nil, bytes.TrimSpace([]byte(text)), cell)
	if err != nil {
		return nil
	}
	value, ok := new(big.Rat).SetString(string(plain))
	if !ok {
		t.Fatalf("%q became %q, which is no number", text, plain)
	}
	return value
}

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	for _, c := range []struct {
		text  string
		mark  byte
		flags order.Flags
		want  string // empty for no number
	}{
		{"1,234.50", '.', order.Numeric, "1234.5"},
		{"1.234,50", ',', order.Numeric, "1234.5"},
		{"1 234,5", ',', order.Numeric, "1234.5"},
		{"1'234.5", '.', order.Numeric, "1234.5"},
		{"1.5e3", '.', order.Numeric, "1500"},
		{"$5", '.', order.Numeric, "5"},
		{"-$5", '.', order.Numeric, "-5"},
		{"$-5", '.', order.Numeric, "-5"},
		{"5,25 €", ',', order.Numeric, "5.25"},
		{"EUR 7", '.', order.Numeric, "7"},
		{"7 USD", '.', order.Numeric, "7"},
		{"12.5%", '.', order.Numeric, "12.5"},
		{"(1.50)", '.', order.Numeric, "-1.5"},
		{"($1.50)", '.', order.Numeric, "-1.5"},
		{"1.50-", '.', order.Numeric, "-1.5"},
		{"−3", '.', order.Numeric, "-3"},
		{"- 3", '.', order.Numeric, "-3"},
		{"1.5 GB", '.', order.Human, "1500000000"},
		{"2 KiB", '.', order.Human, "2048"},
		{"2K", '.', order.Human, "2048"},
		{"--3", '.', order.Numeric, ""},
		{"(3", '.', order.Numeric, ""},
		{"1.2.3", '.', order.Numeric, ""},
		{"2.5", ',', order.Numeric, ""},
		{"2024-01-31", '.', order.Numeric, ""},
		{"3 apples", '.', order.Numeric, ""},
	} {
		got := parseCell(t, c.text, c.mark, c.flags)
		want, _ := new(big.Rat).SetString(c.want)
		if (got == nil) != (want == nil) || got != nil && got.Cmp(want) != 0 {
			t.Errorf("%q with mark %q: got %v, want %v", c.text, c.mark, got, want)
		}
	}
}

// Whatever is read as a number keeps its value when a currency sign is put before its plain form.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1,234.50", "($1.50)", "1.5e3", "7 USD", "−3", "1.5 GiB"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value := parseCell(t, text, '.', order.Human)
		if value == nil {
			return
		}
		digits, _ := value.FloatPrec()
		again := "$" + value.FloatString(digits)
		if got := parseCell(t, again, '.', order.Numeric); got == nil || got.Cmp(value) != 0 {
			t.Errorf("%q is %v, but %q is %v", text, value, again, got)
		}
	})
}

func TestSuffixBAfterTheSampledRows(t *testing.T) {
	for _, c := range []struct {
		first, cell  string
		kilos, kibis int
		ambiguous    bool
	}{
		{"40K 900M", "1.2B", 0, 3, false},
		{"40K 900M", "512B", 0, 0, false},
		{"40K 900M", "2B", 0, 3, true},
		{"40K 1G", "1.5B", 0, 0, false},
		{"1.2B", "900M", 2, 0, false},
		{"1.2B", "3GiB", 3, 0, true},
		{"300B 200B", "900M", 0, 2, true},
	} {
		var s unitClues
		for cell := range bytes.FieldsSeq([]byte(c.first)) {
			s |= unitCluesOf(cell)
		}
		if _, kilos, kibis, ambiguous := s.cutSize([]byte(c.cell), false); kilos != c.kilos || kibis != c.kibis || ambiguous != c.ambiguous {
			t.Errorf("%+v: got %d, %d, %v", c, kilos, kibis, ambiguous)
		}
	}
}

func FuzzIsPlainAgreesWithRegexp(f *testing.F) {
	for _, cell := range []string{"", "-", "7", "-7.5", "12345678", "1234567.", ".5", "1.2.3", "1,5", "1 ", "1\xAE5", "\xFF1"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		plain, hasPoint := isPlain([]byte(cell + "1.1.1.1.1")[:len(cell)])
		want := regexp.MustCompile(`^-?[0-9]+(\.[0-9]*)?$`).MatchString(cell)
		if plain != want || hasPoint != (want && strings.Contains(cell, ".")) {
			t.Errorf("%q: plain is %v, and pointed %v", cell, plain, hasPoint)
		}
	})
}
