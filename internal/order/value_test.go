package order

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// valueCoder returns a Coder for one key, without a last resort.
func valueCoder(t testing.TB, key string, missing Placement, groups GroupPolicy) *Coder {
	k, err := ParseKey(key)
	if err != nil {
		t.Fatal(err)
	}
	parser, _ := times.NewParser("", "")
	list := NewValueList([]string{"low", "NA", "high ", "low"}, locale.Default())
	o, err := New(Spec{Keys: []Key{k}, Stable: true, Missing: missing, Groups: groups, Times: parser, List: list})
	if err != nil {
		t.Fatal(err)
	}
	return NewCoder(o)
}

func TestValuesAndWhereMissingOnesGo(t *testing.T) {
	for _, c := range []struct {
		key     string
		missing Placement
		lines   string // in ascending order, separated by < or =
	}{
		{"1t", DefaultPlacement, "0001-01-01T00:00:00+14:00<2024-05-01T10:30:00+02:00=1 May 2024 8:30 AM<2024-05-01T08:30:00.000000001Z<9999-12-31<=soon=NA"},
		{"1tr", DefaultPlacement, "2025-01-01<2024-01-01<=soon"},
		{"1tr", First, "=soon<2025-01-01<2024-01-01"},
		{"1a", DefaultPlacement, "9.0.0.1=009.0.0.001<9.0.0.1/8<9.0.0.1/24<9.0.0.1:80<9.0.0.1:443<10.0.0.0= 10.0.0.0 x<::<::1<[::1]:80<::1%eth0<::ffff:1.2.3.4<" +
			"1.2.3=1.2.3.4.5=1.2.3.256=1.2.3.4/33=1.2.3.4:65536=::::=[::1=host"},
		{"1a", DefaultPlacement, "9.0.0.1=9.0.0.1 - - x=9.0.0.1-x<9.0.0.1-9.0.0.9=9.0.0.1 - 9.0.0.9=9.0.0.1-9<9.0.0.1-10<9.0.0.1/8<::1<::1-::9<::1-::10"},
		{"1D", DefaultPlacement, "-600y<-1d<-1.5ns<-1ns<0=-0s<0.25ns<239ns<240ns<250ms=250ms, x<5m=5:00 x<30d<1 month<31d<365d<1y<366d<600y<=45=5M=0,5h=1h30=5m.3=1:2:3:4"},
		{"1Df", DefaultPlacement, "5m<1H<5M"},
		{"1l", DefaultPlacement, "low= low<NA<high<HIGH<a<b<=-=null"},
		{"1lr", DefaultPlacement, "high<low<b<a<"},
		{"1lf", First, "<a=A<Low=low<HIGH"},
		{"1n", DefaultPlacement, "-1<=x=0<1"},
		{"1nr", Last, "1<0<-1<=x=-"},
		{"1g", First, "=x<nan<-inf<0"},
		{"1M", Last, "jan<dec<=x"},
		{"1r", First, "<b<a"},
		{"1", Last, "a<b<"},
	} {
		expectOrder(t, valueCoder(t, c.key, c.missing, KeepAll), c.lines)
	}
}

func TestUnparsedValuesAreNotDuplicates(t *testing.T) {
	for _, c := range []struct {
		key     string
		missing Placement
		lines   string
	}{
		{"1t", DefaultPlacement, "2024-05-01=1 May 2024<<NA<soon= soon<sooner"},
		{"1tr", First, "soon<NA<<2025-01-01"},
		{"1a", DefaultPlacement, "9.0.0.1=9.0.0.1 up=9.0.0.1: up<9.0.0.1.example<9.0.0.1:http=9.0.0.1:http up<a<b"},
		{"1l", DefaultPlacement, "low<a<<-<null"},
		{"1n", Last, "0<1<<x<y"},
		{"1M", Last, "jan<x<y"},
		{"1n", DefaultPlacement, "=x=y=0<1"}, // as GNU sort has it
	} {
		expectOrder(t, valueCoder(t, c.key, c.missing, KeepFirst), c.lines)
	}
}

// expectOrder checks that coder orders the texts in lines as the < and =
// between them say.
func expectOrder(t *testing.T, coder *Coder, lines string) {
	t.Helper()
	groups := strings.Split(lines, "<")
	for i, lower := range groups {
		for j, upper := range groups {
			for a := range strings.SplitSeq(lower, "=") {
				for b := range strings.SplitSeq(upper, "=") {
					byKeys := bytes.Compare(coder.AppendKey(nil, []byte(a), 0, MaxKey), coder.AppendKey(nil, []byte(b), 0, MaxKey))
					if want := cmp.Compare(i, j); byKeys != want || cmp.Compare(coder.Compare([]byte(a), []byte(b)), 0) != want {
						t.Errorf("in %s: %q and %q are not in the order %d", lines, a, b, want)
					}
				}
			}
		}
	}
}

func TestAddressesAgreeWithNetip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	random := func() netip.AddrPort {
		var b [16]byte
		for range rng.IntN(4) {
			b[rng.IntN(len(b))] = byte(rng.IntN(256))
		}
		ip := netip.AddrFrom16(b)
		if rng.IntN(2) == 0 {
			ip = netip.AddrFrom4([4]byte(b[:]))
		}
		return netip.AddrPortFrom(ip, uint16(rng.IntN(1<<rng.IntN(17))))
	}
	coder := valueCoder(t, "1a", DefaultPlacement, KeepAll)
	for range 20_000 {
		a, b := random(), random()
		if coder.Compare(fmt.Append(nil, a), fmt.Append(nil, b)) != a.Compare(b) ||
			coder.Compare([]byte(a.Addr().StringExpanded()), fmt.Append(nil, b.Addr())) != a.Addr().Compare(b.Addr()) {
			t.Fatalf("%v and %v", a, b)
		}
	}
}

func TestIPv6AddressesEndBeforePortsAndPunctuation(t *testing.T) {
	// A | marks where the address and any port end.
	for marked, want := range map[string]string{
		":::22|": "[::]:22", "::|:*": "[::]:0", "::|:domain": "[::]:0", "::1:631|": "[::1:631]:0", "::1:54321|": "[::1]:54321",
		"::ffff:192.0.2.1:80|": "[::ffff:192.0.2.1]:80", "1:2:3:4:5:6:7:8:9|": "[1:2:3:4:5:6:7:8]:9", "fe80::1%eth0:123|": "[fe80::1]:123",
		"2001:db8::2|: refused": "[2001:db8::2]:0", "2001:db8::|: refused": "[2001:db8::]:0", "2001:db8::2|.": "[2001:db8::2]:0",
		"|12:30:45": "", "|::1::2": "", "|:::99999": "", "|::1.5": "", "|00:1a:2b:3c:4d:5e": "",
	} {
		read, rest, _ := strings.Cut(marked, "|")
		a, ok := parseAddress([]byte(read + rest))
		if got := netip.AddrPortFrom(a.ip, uint16(a.number)); a.length != len(read) || ok && got.String() != want {
			t.Errorf("%q is %v in %d bytes, want %s", marked, got, a.length, want)
		}
	}
}

func FuzzAddress(f *testing.F) {
	for _, text := range []string{"1.2.3.4", "1.2.3.4/8", "[::1]:80", "fe80::1%eth0", "::ffff:1.2.3.4"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := parseAddress([]byte(text))
		want, err := netip.ParseAddr(text)
		if got.length > len(text) || err == nil && want.Zone() == "" && (!ok || got.ip != want || got.length != len(text)) {
			t.Errorf("got %+v, %v; want %v", got, ok, want)
		}
	})
}
