package jsonl

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

var scannerSeeds = []string{
	`{"a":1,"b":{"a":[2,{"c":"]"}],"d":[]},"c":"x\"y"}`, `{"a": 1, "b":  2 , "c":null}`, `{"a":1,"a":2}`, `{"\u0061":true}`, `{"b":1}`,
	`{"a":1,}`, `{"a":1,"b"}`, `{"a":1 "b":2}`, `{"a":[1}`, `{"a":[{]}`, `{"a":[1,]}`, `{"a":01}`, `{"a":1.e3}`, `{"a":"\x"}`, "{\"a\":\"\t\"}", `{"a":"`, `{}`, `[{}]`,
	`{"a name that is longer than a head can be":1,"a":-0.5E+7}`,
}

// A scanner caches member prefixes from the line before, which must not change what it finds.
func FuzzTheScannerAgreesWithEncodingJSON(f *testing.F) {
	for _, before := range scannerSeeds[:2] {
		for _, line := range scannerSeeds {
			f.Add(before, line)
			f.Add(line, line)
		}
	}
	path := Path{{"a", -1}}
	f.Fuzz(func(t *testing.T, before, line string) {
		if strings.ContainsAny(line, "NI") {
			t.Skip() // encoding/json does not accept NaN and Infinity
		}
		var s, fresh scanner
		s.find(slices.Grow([]byte(before), maxPrefixSize), path)
		found, ok := s.find([]byte(line + before + `"":"",` + strings.Repeat(" ", maxPrefixSize))[:len(line)], path)
		fresh.find(slices.Clip([]byte(line)), path)
		if s.at != fresh.at {
			t.Errorf("%q after %q: it stops at %d, and by itself at %d", line, before, s.at, fresh.at)
		}
		var members map[string]json.RawMessage
		_ = json.Unmarshal([]byte(line), &members) // members stays empty unless line is an object
		if ok != json.Valid([]byte(line)) || ok && !bytes.Equal(found, members["a"]) {
			t.Errorf("%q after %q: found %q, %v; want %q", line, before, found, ok, members["a"])
		}
	})
}

func FuzzShortRankMatchesNumberRank(f *testing.F) {
	for _, number := range []string{"1", "10", "105", "9522.30", "1.000001", "12345678", "10000000", "1.5e3", "1e5", "0.5", "-1"} {
		f.Add(number)
	}
	f.Fuzz(func(t *testing.T, text string) {
		number := []byte(text + "11111111")[:len(text)] // digits follow it in memory
		if end, ok := skipNumber(number, 0); !ok || end < len(number) || isInfinite(number) {
			t.Skip()
		}
		if got, want := appendRank(nil, number), appendNumberRank(nil, number); !bytes.Equal(got, want) {
			t.Errorf("%s: got %x, want %x", number, got, want)
		}
	})
}
