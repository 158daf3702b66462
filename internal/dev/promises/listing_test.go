package promises

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var record = flag.String("record", "", "record the current code in testdata, as the release `COMMIT`")

// releasedListings returns the lines of each file testdata/subject-COMMIT.txt, by its path. With -record,
// it first writes the lines that current returns as the listing of a new release.
func releasedListings(t *testing.T, subject string, current func() []string) map[string][]string {
	t.Helper()
	if *record != "" {
		text := strings.Join(current(), "\n") + "\n"
		if err := os.WriteFile(fmt.Sprintf("testdata/%s-%s.txt", subject, *record), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	listings := map[string][]string{}
	paths, _ := filepath.Glob("testdata/" + subject + "-*.txt")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		listings[path] = strings.Split(strings.TrimSpace(string(text)), "\n")
	}
	if len(listings) == 0 {
		t.Fatal("no listing")
	}
	return listings
}

// requireReleased checks that each line of every release's listing for subject is among the current lines.
// New lines are allowed.
func requireReleased(t *testing.T, subject string, current []string) {
	t.Helper()
	for path, lines := range releasedListings(t, subject, func() []string { return current }) {
		for _, line := range lines {
			if !slices.Contains(current, line) {
				t.Errorf("%s: gone or changed: %s", path, line)
			}
		}
	}
}
