package dialect

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
)

// cells returns all records of text, with the cells of each joined by "¦".
func cells(d Dialect, text []byte) (records []string, _ Outcome) {
	var r Record
	for ; len(text) > 0; text = text[r.Size():] {
		if outcome := d.Split(&r, text, true); outcome != Complete {
			return records, outcome
		}
		if len(r.Raw) > 0 {
			records = append(records, string(bytes.Join(r.Cells, []byte("¦"))))
		}
	}
	return records, Complete
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		quoting    Quoting
		text, want string
	}{
		{RFC4180, `"a""b", "c,d",e"f` + "\n", `a"b¦c,d¦e"f`},
		{RFC4180, "\"Big\" Joe,\"5\"\t,x\r\r\n\"y\"\r\r\nz\rz\n", "Big Joe¦5\t¦x / y / z\rz"},
		{Backslash, `"say \"hi\", ok",a\,b\\,\N,"c""\d"`, `say "hi", ok¦a,b\¦\N¦c"\d`},
		{None, "\"a,b\"\n\"c\n", `"a¦b" / "c`},
		{Paired, "\"a,b\",\"Big\" Joe\n\"open,c\n", `a,b¦"Big" Joe / "open¦c`},
	} {
		got, outcome := cells(Dialect{Separator: ',', Quoting: c.quoting}, []byte(c.text))
		if outcome != Complete || strings.Join(got, " / ") != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func FuzzSplit(f *testing.F) {
	for _, text := range []string{"a,b\r\n\"c\"\"\n\",\n", " \"a\" ,b\"c\r", "\"a", "\"a\"b\n", "\n\n,", "a\\,\\\n\"\\\"\"\r\r\n"} {
		for quoting := range Paired + 1 {
			f.Add([]byte(text), false, uint8(quoting))
			f.Add([]byte(text), true, uint8(quoting))
		}
	}
	f.Fuzz(func(t *testing.T, text []byte, loneCR bool, quoting uint8) {
		d := Dialect{',', loneCR, Quoting(quoting) % (Paired + 1)}
		var whole, part Record
		outcome := d.Split(&whole, text, true)
		if outcome == NeedMore || outcome == Complete && (!bytes.HasPrefix(text, slices.Concat(whole.Raw, whole.End)) || len(text) > 0 && whole.Size() == 0) {
			t.Fatalf("the record %q%q is not the start of the text", whole.Raw, whole.End)
		}
		// Wherever a buffer ends, the splitter asks for more or gives the same answer.
		for n := range min(len(text), 200) {
			early := d.Split(&part, text[:n], false)
			if early != NeedMore && (early != outcome || part.Size() != whole.Size() || !slices.EqualFunc(part.Cells, whole.Cells, bytes.Equal)) {
				t.Fatalf("cut at %d: %q, %v; whole: %q, %v", n, part.Cells, early, whole.Cells, outcome)
			}
		}
		checkBatch(t, d, text)
		if !bytes.Contains(text, []byte{'\r'}) {
			checkAgainstEncodingCSV(t, text)
		}
	})
}

// checkAgainstEncodingCSV checks that Split finds the same cells as
// encoding/csv, if that package accepts text.
func checkAgainstEncodingCSV(t *testing.T, text []byte) {
	strict := csv.NewReader(bytes.NewReader(text))
	strict.FieldsPerRecord = -1
	records, err := strict.ReadAll()
	if err != nil {
		return
	}
	var want []string
	for _, record := range records {
		want = append(want, strings.Join(record, "¦"))
	}
	if got, outcome := cells(Dialect{Separator: ','}, text); outcome != Complete || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, outcome, want)
	}
}

func TestGuessStartFindsARecordFromAnywhere(t *testing.T) {
	for name, records := range map[string][]string{
		"cells that end lines":  {"1,\"text\n\",x\n"},
		"nothing but line ends": {"1,\"\n\",x\n"},
		"mixed":                 {"1,\"two\nlines\",x\n", "2,plain,5\" wide\r\n", "\"a,b\n\"\"c\"\",d\n\",\"e\",f\n", "4,,\n"},
		"backslash":             {"1,\"say \\\"hi\nthere\\\"\",x\n", "2,one\\\ntwo,x\n", "3,,\n"},
	} {
		d := Dialect{Separator: ',', Quoting: Quoting(max(slices.Index(QuotingNames, name), 0))}
		var text []byte
		starts := map[int]bool{}
		for range 8 {
			for _, record := range records {
				text = append(text, record...)
				starts[len(text)] = true
			}
		}
		window := len(text) / 2
		for at := range window {
			if guess := d.GuessStart(text[at:at+window], 3); !starts[at+guess] || guess == 0 {
				t.Errorf("%s, from byte %d: %q", name, at, text[at+guess:])
			}
		}
	}
}
