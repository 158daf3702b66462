package records

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/order/pattern"
)

func splitters(t testing.TB) map[string]Splitter {
	start, err := pattern.Compile(`^>\w*$`)
	if err != nil {
		t.Fatal(err)
	}
	return map[string]Splitter{"lines": Fixed{Lines: 2, Delimiter: '\n'}, "start": StartingAt{start}, "paragraphs": Paragraphs{}}
}

func textsOf(s Splitter, text []byte) (texts []string) {
	for r := range All(s, text) {
		if len(r.Text) > 0 {
			texts = append(texts, string(r.Text))
		}
	}
	return texts
}

func TestRecords(t *testing.T) {
	for _, c := range []struct {
		splitter, text string
		want           []string
	}{
		{"lines", "a\nb\n\n\nc\n", []string{"a\nb\n", "\n\n", "c\n"}},
		{"start", ">a\n1\n\n>b\r\n >c\n>d\n", []string{">a\n1\n\n", ">b\r\n >c\n", ">d\n"}},
		{"paragraphs", "\n\na\n b\n \t\r\n\nc\r\n\r\n", []string{"a\n b\n", "c\r\n"}},
	} {
		if got := textsOf(splitters(t)[c.splitter], []byte(c.text)); !slices.Equal(got, c.want) {
			t.Errorf("%s of %q: got %q, want %q", c.splitter, c.text, got, c.want)
		}
	}
}

func FuzzRecordsDoNotDependOnHowTheTextArrives(f *testing.F) {
	f.Add([]byte(">a\n1\n\n\n>b\r\n\r\n2\n>\n \n3"), 9)
	f.Add([]byte("\n\na\nb\nc\n"), 1)
	f.Fuzz(func(t *testing.T, text []byte, arrived int) {
		text = append(text, '\n')
		head := text[:uint(arrived)%uint(len(text))]
		for name, s := range splitters(t) {
			size, lines := 0, 0
			for r := range All(s, text) {
				size, lines = size+r.Size, lines+r.Lines
			}
			if size != len(text) || lines != bytes.Count(text, []byte{'\n'}) {
				t.Errorf("%s: the records have %d bytes and %d lines", name, size, lines)
			}

			cut := s.LastStart(head)
			if got, want := append(textsOf(s, text[:cut]), textsOf(s, text[cut:])...), textsOf(s, text); !slices.Equal(got, want) {
				t.Errorf("%s: a cut at %d gives %q, want %q", name, cut, got, want)
			}

			got, complete := s.Scan(head, Record{})
			if !complete {
				got, _ = s.Scan(text, got)
			}
			if want, _ := s.Scan(text, Record{}); !bytes.Equal(got.Text, want.Text) || got.Size != want.Size || got.Lines != want.Lines {
				t.Errorf("%s: in two steps got %+v, want %+v", name, got, want)
			}
		}
	})
}

func TestTheStartOfAReadIsGuessedEvenIfQualitiesLookLikeNames(t *testing.T) {
	const read = "@name\nACGT\n+\n@+II\n"
	text := strings.Repeat(read+"@other\nTT\n+\n+@\n", 10)
	lines := bytes.Split([]byte(strings.TrimSuffix(text, "\n")), []byte{'\n'})
	s := newSignature(lines, 4)
	for from := range len(read) {
		if start := from + s.guessStart([]byte(text[from:])); start != len(read) {
			t.Errorf("from byte %d: the guess is byte %d", from, start)
		}
	}
	if s := newSignature(bytes.Fields([]byte("x1 x2 x3 x4 x5 x6 x7 x8")), 2); s != nil {
		t.Errorf("lines that all start alike have the signature %v", s)
	}
}
