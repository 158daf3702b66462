//go:build !cgo || !unix

package main

import (
	"runtime"
	"strings"
	"testing"
)

func TestMissingLocaleSupportIsReportedOnlyIfALocaleIsExpected(t *testing.T) {
	warnsWith := map[string]bool{"LC_ALL=en_US.UTF-8": true, "LC_COLLATE=en_US.UTF-8": true, "LANG=C.UTF-8": false}
	if runtime.GOOS == "linux" { // where LANG counts if the machine has locales
		warnsWith["LANG=en_US.UTF-8 LOCPATH=."] = true
	} else {
		warnsWith["LANG=en_US.UTF-8"] = false
		warnsWith["LC_CTYPE=UTF-8"] = false
	}
	for env, warns := range warnsWith {
		got := invocation{env: strings.Fields(env), stdin: []byte("a\nB\n")}.run(t, binary(t))
		if got.stdout != "B\na\n" || got.status != 0 || strings.Contains(got.stderr, "no locale support") != warns {
			t.Errorf("%s: %v", env, got)
		}
	}
}

func TestDebugReportsMissingLocaleSupport(t *testing.T) {
	got := invocation{args: []string{"--debug"}, env: []string{"LANG=en_US.UTF-8"}}.run(t, binary(t))
	if got.status != 0 || !strings.Contains(got.stderr, "no locale support") {
		t.Error(got)
	}
}

func TestCharactersStayUTF8WithoutLocaleSupport(t *testing.T) {
	for _, env := range []string{"LANG=en_US.UTF-8", "LANG=de_DE.utf8@euro", "LC_CTYPE=UTF-8"} {
		got := invocation{args: []string{"--sort=length"}, env: []string{env}, stdin: []byte("abc\néé\n")}.run(t, binary(t))
		if got.stdout != "éé\nabc\n" {
			t.Errorf("%s: %v", env, got)
		}
	}
}
