package job

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

// compareJSON orders two values by type and then by value, as encoding/json reads them.
func compareJSON(a, b json.RawMessage) int {
	rank := func(v json.RawMessage) int { return strings.IndexByte(`nft0"[{`, v[0]) }
	isNumber := func(v json.RawMessage) bool { return v[0] == '-' || '0' <= v[0] && v[0] <= '9' }
	switch {
	case isNumber(a) && isNumber(b):
		x, _ := new(big.Rat).SetString(string(a))
		y, _ := new(big.Rat).SetString(string(b))
		return x.Cmp(y)
	case isNumber(a):
		return cmp.Compare(rank([]byte("0")), rank(b))
	case isNumber(b):
		return -compareJSON(b, a)
	case a[0] == '"' && b[0] == '"':
		var x, y string
		_ = json.Unmarshal(a, &x) // both are valid
		_ = json.Unmarshal(b, &y)
		return strings.Compare(x, y)
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), bytes.Compare(a, b))
}

func randomJSON(s awkward.Source) string {
	switch s.IntN(4) {
	case 0:
		return awkward.Pick(s, "null", "true", "false", "[]", "[1,2]", `["]"]`, `{"k":1}`, "{}")
	case 1:
		text := ""
		for range s.IntN(4) {
			text += awkward.Pick(s, "a", "B", `\u0061`, `\"`, `\\`, `\n`, `\u0000`, `\u0001`, "é", `\u00e9`, `\ud83d\ude00`, "\uFFFD")
		}
		return `"` + text + `"`
	}
	return awkward.Pick(s, "", "-") + awkward.Pick(s, "0", "1", "10", "9007199254740992", "9007199254740993") +
		awkward.Pick(s, "", "", ".0", ".5", ".000000000000000000001") + awkward.Pick(s, "", "", "e1", "E-1", "e+400")
}

func TestJSONLAgreesWithEncodingJSON(t *testing.T) {
	for seed := range uint64(6) {
		s := awkward.New(seed)
		var lines []string
		keys := map[string]json.RawMessage{}
		for range 3000 {
			line := fmt.Sprintf(`{"k":%s, "u" : {"x":%s,"%s":[0, %s]}}`+"\n", randomJSON(s), randomJSON(s), awkward.Pick(s, "k", `\u006b`), randomJSON(s))
			var record struct{ U struct{ K []json.RawMessage } }
			if err := json.Unmarshal([]byte(line), &record); err != nil {
				t.Fatal(err)
			}
			lines = append(lines, line)
			keys[line] = record.U.K[1]
		}
		options := Options{JSONL: true, Stable: true, Keys: []Key{Column(".u.k[1]")}, Memory: awkward.Pick[int64](s, 0, 100<<10), Parallel: 1 + s.IntN(4)}
		got, _ := mustSort(t, []byte(strings.Join(lines, "")), options)
		slices.SortStableFunc(lines, func(a, b string) int { return compareJSON(keys[a], keys[b]) })
		if string(got) != strings.Join(lines, "") {
			t.Errorf("seed %d: wrong order", seed)
		}
	}
}

// A line is accepted if and only if encoding/json accepts it, and is written unchanged.
func FuzzJSONL(f *testing.F) {
	for _, seed := range []string{`{"k":1}`, `{"k":[1,{"a":"\u00e9"}]}`, `{"k":01}`, `{"k":1,}`, `[`, `"\x"`, `1e`, `{"k":tru}`, `-`, `{} x`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if strings.ContainsAny(line, "\n\x00\uFEFF") || strings.TrimSpace(line) == "" || strings.ToValidUTF8(line, "") != line {
			t.Skip("not one line of UTF-8")
		}
		if strings.Contains(line, "NaN") || strings.Contains(line, "Infinity") {
			t.Skip("we take those, and it does not")
		}
		var out bytes.Buffer
		_, err := Sort(t.Context(), &out, readers([]byte(line+"\n")), Options{JSONL: true, Keys: []Key{Column(".k")}, Parallel: 1})
		if valid := json.Valid([]byte(line)); valid != (err == nil) || valid && out.String() != line+"\n" {
			t.Errorf("%q is valid: %v; got %q and %v", line, valid, &out, err)
		}
	})
}
