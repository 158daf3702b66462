package job

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

var cellPieces = []string{"a", "b", "B", "é", " ", ",", ";", "\t", `"`, `""`, "\n", "\x00", "\x01", "\x03", strings.Repeat("long", 900)}

// The tables are several times the size of any buffer, so records cross the buffers' boundaries.
func TestCSVAgreesWithEncodingCSV(t *testing.T) {
	for seed := range uint64(24) {
		s := awkward.New(seed)
		cell := func() (text string) {
			for range s.IntN(4) {
				text += awkward.Pick(s, cellPieces...)
			}
			return text
		}
		rows := [][]string{{"name", "size", "note"}}
		for range 800 {
			rows = append(rows, []string{cell(), strconv.Itoa(s.IntN(20) - 5), cell()})
		}
		separator, crlf := awkward.Pick(s, ',', ';', '\t'), s.OneIn(2)
		write := func() []byte {
			var text bytes.Buffer
			w := csv.NewWriter(&text)
			w.Comma, w.UseCRLF = separator, crlf
			if err := w.WriteAll(rows); err != nil {
				t.Fatal(err)
			}
			return text.Bytes()
		}
		text := write()
		stored := func(cell string) string { // as UseCRLF leaves it
			return strings.ReplaceAll(cell, "\n", map[bool]string{true: "\r\n", false: "\n"}[crlf])
		}
		slices.SortStableFunc(rows[1:], func(a, b []string) int {
			x, _ := strconv.Atoi(a[1])
			y, _ := strconv.Atoi(b[1])
			return cmp.Or(cmp.Compare(y, x), strings.Compare(stored(a[0]), stored(b[0])))
		})

		var got bytes.Buffer
		options := Options{CSV: true, Stable: true, Footer: None, Parallel: 1 + s.IntN(4), Keys: []Key{Column("size:nr"), Field("1,1")}, Memory: awkward.Pick[int64](s, 0, 100<<10)}
		options.Warn = func(err error) { t.Errorf("seed %d: %v", seed, err) }
		_, err := Sort(t.Context(), &got, []io.Reader{iotest.HalfReader(bytes.NewReader(text))}, options)
		if err != nil || !bytes.Equal(got.Bytes(), write()) {
			t.Errorf("seed %d: %v, or wrong output", seed, err)
		}
	}
}

func TestCSVKeepsItsLayoutAndEncoding(t *testing.T) {
	const (
		header = "Item|Price\n"
		table  = header + "\"Tea| green\"|10.5\nCafé|9.25\nJam|1100\n"
		sorted = header + "Café|9.25\n\"Tea| green\"|10.5\nJam|1100\n"
	)
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	above := func(top string) func(string) string {
		return func(s string) string { return top + strings.ReplaceAll(s, "|", ";") }
	}
	layouts := map[string]func(string) string{
		"commas":         replace("|", ","),
		"tabs":           replace("|", "\t"),
		"decimal commas": replace("|", ";", ".", ","),
		"thousands":      replace("|", ";", ".", ",", "1100", "1.100,00"),
		"quoted numbers": replace("|", ",", "10.5", `"10,5"`, "9.25", `"9,25"`),
		"loose names":    replace("|", ",", "Price", " PRICE "),
		"sep line":       func(s string) string { return "sep=|\n" + s },
		"title":          above("Stock list\n\n"),
		"padded title":   above("Stock list;\n;\n"),
		"blank rows":     func(s string) string { return strings.ReplaceAll(s, "|", ",") + ",\n\n" },
	}
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	}
	for name, layout := range layouts {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			for _, e := range encodings {
				save := func(text string) []byte {
					saved, _ := e.NewEncoder().String(strings.ReplaceAll(layout(text), "\n", lineEnd))
					return []byte(saved)
				}
				t.Run(fmt.Sprintf("%s/%q/%v", name, lineEnd, e), func(t *testing.T) {
					options := Options{CSV: true, Keys: []Key{Column("price:n")}, Warn: func(err error) { t.Error(err) }}
					if got, _ := mustSort(t, save(table), options); !bytes.Equal(got, save(sorted)) {
						t.Errorf("got %q, want %q", got, save(sorted))
					}
				})
			}
		}
	}
}

