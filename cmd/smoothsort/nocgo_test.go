//go:build !cgo

package main

import (
	"strings"
	"testing"
)

func TestLocaleThatCannotBeHonouredIsReported(t *testing.T) {
	for locale, warns := range map[string]bool{"en_US.UTF-8": true, "C.UTF-8": false} {
		got := invocation{env: []string{"LANG=" + locale}, stdin: []byte("a\nB\n")}.run(t, binary(t))
		if got.stdout != "B\na\n" || got.status != 0 || strings.Contains(got.stderr, "no locale support") != warns {
			t.Errorf("%s: %v", locale, got)
		}
	}
}
