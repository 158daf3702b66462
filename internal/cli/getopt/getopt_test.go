package getopt

import (
	"cmp"
	"strings"
	"testing"
)

var options = []Option{
	{Long: "stable", Short: 's'},
	{Long: "sort", Arity: Required},
	{Long: "key", Short: 'k', Arity: Required},
	{Long: "check", Short: 'c', Arity: Optional},
	{Long: "stats", Arity: Optional, Generation: 1},
	{Long: "header", Generation: 1},
	{Long: "header-prefix", Arity: Required, Generation: 1},
	{Long: "status", Generation: 2},
}

// tokens returns what a command line parses to, up to its first error.
func tokens(line string) string {
	var words []string
	for p := (Parser{Options: options, Args: strings.Fields(line)}); p.More(); {
		t, err := p.Next()
		switch {
		case err != nil:
			return strings.Join(append(words, err.Error()), " ")
		case t.Option == Operand:
			words = append(words, "<"+t.Value+">")
		case t.HasValue:
			words = append(words, options[t.Option].Long+"="+cmp.Or(t.Value, "''"))
		default:
			words = append(words, options[t.Option].Long)
		}
	}
	return strings.Join(words, " ")
}

func TestParser(t *testing.T) {
	for line, want := range map[string]string{
		"-sck2 a":              "stable check key=2 <a>",
		"a -k -s - b":          "<a> key=-s <-> <b>",
		"-s -- -s --":          "stable <-s> <-->",
		"--key 2 --key=":       "key=2 key=''",
		"--check quiet":        "check <quiet>",
		"--ch=quiet":           "check=quiet",
		"--sta --stat --statu": "stable stats status",
		"--header":             "header",
		"--s":                  "option '--s' is ambiguous; possibilities: '--stable' '--sort'",
		"--head":               "option '--head' is ambiguous; possibilities: '--header' '--header-prefix'",
		"--stable=1":           "option '--stable' doesn't allow an argument",
		"--so":                 "option '--sort' requires an argument",
		"-sk":                  "stable option requires an argument -- 'k'",
		"-sx":                  "stable invalid option -- 'x'",
		"--nonesuch=2 rest":    "unrecognized option '--nonesuch=2'",
	} {
		if got := tokens(line); got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}