func TestInvalidOrAmbiguousCSVIsRejectedWithLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"a,n\nx,1\n\"y\n,2\n":           "line 3: unclosed quote",
		"a,n\n\"x\ny\",1\ny,many\n":     `line 4: "many" in column "n" is not a number`,
		"a;n\nx;1,234\n":                "line 2: \"1,234\" in column \"n\" could have a decimal mark or a thousands separator",
		"a;n\nx;1,5\ny;2.5\n":           `line 3: "2.5" in column "n" does not have the decimal mark`,
		"a,b\nx,1\n":                    `no column named "n"; the columns are "a", "b"`,
		"n,n\n1,2\n":                    `columns 1 and 2 are both named "n"`,
		"a,n\né,1\nü,2\n\xe9,3\n":       "line 4: a byte that is not UTF-8",
		"a\x00,\x00n\x00\n\x00":         "line 1: looks like UTF-16 without a byte-order mark",
		"\xff\xfen\x00\n\x001\x00\n":    "line 2: the UTF-16 ends in the middle of a character",
		"\xff\xfe\x00\x00n\x00\x00\x00": "UTF-32 is not supported",
	} {
		var out bytes.Buffer
		_, err := Sort(t.Context(), &out, readers([]byte(text)), Options{CSV: true, Keys: []Key{Column("n:n")}})
		if err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("%q: %v, and output %q; want %q", text, err, &out, want)
		}
	}
}

// Under a small budget these records are long enough that the reader looks ahead for the closing
// quote, which must not change the result.
func TestQuotesThatAreClosedLateOrNever(t *testing.T) {
	rows := strings.Repeat("b|plain\n", 50_000)
	for name, text := range map[string]string{
		"never":         "k|v\n" + rows + "a|\"open\n" + rows,
		"in the header": "k|\"v\n" + rows,
		"late":          "k|v\n" + rows + "a|\"open\n" + rows + "\"\n" + rows,
		"late, by text": "k|v\n" + rows + "a|\"open\n" + rows + "c|\"too\n" + rows + "a|end",
		"after a long":  "k|v\n" + rows + "c|\"" + rows + "\"\na|\"open\n" + rows + rows,
	} {
		for _, options := range []Options{{Separator: ","}, {Separator: "\t", Parallel: 1}, {Separator: "\t", Footer: 1}, {Separator: ",", Footer: 1}} {
			options.CSV, options.Keys = true, []Key{Field("1,1")}
			table := []byte(strings.ReplaceAll(text, "|", options.Separator))
			var want, got bytes.Buffer
			options.Memory = 1 << 30
			_, wantErr := Sort(t.Context(), &want, readers(table), options)
			options.Memory = 8 << 20
			_, err := Sort(t.Context(), &got, readers(table), options)
			if fmt.Sprint(err) != fmt.Sprint(wantErr) || !bytes.Equal(got.Bytes(), want.Bytes()) || err == nil && got.Len() < len(table) {
				t.Errorf("%s, %q, footer %d: %d bytes and %v; want %d and %v", name, options.Separator, options.Footer, got.Len(), err, want.Len(), wantErr)
			}
		}
	}
}

func TestBlankRowsOfAMergeStayInTheOrderOfTheInputs(t *testing.T) {
	rows := string(numbered(slices.Repeat([]int{7}, 50_000))) // so that the first input's blank row is found last
	var out bytes.Buffer
	_, err := Merge(t.Context(), &out, readers([]byte(rows+" \n"), []byte("\n0\n")), Options{CSV: true, Header: None, Separator: ","})
	if want := "0\n" + rows + " \n\n"; err != nil || out.String() != want {
		t.Errorf("%v, and the output ends with %q", err, out.Bytes()[max(out.Len()-20, 0):])
	}
}
