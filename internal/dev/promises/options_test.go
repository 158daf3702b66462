package promises

import (
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
)

// Each line of a listing gives the spellings of one option, or of one word that it takes as its value. The
// text in brackets may be cut off at any point:
//
//	-S2 --bu[ffer-size]=2
//	--sort=h[uman-numeric]
func TestReleasedOptionsKeepTheirAbbreviations(t *testing.T) {
	for path, lines := range releasedListings(t, "options", listOptions) {
		for _, line := range lines {
			spellings := expand(line)
			full := spellings[len(spellings)-1]
			if _, err := parse(full); err != nil {
				t.Errorf("%s: %s: %v", path, full, err)
				continue
			}
			for _, spelling := range spellings {
				if !isEquivalent(spelling, full) {
					t.Errorf("%s: %s no longer means %s", path, spelling, full)
				}
			}
		}
	}
}

// expand returns all the spellings in a line, with the full one last.
func expand(line string) (spellings []string) {
	for word := range strings.FieldsSeq(line) {
		start, rest, _ := strings.Cut(word, "[")
		optional, end, _ := strings.Cut(rest, "]")
		for n := range len(optional) + 1 {
			spellings = append(spellings, start+optional[:n]+end)
		}
	}
	return spellings
}

// parse parses one option. It adds --help so that the option is accepted without others that it requires.
func parse(option string) (*cmdline.Command, error) { return cmdline.Parse([]string{option, "--help"}) }

func isEquivalent(spelling, full string) bool {
	got, err := parse(spelling)
	want, _ := parse(full)
	return err == nil && reflect.DeepEqual(got, want)
}

// manualEntry matches an option in the manual page: its letter, its name, its value and its words.
var manualEntry = regexp.MustCompile(`(?m)^\\fB(-\w)?(?:, )?(--[\w-]+)?(\[?=\S+)?\\fR.*\n.*?(?: \((.* \| .*)\))?$`)

// listOptions returns the lines of a listing for the options in the manual page.
func listOptions() (lines []string) {
	manual := strings.ReplaceAll(cmdline.Manual("", ""), `\-`, "-")
	for _, match := range manualEntry.FindAllStringSubmatch(manual, -1) {
		short, long, value, choices := match[1], match[2], match[3], match[4]
		var words []string
		if choices != "" {
			words = strings.Split(choices, " | ")
		}
		sample := ""
		if strings.HasPrefix(value, "=") {
			sample = append(words, "2")[0]
		}
		var spellings []string
		if short != "" {
			spellings = append(spellings, short+sample)
		}
		if long != "" {
			spellings = append(spellings, abbreviate("--", long[len("--"):], strings.TrimSuffix("="+sample, "=")))
		}
		lines = append(lines, strings.Join(spellings, " "))
		if strings.HasPrefix(value, "[=") && words == nil {
			lines = append(lines, long+"=2")
		}
		for _, word := range words {
			lines = append(lines, abbreviate(long+"=", word, ""))
		}
	}
	return lines
}

// abbreviate returns before+word+after, with brackets around the longest end of word that can be left out
// without changing the meaning, as in --bu[ffer-size]=2.
func abbreviate(before, word, after string) string {
	n := len(word)
	for n > 1 && isEquivalent(before+word[:n-1]+after, before+word+after) {
		n--
	}
	return before + strings.TrimSuffix(word[:n]+"["+word[n:]+"]", "[]") + after
}
