package csv

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"
)

func FuzzSplit(f *testing.F) {
	for _, text := range []string{"a,b\r\n\"c\"\"\n\",\n", " \"a\" ,b\"c\r", "\"a", "\"a\"b\n", "\n\n,"} {
		f.Add([]byte(text), false)
		f.Add([]byte(text), true)
	}
	f.Fuzz(func(t *testing.T, text []byte, loneCR bool) {
		d := dialect{',', loneCR}
		var whole, part record
		_, bad := d.split(&whole, text, true)
		if bad == nil && !bytes.HasPrefix(text, slices.Concat(whole.raw, []byte(whole.end))) {
			t.Fatalf("the record %q%q is not the start of the text", whole.raw, whole.end)
		}
		// Wherever a buffer ends, the splitter asks for more or gives the same answer.
		for n := range min(len(text), 200) {
			complete, early := d.split(&part, text[:n], false)
			if early != nil && bad == nil || complete && (bad != nil || part.size() != whole.size() || !slices.EqualFunc(part.cells, whole.cells, bytes.Equal)) {
				t.Fatalf("cut at %d: %q, %v; whole: %q, %v", n, part.cells, early, whole.cells, bad)
			}
		}
		if !bytes.Contains(text, []byte{'\r'}) {
			checkAgainstEncodingCSV(t, text)
		}
	})
}

// checkAgainstEncodingCSV expects the same cells from any text that it accepts.
func checkAgainstEncodingCSV(t *testing.T, text []byte) {
	strict := csv.NewReader(bytes.NewReader(text))
	strict.FieldsPerRecord = -1
	want, err := strict.ReadAll()
	if err != nil {
		return
	}
	var got [][]string
	s := scanner{dialect: dialect{separator: ','}, src: bytes.NewReader(text)}
	for r := new(record); err == nil; {
		if err = s.next(r); err == nil && len(r.raw) > 0 {
			got = append(got, nil)
			for _, cell := range r.cells {
				got[len(got)-1] = append(got[len(got)-1], string(cell))
			}
		}
	}
	if err != io.EOF || !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestNumerals(t *testing.T) {
	for _, c := range []string{
		". | 1,234,567.50 | 1234567.50", ", | 1.234,5 | 1234.5", ", | −1 234,5 | -1234.5", ". | 1'000 | 1000", ". | +.5 | .5",
		". | 1.5E+3 | 1500", ", | 1,5e-3 | .0015", ". | 1,23 | ", ". | 12,34,567 | ", ", | 0.123 | ", ". | 1.2.3 | ", ". | 5% | ", ". | - | ",
	} {
		parts := strings.Split(c, " | ")
		var n numeral
		var got []byte
		if point := parts[0][0]; n.parse([]byte(parts[1])) && n.readsWith(point) {
			got = n.appendPlain(nil, point)
		}
		if string(got) != parts[2] {
			t.Errorf("%s: got %q", c, got)
		}
	}
}
