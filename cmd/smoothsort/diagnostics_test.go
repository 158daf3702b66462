package main

import (
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
)

// Each line is a command line, after any environment variables.
const commandLines = `
-k0
-k1.0
-k1,0
-k1,1.0
-k1x
-k1.
-k,2
-k1,
-k1,2,3
-k+2,+2
-k99999999999999999999999
-k2,99999999999999999999999
-k
-k2nM
-ng
-dn
-nR
-hV
-gM -k1,1r
-fMn
-t
-tab
-t\0 -k2
-t, -t:
-t, -t, -k2
-t= -k2
--field-separator=
-ofn -oother a
-o out -o out a
-c -C
-c a b
-C a b
-co out a
-cm a
-cu a
--check a
--check=diagnose-first a
--check=s a
-c missing
-c .
-m missing
-m a .
missing
it's missing
--debug -c
--debug -o out
--debug +1 -2 a
--debug -k2n -k1,1 -r -f a
--debug -t. -k1g a
--rev a
--st -k1,1 a
--s
--c
--co
--h
--r
--ve=1
--key
--sort=n --sort=v
--no-such
--reverse=yes
-x
a -r
a -nrk2
-r -- a -n
a b - -
+1 a
+1 -2 a
+0.1 -0.2r a
+1x a
+1 -2x a
-y a
-y 20 a
-S
-S1x
-S1KB
-Sx
-S-1
-S0 a
-S1b a
-S1% a
-S1k -S1M -S1g -S1T -S1P -S1E a
-S1Z
-S99999999999999999999999
--parallel=0
--parallel=x
--parallel=-1
--parallel=999 a
--batch-size=1
--batch-size=x
--batch-size=2 -m a a a a a
--files0-from=missing
--files0-from=empty
--files0-from=gap
--files0-from=a a
--random-source=a --random-source=b
-R --random-source=missing a
-R --random-source=empty a
--compress-program=a --compress-program=b
-m a b
-mu b a
POSIXLY_CORRECT=1 a -r
POSIXLY_CORRECT=1 -r a -o out
POSIXLY_CORRECT=1 +1 -2 a
_POSIX2_VERSION=200112 +1 a
LC_ALL=C.UTF-8 -k1é
LC_ALL=C.UTF-8 -té
`

func TestCommandLinesAgainstGNU(t *testing.T) {
	t.Parallel()
	oracle, dir := gnutest.Sort(t), t.TempDir()
	for name, text := range map[string]string{"a": "x 2 b\nx 10 a\nw 3 c\n", "b": "z\ny\n", "empty": "", "gap": "a\x00\x00b"} {
		writeFile(t, dir, name, []byte(text))
	}
	for line := range strings.SplitSeq(strings.TrimSpace(commandLines), "\n") {
		c := invocation{args: strings.Fields(line), stdin: []byte("k=2\nj=3\n"), dir: dir}
		if first := c.args[0]; first[0] != '-' && strings.Contains(first, "=") {
			c.env, c.args = c.args[:1], c.args[1:]
		}
		got, want := c.run(t, binary(t)), updateGNUWording(c.run(t, oracle))
		if before, after, found := strings.Cut(got.stderr, "Did you mean"); found {
			_, after, _ = strings.Cut(after, "\n")
			got.stderr = before + after
		}
		if got != want {
			t.Errorf("sort %s\ngot  %v\nwant %v", line, got, want)
		}
	}
}
