package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
)

func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir:  "../../testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "bytes": writeBytes, "numbers": writeNumbers},
		Setup: func(env *testscript.Env) error {
			dir, _ := gnutest.BuildLocales() // scripts that need the locales test the condition [locales]
			env.Setenv("LOCPATH", dir)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "locales" {
				return false, errors.New("unknown condition " + name)
			}
			_, err := gnutest.BuildLocales()
			return err == nil, nil
		},
	})
}

// exits STATUS PROGRAM [ARG]... runs a program that must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// bytes FILE TEXT writes TEXT to FILE, interpreting escapes as in a Go string literal.
func writeBytes(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + args[1] + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o644))
}

// numbers FILE N writes the numbers from 1 to N to FILE, one on each line.
func writeNumbers(ts *testscript.TestScript, _ bool, args []string) {
	count, err := strconv.Atoi(args[1])
	ts.Check(err)
	var text []byte
	for i := range count {
		text = fmt.Appendln(text, i+1)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), text, 0o644))
}
