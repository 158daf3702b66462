package durations

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func (d Duration) timeDuration() time.Duration {
	if d.Negative {
		return -time.Duration(d.Low)
	}
	return time.Duration(d.Low)
}

// A | marks where Parse should stop, if that is before the end of the text.
func TestForms(t *testing.T) {
	for want, texts := range map[string][]string{
		"0":          {"0", "-0", "0.0s", "0:00", "PT0S", "0| errors", "1h -60m"},
		"250ms":      {"250ms", " .25 s", "250000µs", "250000μs", "250000 usec", "+0:00.25", "PT0,25S", "250 MS", "0m0.250s", "250ms|/op"},
		"5m":         {"5m", "5 min.", "5 Minutes", "5:00", "pt5m", "300s", "5m| 3h", "5m| 3m", "5m| 7", "5m|,3s", "5m|\t3s", "5m|  3s", "5m| and more"},
		"90m":        {"1h30m", "1H30M", "30m1h", "1h 30min", "1 hour, 30 minutes", "1 hour and 30 minutes", "1.5h", "90:00", "1:30:00", "0-01:30:00", "PT1H30M"},
		"-90m":       {"-1h30m", "-1:30:00", "-PT1.5H", "PT-1H-30M", "-PT2H-30M", "-2h +30m", "1h -150m", "-1 days +22:30:00"},
		"22h":        {"1 day -02:00:00", "P1DT-2H", "-PT-22H", "-1 weeks +7 days 22:00:00", "22h| -3d", "22h| -5", "22h|-30m"},
		"-26h":       {"-1 days -02:00:00"},
		"48h1s":      {"2d1s", "2-00:00:01", "48:00:01", "2 days, 0:00:01", "2 days 00:00:01", "P2DT1S", "48:00:01|:02"},
		"504h":       {"3 weeks", "3w", "P3W", "3 weeks| ago"},
		"730h30m":    {"1 month", "1mo", "1 mon", "P1M"},
		"8766h":      {"1y", "12 months", "P1Y", "365.25d"},
		"123m45.67s": {"123:45.67"},
	} {
		for _, marked := range texts {
			read, rest, _ := strings.Cut(marked, "|")
			d, length := Parse([]byte(read + rest))
			if wanted, _ := time.ParseDuration(want); length != len(read) || d.timeDuration() != wanted || d.High != 0 || d.Rest != 0 {
				t.Errorf("%q is %+v in %d bytes, want %s", marked, d, length, want)
			}
		}
	}
}

func TestInvalidDurationsAreRejected(t *testing.T) {
	for _, text := range []string{
		"", "-", "s", "45", "1.5", "5M", "5  s", "5 sheep", "5millisecondss", "1e3s", "P", "PT", "P1DT", "P1H", "PT--5M", "1 day -02:00", "Paris",
		"1:60", "1:60:00", "2-03:04", "2-03", "2024-05-01", "1.02:03:04", "2 days, 4:05", "-1 day, 23:59:59",
		"10000000000000000000s", strings.Repeat("1s", maxTerms+1),
	} {
		if d, length := Parse([]byte(text)); length != 0 {
			t.Errorf("%q is %+v in %d bytes", text, d, length)
		}
	}
}

func TestExtremeValuesAreExact(t *testing.T) {
	for text, want := range map[string]Duration{
		"0.25ns":                 {Rest: 25e16},
		"0.75ns0.5ns":            {Low: 1, Rest: 25e16},
		"-0.000000000000000001s": {Negative: true, Rest: 1e9},
		"1us -0.25ns":            {Low: 999, Rest: 75e16},
		"18446744073.709551617s": {High: 1, Low: 1},
	} {
		if got, _ := Parse([]byte(text)); got != want {
			t.Errorf("%q is %+v, want %+v", text, got, want)
		}
	}
}

func TestGoDurationsRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		want := time.Duration(int64(rng.Uint64()) >> rng.IntN(64))
		if got, length := Parse([]byte(want.String())); got.timeDuration() != want || length != len(want.String()) {
			t.Fatalf("%v is %+v in %d bytes", want, got, length)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"1h30m", "-.5us", "2 days, 3:04:05", "P1DT2,5S", "2-00:00:01.5"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, length := Parse([]byte(text))
		if again, same := Parse([]byte(text[:length])); again != got || same != length {
			t.Errorf("%q is %+v, but by itself %+v", text[:length], got, again)
		}
		// Package time rounds each term.
		want, err := time.ParseDuration(text)
		if err == nil && length == len(text) && (got.timeDuration()-want).Abs() > maxTerms {
			t.Errorf("%q is %+v, want %v", text, got, want)
		}
	})
}
