package locale_test

import (
	"bytes"
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/gnu"
	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
	"github.com/smoothsort/smoothsort/internal/order/locale"
)

func TestMain(m *testing.M) {
	defer gnutest.RemoveLocales()
	m.Run()
}

func TestPrimaryWeightsNeverContradictStrcoll(t *testing.T) {
	gnutest.Locales(t)
	for _, name := range gnutest.LocaleNames {
		l, err := locale.Load(locale.Names{Collate: name})
		if err != nil {
			t.Fatal(err)
		}
		var scratch []byte
		decided := 0
		for seed := range uint64(300) {
			s := awkward.New(seed)
			lines, limit := awkward.Lines(s.Text(s.Vocabulary(), 60, '\n'), '\n'), awkward.Pick(s, 3, 20, 1000)
			slices.SortFunc(lines, func(a, b []byte) int { return l.Collator.Compare(a, b, &scratch) })
			var last []byte
			for i, line := range lines {
				key := l.Collator.AppendPrimary(nil, line, limit, &scratch)
				key = key[:min(len(key), limit)]
				side := bytes.Compare(last, key)
				if side > 0 {
					t.Fatalf("%s: %q collates before %q, but their keys are %x and %x", name, lines[i-1], line, last, key)
				}
				last, decided = key, decided-side
			}
		}
		if decided < 300*60/3 {
			t.Errorf("%s: keys told only %d neighbours apart", name, decided)
		}
	}
}

func TestModelAgreesWithStrcoll(t *testing.T) {
	gnutest.Locales(t)
	for _, name := range append(gnutest.LocaleNames, strings.Fields(*moreLocales)...) {
		t.Run(name, func(t *testing.T) {
			// The standard test locales must have the fast path. One named by -locales need not.
			standard := slices.Contains(gnutest.LocaleNames, name)
			if !standard {
				if err := gnu.CompileLocale(name, gnutest.Locales(t)); err != nil {
					t.Skip(err)
				}
			}
			l, err := locale.Load(locale.Names{Collate: name})
			if err != nil {
				t.Fatal(err)
			}
			locale.CheckModel(t, l.Collator, standard)
		})
	}
}

var moreLocales = flag.String("locales", "", "further locales for TestModelAgreesWithStrcoll")
