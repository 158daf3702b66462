package locale

import (
	"cmp"
	"flag"
	"math/rand/v2"
	"strings"
	"testing"
)

var pairs = flag.Int("pairs", 60_000, "the pairs of texts for each locale in TestModelAgreesWithStrcoll")

// CheckModel compares c's ASCII model with strcoll on random pairs of texts. If c has no model, the test
// fails where one is required, and is skipped otherwise. CheckModel is exported for the external test
// package, which can import the package that builds locales without a cycle.
func CheckModel(t *testing.T, c *Collator, required bool) {
	m := c.model()
	if m == nil && required {
		t.Fatal("no ASCII model was learnt, so every tie would go to strcoll")
	}
	if m == nil {
		t.Skip("this locale does not fit the ASCII model")
	}
	pieces := strings.Fields("a e E l c h ch Z 0 1 2 12 $ . - _ / { }")
	rare := []string{"é", "·", "\u0301", "\u00ad", "\x00", "\x01", "\x7f", "\xff", "中", "²"}
	noise := []string{"", "", "", "", " ", "\t", ".", "..", "-", "_ ", "\r"}
	rng := rand.New(rand.NewPCG(7, 7))
	var scratch []byte
	answered := 0
	for range *pairs {
		var a, b string
		for range rng.IntN(9) {
			piece := pieces[rng.IntN(len(pieces))]
			switch rng.IntN(12) {
			case 0:
				piece = rare[rng.IntN(len(rare))]
			case 1:
				piece = string(rune(rng.IntN(128)))
			}
			a, b = a+piece, b+[]string{piece, piece, piece, strings.ToUpper(piece)}[rng.IntN(4)]
			if rng.IntN(3) == 0 {
				a, b = a+noise[rng.IntN(len(noise))], b+noise[rng.IntN(len(noise))]
			}
			if rng.IntN(20) == 0 {
				a, b = b+[]string{pieces[rng.IntN(len(pieces))], rare[rng.IntN(len(rare))]}[rng.IntN(2)], a
			}
		}
		if a == b || a == "" || b == "" {
			continue
		}
		got, ok := m.compare([]byte(a), []byte(b))
		want := c.strcoll([]byte(a), []byte(b), &scratch)
		if ok && cmp.Compare(got, 0) != cmp.Compare(want, 0) || want == 0 && c.Distinguishes([]byte(a+b)) {
			t.Fatalf("%q and %q: got %d, but strcoll %d", a, b, got, want)
		}
		if ok {
			answered++
		}
	}
	if answered < *pairs/10 {
		t.Errorf("the model answered for only %d pairs", answered)
	}
}
