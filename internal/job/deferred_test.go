package job

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"
)

// With deferred validation, values are validated in an input's first lines, and after that only
// from a suspect line on. A problem late in an input must still get its warning or error.
func TestUnusualValuesAreNoticedAnywhere(t *testing.T) {
	log := func(lines int) (text string) {
		var b strings.Builder
		for i := range lines {
			fmt.Fprintln(&b, time.Unix(1e9+int64(i), 0).UTC().Format(time.RFC3339), "and some words")
		}
		return b.String()
	}
	counts := []int{0, 10, 3600, 3700, 90_000}
	if testing.Short() {
		counts = []int{10, 40_000, 40_001}
	}
	for _, lines := range counts {
		noTime := fmt.Sprintf(`line %d: "soon" in field 1 is not a time`, lines+2)
		if lines == 0 {
			noTime = "line 2: no record has a time in field 1"
		}
		for _, c := range []struct{ tail, warning, err string }{
			{"", "", ""},
			{"soon x\nsoon y\n", noTime, ""},
			{"2031-01-01T00:00:00Z x\n2031-01-01T00:00:01 x\n", fmt.Sprintf(`line %d: "2031-01-01T00:00:01" has no zone`, lines+3), ""},
			{"2031-01-01T00:00:00IST x\n", fmt.Sprintf(`line %d: "2031-01-01T00:00:00IST" in field 1 has a zone whose`, lines+2), ""},
			{"2031-01-01 10:00:00Z x\n", fmt.Sprintf(`line %d: the key has only "2031-01-01" of`, lines+2), ""},
			{"2031-01-01+02:00 x\n", fmt.Sprintf(`line %d: only "2031-01-01" of`, lines+2), ""},
			{"01/02/2024 x\n", "", fmt.Sprintf(`line %d: "01/02/2024" could be dmy or mdy`, lines+2)},
			{"02/01/2024 x\n01/02/2024 x\n" + strings.Repeat("01/02/2024 y\n", 50_000) + "13/02/2024 x", "", ""},
			{"13/02/2024 x\n03/13/2024 x\n", "", fmt.Sprintf(`line %d: "03/13/2024" in field 1 can only be mdy`, lines+3)},
		} {
			text := "header\n" + log(lines) + c.tail
			for _, mode := range []mode{checking, merging, sorting} {
				var warnings []string
				var got bytes.Buffer
				options := Options{Header: 1, Keys: []Key{Field("1,1t")}, Warn: func(err error) { warnings = append(warnings, err.Error()) }}
				if lines%3 == 1 { // the time is then only a part of the primary key
					options.Keys = append(options.Keys, Field("9,9"))
				}
				var stats Stats
				var err error
				switch mode {
				case checking:
					stats, err = Check(t.Context(), strings.NewReader(text), options)
				case merging:
					stats, err = Merge(t.Context(), &got, []io.Reader{strings.NewReader(text)}, options)
				case sorting:
					stats, err = Sort(t.Context(), &got, []io.Reader{strings.NewReader(text)}, options)
				}

				name := fmt.Sprintf("%.20q after %d lines, task %d", c.tail, lines, mode)
				if len(warnings) != min(len(c.warning), 1) || !strings.Contains(strings.Join(warnings, ""), c.warning) {
					t.Errorf("%s: warned %q", name, warnings)
				}
				if (err == nil) != (c.err == "") || !strings.Contains(fmt.Sprint(err), c.err) {
					t.Errorf("%s: %v", name, err)
				}
				whole := strings.TrimSuffix(text, "\n") + "\n"
				if err == nil && (stats.Lines != int64(strings.Count(whole, "\n")-1) || mode != checking && got.String() != whole) {
					t.Errorf("%s: %d lines, or wrong output", name, stats.Lines)
				}
			}
		}
	}
}

func TestMergeInfersTheOrderOfAmbiguousDatesFromALaterDate(t *testing.T) {
	early := strings.Repeat("2023-12-31\n", 100_000)
	for unambiguous, want := range map[string][]string{
		"13/02/2024": {"2024-01-15", "01/02/2024", "13/02/2024"},
		"02/13/2024": {"01/02/2024", "2024-01-15", "02/13/2024"},
	} {
		ambiguous := early + strings.Repeat("01/02/2024\n", 200_000) + unambiguous + "\n"
		var got bytes.Buffer
		_, err := Merge(t.Context(), &got, readers([]byte(ambiguous), []byte("2024-01-15\n")), Options{Keys: []Key{Field("1,1t")}})
		if days := slices.Compact(strings.Fields(got.String())); err != nil || !slices.Equal(days[1:], want) {
			t.Errorf("settled by %s: %v, %v", unambiguous, days, err)
		}
	}
}

func TestMergeWarnsOfANewYearLateInTheInput(t *testing.T) {
	text := strings.Repeat("Dec 31 23:59:59 x\n", 100_000) + "Jan  1 00:00:00 x\n"
	var warning error
	_, err := Merge(t.Context(), io.Discard, readers([]byte(text)), Options{Keys: []Key{Field("1,3t")}, Warn: func(err error) { warning = err }})
	if err != nil || !strings.Contains(fmt.Sprint(warning), "January goes before December") {
		t.Errorf("%v, and the warning %v", err, warning)
	}
}

func TestMergeWarnsOfATruncatedDurationLateInTheInput(t *testing.T) {
	text := strings.Repeat("1h x\n", 100_000) + "2h 30m x\n"
	var warning error
	_, err := Merge(t.Context(), io.Discard, readers([]byte(text)), Options{Keys: []Key{Field("1,1D")}, Warn: func(err error) { warning = err }})
	if err != nil || !strings.Contains(fmt.Sprint(warning), `line 100001: the key has only "2h" of the duration`) {
		t.Errorf("%v, and the warning %v", err, warning)
	}
}
