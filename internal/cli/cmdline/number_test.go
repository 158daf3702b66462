package cmdline

import (
	"math"
	"math/big"
	"regexp"
	"strings"
	"testing"
)

func physical() int64 { return 1000 }

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"0": 0, "3": 3 << 10, "3b": 3, "2k": 2 << 10, "2M": 2 << 20, "G": 1 << 30, " +1t": 1 << 40, "1P": 1 << 50,
		"7E": 7 << 60, "15E": math.MaxInt64, "0Q": 0, "25%": 250,
		"": -1, "b": -1, "%": -1, "-1": -1, "1.5G": -1, "1KB": -1, "1p": -1, "16E": -1, "1Z": -1, "18446744073709551616b": -1,
	} {
		if got, err := parseSize(text, physical); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("%q: %d, %v; want %d", text, got, err, want)
		}
	}
}

func FuzzParseSize(f *testing.F) {
	for _, text := range []string{"64M", "1b", " +7", "K", "16E", "9%", "1 "} {
		f.Add(text)
	}
	grammar := regexp.MustCompile(`^(?:[\s\v]*\+?(\d+)([bkKmMgGtTPEZYRQ%]?)|([kKmMgGtTPEZYRQ]))$`)
	f.Fuzz(func(t *testing.T, text string) {
		got, err := parseSize(text, physical)
		m := grammar.FindStringSubmatch(text)
		if m == nil || m[2] == "%" {
			if m == nil && err == nil || got < 0 {
				t.Errorf("%q was taken as %d", text, got)
			}
			return
		}
		want := big.NewInt(1)
		if m[1] != "" {
			want.SetString(m[1], 10)
		}
		want.Lsh(want, 10*uint(strings.IndexByte("BKMGTPEZYRQ", strings.ToUpper(m[2] + m[3] + "K")[0])))
		if (err == nil) != want.IsUint64() || err == nil && uint64(got) != min(want.Uint64(), math.MaxInt64) {
			t.Errorf("%q: %d, %v; want %d", text, got, err, want)
		}
	})
}
