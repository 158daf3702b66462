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

var record = flag.String("record", "", "write what is present to testdata/*-`COMMIT`.txt, for a release")

// releasedListings returns the lines that each release has left for a subject, by the name of its
// listing. Under -record, those that are present join them first.
func releasedListings(t *testing.T, subject string, present func() []string) map[string][]string {
	t.Helper()
	if *record != "" {
		text := strings.Join(present(), "\n") + "\n"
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

// requireReleased lets additions pass. Whatever a release had must still be there, and the same.
func requireReleased(t *testing.T, subject string, present []string) {
	t.Helper()
	for path, lines := range releasedListings(t, subject, func() []string { return present }) {
		for _, line := range lines {
			if !slices.Contains(present, line) {
				t.Errorf("%s: gone or changed: %s", path, line)
			}
		}
	}
}
