package order

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

func randomSpec(t *testing.T, s awkward.Source) Spec {
	o := s.Order()
	spec := Spec{Separator: o.Separator, Stable: s.OneIn(2)}
	spec.Global, _ = CutFlags(o.Letters, Blanks)
	for _, text := range o.Keys {
		k, err := ParseKey(text)
		if err != nil {
			t.Fatal(err)
		}
		spec.Keys = append(spec.Keys, k)
	}
	return spec
}

// beyondReference matches what referenceCompare does not support: NaNs and huge
// exponents. checkEncoding also skips the byte 0x80, which GNU sort treats as a
// thousands separator.
var beyondReference = regexp.MustCompile(`(?i)nan|[ep][-+]?\d{6}`)

func checkEncoding(t *testing.T, spec Spec, a, b []byte) {
	if both := string(a) + "\n" + string(b); beyondReference.MatchString(both) || strings.Count(both, "\n") > 1 ||
		spec.Uses(Numeric|Human) && strings.Contains(both, "\x80") {
		return
	}
	o, err := New(spec)
	if err != nil {
		t.Fatal(err)
	}
	c, want := NewCoder(o), referenceCompare(spec, string(a), string(b))
	byKey := 0
	for stage := range c.Stages() {
		// Spare capacity, in the line and for the key, enables the fast paths.
		keyA, keyB := c.AppendKey(nil, a, stage, 1<<30), c.AppendKey(make([]byte, 0, 500), b, stage, 1<<30)
		byKey = cmp.Or(byKey, bytes.Compare(keyA, keyB))
		for _, limit := range []int{1, 3, 8, 13, 40} {
			if cut := c.AppendKey(append(make([]byte, 0, 500), "kept"...), a, stage, limit); string(cut) != "kept"+string(keyA[:min(len(keyA), limit)]) {
				t.Fatalf("%+v: %q cut at %d is %q, but whole is %q", spec, a, limit, cut, keyA)
			}
		}
		switch form := c.KeyMethod(stage); {
		case form == IsLine && !bytes.Equal(keyA, a),
			form == InLine && !bytes.Equal(keyA, primaryKeysOf(c, append(slices.Clone(a), '\n'), false)[0]):
			t.Fatalf("%+v: %q has the key %q in stage %d, whose form is %d", spec, a, keyA, stage, form)
		}
	}
	if direct := cmp.Compare(c.Compare(a, b), 0); byKey != want || direct != want {
		t.Fatalf("%+v: %q and %q: %d by key, %d directly, want %d", spec, a, b, byKey, direct, want)
	}
}

// padded returns line with digits and separators in its spare capacity, to
// catch code that reads past its end.
func padded(line []byte) []byte {
	return slices.Concat(line, bytes.Repeat([]byte("7.1 a,"), 30))[:len(line)]
}

func TestEncodedOrderMatchesReference(t *testing.T) {
	for seed := range uint64(2000) {
		s := awkward.New(seed)
		spec, lines := randomSpec(t, s), awkward.Lines(s.Text(s.Vocabulary(), 12, '\n'), '\n')
		for i := 1; i < len(lines); i++ {
			checkEncoding(t, spec, lines[i-1], padded(lines[i]))
			checkEncoding(t, spec, padded(lines[i]), slices.Clip(lines[i-1]))
		}
	}
}

func FuzzEncodedOrder(f *testing.F) {
	for seed := range uint64(30) {
		f.Add(seed, []byte("-01.50 a-1.2.tar.gz,3K"), []byte("0x1.8p1\tfeb:1e-4950"))
	}
	f.Fuzz(func(t *testing.T, seed uint64, a, b []byte) {
		checkEncoding(t, randomSpec(t, awkward.New(seed)), a, padded(b))
	})
}

// Each list ascends, and = joins texts that are equal.
func TestOrderings(t *testing.T) {
	for _, c := range []struct {
		flags Flags
		texts string
	}{
		{Numeric, "-100000000000000000000 -99999999999999999999 -256 -255.5 -255 -.01 -0=0=x=+1=-=0.00 .001 1=01=1.=1.0=1e3 255 256 9999999999999999999 10000000000000000000"},
		{Human, "-1Q -2K -1K -5 0=0K=x 5 2000 1k=1K 1M 1G 1T 1P 1E 1Z 9Y 1R 1Q"},
		{General, "x=-=.=e1 nan=NAN -nan nan(1) -inf=-1e5000 -1e4932 -1 -4e-4951 0=-0=1e-5000=0x 4e-4951=3e-4951 1=1.00000000000000000005 1.00000000000000000006 16=0x10=0x1p4=1.6E+1 1.18e4932 inf=Infinity=1.19e4932"},
		{Month, "x=ja jan=JANUARY feb dec"},
		{Version, ". .. .3 .B ~ 0 1=01 1.9 1.10 a~ a=a0 a.tar a1 a-1"},
	} {
		o, _ := New(Spec{Global: c.flags, Stable: true})
		coder, groups := NewCoder(o), strings.Fields(c.texts)
		for i := range groups {
			for j := range groups {
				for a := range strings.SplitSeq(groups[i], "=") {
					for b := range strings.SplitSeq(groups[j], "=") {
						if got := coder.Compare([]byte(a), []byte(b)); cmp.Compare(got, 0) != cmp.Compare(i, j) {
							t.Errorf("-%v: %q against %q is %d", c.flags, a, b, got)
						}
					}
				}
			}
		}
	}
}

func FuzzParseKey(f *testing.F) {
	for _, spec := range []string{"1", "2.3b,4.0nr", " +1,+2", "99999999999999999999.1", "0", "1.0", "1,", "1x", "-2.1v,-1", "-0", "--1", "-+1", "1.-1"} {
		f.Add(spec)
	}
	count, letters := `[\s\v]*\+?\d+`, `[bdfghiMnRrValtvDL]*`
	positive := `[\s\v]*\+?0*[1-9]\d*`
	field := `(` + positive + `|-0*[1-9]\d*)`
	grammar := regexp.MustCompile(`^` + field + `(\.` + positive + `)?` + letters + `(,` + field + `(\.` + count + `)?` + letters + `)?$`)
	f.Fuzz(func(t *testing.T, spec string) {
		k, err := ParseKey(spec)
		if (err == nil) != grammar.MatchString(spec) {
			t.Fatalf("%q: %v", spec, err)
		}
		k.Flags = k.Flags.Effective()
		if err == nil {
			if again, err := ParseKey(k.String()); err != nil || again != k {
				t.Errorf("%q is %+v, but as %q is %+v, %v", spec, k, k, again, err)
			}
		}
	})
}
