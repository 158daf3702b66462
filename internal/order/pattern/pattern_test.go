package pattern

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestFind(t *testing.T) {
	const none = "<none>"
	for _, c := range []struct{ expression, text, want string }{
		{`took=(\S+)`, "GET /a took=1.2s ok", "1.2s"},
		{`\d+`, "a 12 34", "12"},
		{`(\d+)ms`, "7 tries in 120ms", "120"},
		{`(\w+)=(\w+)`, "key=value", "key"},
		{`^Size: (.*)$`, "Installed-Size: 1\nSize: 75\nMore: 2", "75"},
		{`id=(\d*)`, "id=x", ""},
		{`id=(\d+)`, "id=x", none},
		{`(a)|b`, "b", none},
		{`(?i)größe=(\S+)`, "GRÖßE=grün x", "grün"},
		{`(\d+\.)+`, "v1.22.3", "22."},
		{`x(.)`, "x\xffy", "\xff"},
	} {
		p, err := Compile(c.expression)
		if err != nil {
			t.Fatal(err)
		}
		got := none
		if start, end, found := p.Find([]byte(c.text)); found {
			got = c.text[start:end]
		}
		if got != c.want {
			t.Errorf("/%s/ in %q: got %q, want %q", c.expression, c.text, got, c.want)
		}
	}
}

func TestAnErrorShowsTheProblem(t *testing.T) {
	for expression, want := range map[string]string{
		`(`:       "invalid pattern /(/: missing closing )",
		`\d+(?=x`: `invalid pattern /\d+(?=x/: invalid or unsupported Perl syntax: (?=`,
		``:        "the pattern is empty",
	} {
		if _, err := Compile(expression); err == nil || err.Error() != want {
			t.Errorf("/%s/: got %v, want %s", expression, err, want)
		}
	}
}

func TestUsualPatternsNeedNoGeneralMatcher(t *testing.T) {
	const line = `192.0.2.7 - zoë [02/May/2024:10:00:01 +0000] "GET /süß HTTP/1.1" 200 512 took=12.5ms`
	for _, expression := range []string{
		`took=(\S+)`, `([\d.]+)ms`, `(\S+)$`, `^\S+`, `\[([^]]+)\]`, `"(?:GET|POST) (\S+)`, `" \d{3} (\d+)`, `\btook=(\d+(?:\.\d+)?)`,
		`(?:\d+\.){3}\d+`, `(\d+(\.\d+)*)ms`,
	} {
		p, err := Compile(expression)
		if err != nil {
			t.Fatal(err)
		}
		m := matcher{text: []byte(line)}
		if p.program == nil || !m.search(p.program) || m.gaveUp {
			t.Errorf("/%s/ is left to package regexp", expression)
		}
	}
}

func TestBacktrackingIsLimited(t *testing.T) {
	p, err := Compile(strings.Repeat("a?", 60) + strings.Repeat("a", 60))
	if err != nil {
		t.Fatal(err)
	}
	// Without a limit, this would take 2^60 steps.
	if start, end, found := p.Find([]byte(strings.Repeat("a", 60))); start != 0 || end != 60 || !found {
		t.Errorf("got %d, %d, %v", start, end, found)
	}
}

func TestAGroupMayBeRepeatedAnyNumberOfTimes(t *testing.T) {
	p, err := Compile(`(?:(\d)-)+`)
	if err != nil {
		t.Fatal(err)
	}
	for _, times := range []int{maxDepth - 1, maxDepth, maxDepth + 1, 100 * maxDepth} {
		if start, _, found := p.Find([]byte(strings.Repeat("7-", times))); start != 2*times-2 || !found {
			t.Errorf("%d times: got %d, %v", times, start, found)
		}
	}
}

// checkAgainstRegexp fails the test unless p gives the same results with and without its program.
func checkAgainstRegexp(t *testing.T, p *Pattern, text []byte) {
	t.Helper()
	general := *p
	general.program = nil
	start, end, found := p.Find(text)
	wantStart, wantEnd, wantFound := general.Find(text)
	if start != wantStart || end != wantEnd || found != wantFound || p.Matches(text) != general.Matches(text) {
		t.Fatalf("/%s/ in %q: got %d, %d, %v; want %d, %d, %v", p, text, start, end, found, wantStart, wantEnd, wantFound)
	}
}

func randomExpression(r *rand.Rand, depth int) string {
	atoms := []string{"a", "b", "ab", "k", "=", " ", "é", `\n`, `\x{FFFD}`, ".", `\d`, `\S`, `\s`, `\w`, `[^a]`, `[aé]`, `\pL`, "(?s:.)", "(?i:k)", "(?i:ab)", "^", "$", `\A`, `\z`, `\b`, `\B`}
	repeats := []string{"", "", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{2,}", "{0,2}", "{1,2}?", "{0}"}
	var b strings.Builder
	for range 1 + r.IntN(3) {
		switch kind := r.IntN(8); {
		case depth == 0 || kind > 2:
			b.WriteString(atoms[r.IntN(len(atoms))] + repeats[r.IntN(len(repeats))])
		case kind == 0:
			b.WriteString("(?:" + randomExpression(r, depth-1) + "|" + randomExpression(r, depth-1) + ")" + repeats[r.IntN(len(repeats))])
		default:
			b.WriteString("(" + randomExpression(r, depth-1) + ")" + repeats[r.IntN(len(repeats))])
		}
	}
	return b.String()
}

func TestRandomPatternsMatchAsInPackageRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "a", "b", "B", "k", "1", "=", " ", "\n", "é", "\u212A", "\xA9", "\xC3", "\uFFFD"}
	const asciiPieces = 9
	for range 5000 {
		p, err := Compile(randomExpression(r, 2))
		if err != nil {
			t.Fatal(err)
		}
		for range 30 {
			choices := pieces[:asciiPieces+r.IntN(len(pieces)-asciiPieces+1)]
			var text []byte
			for range r.IntN(10) {
				text = append(text, choices[r.IntN(len(choices))]...)
			}
			checkAgainstRegexp(t, p, text)
		}
	}
}

func FuzzPattern(f *testing.F) {
	f.Add(`took=(\S+)`, []byte("a took=1s b"))
	f.Add(`^(?i:size): (.*?)\b$|(x)`, []byte("x\nSize: zoë"))
	f.Add(`([^ ]{2,3})\d*(?:a|bc)?`, []byte("\xffé12bc"))
	f.Fuzz(func(t *testing.T, expression string, text []byte) {
		if p, err := Compile(expression); err == nil {
			checkAgainstRegexp(t, p, text)
		}
	})
}
