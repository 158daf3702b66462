package job

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// outcome returns everything that a user would see of a sort: its error, warnings and output.
func outcome(t *testing.T, src io.Reader, options Options) string {
	var out bytes.Buffer
	var messages []error
	options.Warn = func(err error) { messages = append(messages, err) }
	_, err := Sort(t.Context(), &out, []io.Reader{src}, options)
	return fmt.Sprintf("%v, %v\n%s", err, messages, &out)
}

// A namedReader is a stream with the name of a file.
type namedReader struct {
	io.Reader
	name string
}

func (r namedReader) Name() string { return r.name }

// Workers read a large file by offset, and fall back to reading it as a stream where they must.
func TestLargeFileGivesTheSameResultAsAStream(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	rows := func(note string) string {
		var text strings.Builder
		for text.Len() < 600<<10 {
			fmt.Fprintf(&text, "%d,%s\n", rng.IntN(5000), note)
		}
		return text.String()
	}
	const header, note = "id,note\n", "some fifty bytes of text that stand for a remark"
	plain := rows(note)
	for name, c := range map[string]struct{ text, messages string }{
		"quoted lines":         {header + rows("\"like a row,\n7,\"\"of its own\"\"\n"+note+`"`), "<nil>, []"},
		"a mark, no last LF":   {"\uFEFF" + header + plain + "1,\xC0\xC1", "<nil>, []"},
		"UTF-8 from halfway":   {header + plain + rows("é"+note), "<nil>, []"},
		"a code page":          {header + plain + rows("\xE9"+note), "<nil>, []"},
		"a stray byte":         {header + rows("é"+note) + "1,\xE9\n" + plain, "a byte that is not UTF-8"},
		"a mixed start":        {header + plain + "1,é\n" + plain[:strings.IndexByte(plain, '\n')+1] + rows("\xE9"+note), "reading all of it as"},
		"a long record":        {header + plain + "1,\"" + strings.Repeat(note, 10_000) + "\"\n" + plain, "<nil>, []"},
		"a stray quote":        {header + plain + "1,\"open\n" + plain, "unclosed quote"},
		"no number":            {header + plain + "many,x\n" + plain, "is not a number"},
		"totals at the bottom": {header + plain + "Total,\n", "--footer"},
	} {
		options := Options{CSV: true, Keys: []Key{Column("id:n")}, Parallel: 1 + rng.IntN(4), Memory: 8 << 20}
		const skipped = "what the caller has read\n"
		file, err := os.Open(writeFile(t, []byte(skipped+c.text)))
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		if _, err := file.Seek(int64(len(skipped)), io.SeekStart); err != nil {
			t.Fatal(err)
		}
		got, want := outcome(t, file, options), outcome(t, namedReader{strings.NewReader(c.text), file.Name()}, options)
		messages, _, _ := strings.Cut(got, "\n")
		if got != want || !strings.Contains(messages, c.messages) {
			t.Errorf("%s: the file gives %.200q, and the stream %.200q; want %q in both", name, got, want, c.messages)
		}
	}
}
