package main

import (
	"encoding/json"
	"os"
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

// Each case is a mistake that some sort program has made.
func TestCases(t *testing.T) {
	t.Parallel()
	f, err := os.Open("../../testdata/gnu.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	for cases := json.NewDecoder(f); cases.More(); {
		var c struct {
			Name          string
			Args          []string
			Stdin, Stdout latin1
			Exit          int
		}
		if err := cases.Decode(&c); err != nil {
			t.Fatal(err)
		}
		t.Run(c.Name, func(t *testing.T) {
			for _, tuning := range []string{"--heap=smooth", "--heap=slim", "--heap=pairing", "--no-split", "-S1b"} {
				got := run(t, command(binary(t), append(c.Args, tuning)...), c.Stdin)
				if got.stdout != string(c.Stdout) || got.status != c.Exit {
					t.Errorf("%q %s: %v; want status %d, stdout %q", c.Args, tuning, got, c.Exit, c.Stdout)
				}
			}
		})
	}
}
