package order

import (
	"regexp"
	"strings"
	"testing"

	gosemver "golang.org/x/mod/semver"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

func TestSemverPrecedence(t *testing.T) {
	expectOrder(t, valueCoder(t, "1v", DefaultPlacement, KeepAll), "0=v0.0.0<0.0.239<0.0.240<0.0.256<"+
		"1-0<1.0.0-2<1.0.0-10<1.0.0--<1.0.0-0a<1.0.0-RC<1.0.0-a<1.0.0-a.1<1.0.0-a.b<1.0.0-a-<1.0-rc.2=1.0.0-rc.2+x<1.0.0-rc.10<"+
		"1=V1.0= v1.0.0+007.b=1.0.0 and more=1.0.0, b=1.0.0/go.mod=1.0.0\r<1.9<1.10<9999999999999999999<10000000000000000000<"+
		"=v=latest=01.2=1.02=1.2.3.4=1.2.=1.2.x=1.2.3-=1.2.3-01=1.2.3-a..b=1.2.3+=1.2.3rc1=1.2.3~rc1=1.2.3_1=1:2.3=1,5=-1")
	expectOrder(t, valueCoder(t, "1vr", First, KeepAll), "=x<2<2-rc.1<2-rc<1")
	expectOrder(t, valueCoder(t, "1vf", DefaultPlacement, KeepAll), "v1-alpha<1-RC=1-rc")
	expectOrder(t, valueCoder(t, "1v", DefaultPlacement, KeepFirst), "1=v1.0.0+a=1 x<1/go.mod<<a<b")
}

// shortWithSuffix matches a version that has fewer than three numbers and a
// prerelease or build, which package semver rejects.
var shortWithSuffix = regexp.MustCompile(`^v\d+(\.\d+)?[-+]`)

// checkSemver compares two texts that start with v.
func checkSemver(t *testing.T, c *Coder, a, b string) {
	if shortWithSuffix.MatchString(a) || shortWithSuffix.MatchString(b) {
		return
	}
	for _, text := range []string{a, b} {
		if valid := c.spec.ValueLength([]byte(text), Semver) == len(text); valid != gosemver.IsValid(text) {
			t.Fatalf("%q is taken for valid: %v", text, valid)
		}
	}
	if !gosemver.IsValid(a) || !gosemver.IsValid(b) {
		return
	}
	if got, want := c.Compare([]byte(a), []byte(b[len("v"):])), gosemver.Compare(a, b); got != want {
		t.Fatalf("%q against %q is %d, want %d", a, b, got, want)
	}
	whole := c.AppendKey(nil, []byte(a), 0, noLimit)
	for _, limit := range []int{1, 5, 9, 30} {
		if cut := c.AppendKey(nil, []byte(a), 0, limit); string(cut) != string(whole[:min(len(whole), limit)]) {
			t.Fatalf("%q cut at %d is %q, but whole is %q", a, limit, cut, whole)
		}
	}
}

func TestSemverAgreesWithGo(t *testing.T) {
	s := awkward.New(1)
	numbers := []string{"0", "1", "1", "1", "1", "1", "1", "2", "10", "01", "300", "18446744073709551616", "18446744073709551617"}
	identifiers := append(strings.Fields("a a rc rc RC alpha - 1a a1 a-b _"), "", strings.Repeat("long", 300))
	join := func(n int, pieces ...string) string {
		var parts []string
		for range n {
			parts = append(parts, awkward.Pick(s, pieces...))
		}
		return strings.Join(parts, ".")
	}
	random := func() string {
		version := "v" + join(awkward.Pick(s, 1, 2, 3, 3, 3, 3, 3, 3, 4), numbers...)
		for _, mark := range []string{"-", "+"} {
			if s.OneIn(2) {
				version += mark + join(1+s.IntN(3), append(identifiers, numbers...)...)
			}
		}
		return version
	}
	coder := valueCoder(t, "1v", DefaultPlacement, KeepAll)
	for range 50_000 {
		checkSemver(t, coder, random(), random())
	}
}

func FuzzSemver(f *testing.F) {
	f.Add("1.2.3-rc.1+b", "1.2.3-rc.a")
	f.Add("1.2", "1.2.0")
	f.Fuzz(func(t *testing.T, a, b string) {
		checkSemver(t, valueCoder(t, "1v", DefaultPlacement, KeepAll), "v"+a, "v"+b)
	})
}
