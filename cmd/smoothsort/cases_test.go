package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

// latin1 is a JSON string in which each character stands for one byte.
type latin1 []byte

func (l *latin1) UnmarshalText(text []byte) error {
	for _, r := range string(text) {
		*l = append(*l, byte(r))
	}
	return nil
}

// Each case in gnu.jsonl is a mistake that some sort program has made. Each case in the other files covers
// one kind of table or key.
func TestCases(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"gnu", "tables", "keys", "values", "logs", "orders", "groups", "records", "log-entries", "misreads"} {
		f, err := os.Open("../../testdata/" + file + ".jsonl")
		if err != nil {
			t.Fatal(err)
		}
		defer f.Close()
		for cases := json.NewDecoder(f); cases.More(); {
			var c testCase
			if err := cases.Decode(&c); err != nil {
				t.Fatal(err)
			}
			t.Run(file+"/"+c.Name, c.run)
		}
	}
}

type testCase struct {
	Name   string
	Args   []string
	Files  map[string]latin1 // in the working directory
	Stdin  latin1
	Stdout *latin1 // the exact output; nil to leave it unchecked
	Stderr *string // a substring of the only message, or "" for no message; nil to leave it unchecked
	Exit   int
}

func (c testCase) run(t *testing.T) {
	dir := t.TempDir()
	for name, text := range c.Files {
		writeFile(t, dir, name, text)
	}
	tunings := []string{"--heap=smooth", "--heap=pairing --no-split", "--heap=slim -S1b"}
	if !*thorough {
		tunings = tunings[len(c.Name)%len(tunings):][:1]
	}
	for _, tuning := range tunings {
		cmd := command(binary(t), append(c.Args, strings.Fields(tuning)...)...)
		cmd.Dir = dir
		got := run(t, cmd, c.Stdin)
		if got.status != c.Exit || c.Stdout != nil && got.stdout != string(*c.Stdout) {
			t.Fatalf("%q %s: %v; want status %d, stdout %q", c.Args, tuning, got, c.Exit, c.Stdout)
		}
		messages := strings.Count("\n"+got.stderr, "\nsort: ")
		if c.Stderr != nil && (!strings.Contains(got.stderr, *c.Stderr) || messages != min(len(*c.Stderr), 1)) {
			t.Fatalf("%q %s: said %q, want %q", c.Args, tuning, got.stderr, *c.Stderr)
		}
	}
}
