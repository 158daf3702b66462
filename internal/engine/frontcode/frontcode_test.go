package frontcode

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// withSlack returns a copy of b with exactly mem.Slack bytes of spare capacity, filled with delimiters.
func withSlack(b []byte) []byte {
	return slices.Clip(slices.Concat(b, bytes.Repeat([]byte{'\n'}, mem.Slack)))[:len(b)]
}

// outlineOf computes the Outline that Decode should return for text.
func outlineOf(text []byte, delimiter byte) (outline Outline) {
	var above []byte
	stop := 0
	for line := range bytes.SplitSeq(text[:len(text)-1], []byte{delimiter}) {
		if stop == 0 || !bytes.Equal(line, above) {
			shared := 0
			for shared < min(len(line), len(above)) && line[shared] == above[shared] {
				shared++
			}
			outline = append(outline, Line{Size: uint16(len(line)), Shared: uint16(shared)})
		}
		above = line
		stop += len(line) + 1
		outline[len(outline)-1].Stop = uint32(stop)
	}
	return outline
}

// roundTrip returns the size of the coded text, or 0 if the Encoder declined.
func roundTrip(t *testing.T, e *Encoder, text []byte, delimiter byte) (size int) {
	t.Helper()
	coded, shrunk := e.Append([]byte("kept"), withSlack(text), delimiter)
	coded, kept := bytes.CutPrefix(coded, []byte("kept"))
	if !kept || len(coded) >= len(text) || shrunk != (len(coded) > 0) {
		t.Fatalf("%.200q became %.200q, %v", text, coded, shrunk)
	}
	if !shrunk {
		return 0
	}
	got := withSlack(make([]byte, len(text)))
	outline, ok := Decode(got, withSlack(coded), nil)
	if !ok || !bytes.Equal(got, text) || !slices.Equal(outline, outlineOf(text, delimiter)) {
		t.Fatalf("%.200q came back as %.200q, %v, with the outline %.20v", text, got, ok, outline)
	}
	return len(coded)
}

// compressiblePrefix shrinks enough that the Encoder also accepts a few lines after it that do not shrink.
var compressiblePrefix = strings.Repeat(strings.Repeat("#", 99)+"\n", 3)

const codedPrefixSize = 99 + 2*recordSize + trailerSize

func TestSizes(t *testing.T) {
	x := func(n int) string { return strings.Repeat("x", n) }
	for name, c := range map[string]struct {
		text string
		size int
	}{
		"an empty line":           {"\n", 2},
		"empty lines":             {"\n\n\n", 2 + 2},
		"a shared prefix":         {"alder\nalmond\n", 5 + 4 + 2*2},
		"a prefix of the above":   {"elms\nelm\n", 4 + 2*2},
		"copies":                  {"oak\noak\noak\noaks\n", 3 + 1 + 3*2},
		"the longest short tail":  {x(255) + "\n", 255 + 2},
		"a long tail":             {x(256) + "\n", 256 + 6},
		"the longest short share": {x(254) + "\n" + x(255) + "\n", 255 + 2*2},
		"a long share":            {x(255) + "\n" + x(256) + "\n", 256 + 2 + 6},
		"the longest line":        {x(60_000) + "\n", 60_000 + 6},
	} {
		if got := roundTrip(t, new(Encoder), []byte(compressiblePrefix+c.text), '\n') - codedPrefixSize; got != c.size {
			t.Errorf("%s: %d bytes, want %d", name, got, c.size)
		}
	}
	if got := roundTrip(t, new(Encoder), bytes.Repeat([]byte{0}, MaxText), 0); got == 0 || got > MaxText/30 {
		t.Errorf("nothing but copies took %d bytes", got)
	}
}

func TestLinesThatShareNothingAreDeclined(t *testing.T) {
	unlike := strings.Repeat("ash\nelm\n", 100)
	for _, text := range []string{"\n", "alder\n", unlike, unlike + compressiblePrefix + compressiblePrefix} {
		if size := roundTrip(t, new(Encoder), []byte(text), '\n'); size > 0 {
			t.Errorf("%.20q was coded", text)
		}
	}
}

func TestAwkwardLinesRoundTrip(t *testing.T) {
	var e Encoder
	coded := 0
	for seed := range uint64(300) {
		s := awkward.New(seed)
		delimiter := awkward.Pick[byte](s, '\n', 0)
		text := s.Text(s.Vocabulary(), 1+s.IntN(2000), delimiter)
		if !s.OneIn(4) {
			lines := awkward.Lines(text, delimiter)
			slices.SortFunc(lines, bytes.Compare)
			text = append(bytes.Join(lines, []byte{delimiter}), delimiter)
		}
		if size := bytes.LastIndexByte(text[:min(len(text), MaxText)], delimiter) + 1; size > 0 {
			coded += min(roundTrip(t, &e, text[:size], delimiter), 1)
		}
	}
	if coded < 150 {
		t.Errorf("only %d texts were coded", coded)
	}
}

func TestMalformedCodeIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		tails, records string
		size           int
	}{
		"copies of no line":          {"", "\xff\x01", 1},
		"a first line that shares":   {"a", "\x01\x01", 3},
		"more shared than there is":  {"a", "\x00\x01\x02\x00", 5},
		"a tail that is missing":     {"a", "\x00\x02", 3},
		"a tail that is left over":   {"ab", "\x00\x01", 2},
		"a line beyond the text":     {"ab", "\x00\x02", 2},
		"copies beyond the text":     {"a", "\x00\x01\xff\x02", 5},
		"too little text":            {"a", "\x00\x01", 3},
		"half a record":              {"a", "\x00\x01\x00", 2},
		"a long record that is cut":  {"a", "\xff\x00\x00\x00", 2},
		"a long record that is huge": {"a", "\xff\x00\x00\x00\xff\xff", 2},
	} {
		coded := append([]byte(c.tails+c.records), byte(len(c.records)), 0, 0, 0, '\n')
		if _, ok := Decode(withSlack(make([]byte, c.size)), withSlack(coded), nil); ok {
			t.Errorf("%s: accepted", name)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, text := range []string{"\n\n", "ash\nashen\nashen\nelm\n", strings.Repeat(strings.Repeat("x", 300)+"\n", 2)} {
		coded, _ := new(Encoder).Append(nil, withSlack([]byte(compressiblePrefix+text)), '\n')
		f.Add(coded, uint16(len(compressiblePrefix+text)))
	}
	f.Fuzz(func(t *testing.T, data []byte, size uint16) {
		const guard = "beyond the slack"
		n := min(int(size), MaxText)
		buffer := append(make([]byte, n+mem.Slack), guard...)
		outline, ok := Decode(buffer[:n:n+mem.Slack], withSlack(data), nil)
		if !bytes.HasSuffix(buffer, []byte(guard)) {
			t.Error("it wrote too far")
		}
		if ok && n > 0 && int(outline[len(outline)-1].Stop) != n {
			t.Errorf("the outline of %d bytes is %v", n, outline)
		}
		if len(compressiblePrefix)+len(data) < MaxText {
			roundTrip(t, new(Encoder), []byte(compressiblePrefix+string(data)+"\n"), '\n')
		}
	})
}
