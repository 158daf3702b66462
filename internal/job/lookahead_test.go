package job

import (
	"bytes"
	"io"
	"strings"
	"testing"
)

// A slowPipe returns one of its parts for each read. A job takes such a short read to mean that the
// writer has nothing more to say for now.
type slowPipe []string

func (p *slowPipe) Read(dst []byte) (int, error) {
	if len(*p) == 0 {
		return 0, io.EOF
	}
	n := copy(dst, (*p)[0])
	(*p)[0] = (*p)[0][n:]
	if (*p)[0] == "" {
		*p = (*p)[1:]
	}
	return n, nil
}

func TestRowsThatArriveLateNeverChangeTheOrderSilently(t *testing.T) {
	for _, c := range []struct{ name, key, first, late, other, message string }{
		{"a decimal comma in the key", "v:n", "v\n1.500\n", "2,5\n", "v\n2\n7\n", "--decimal-mark"},
		{"a decimal comma in another column", "v:n", "v\tw\n1.500\t1\n", "1.600\t2,5\n", "v\tw\n2\t1\n7\t1\n", "--decimal-mark"},
		{"a header that is not one name short", "v", "v\tw\na\tz\t1\n", "b\ty\n", "v\tw\nc\tx\t2\n", "which cells belong"},
		{"a late row shows a column of labels to be none", "v", "   v  w\na  z  1\n", "   y  2\n", "   v  w\nc  x  2\n", "which cells belong"},
		{"an aligned table whose late rows agree", "w", "v    w\na b  1\n", "     2\n", "v    w\nc    3\n", ""},
		{"rows that agree", "v:n", "v\tw\n1.500\t1\n", "1.600\t2.5\n", "v\tw\n2\t1\n7\t1\n", ""},
	} {
		run := func(merging bool, parts ...string) (output, messages string) {
			options := Options{Header: 1, Keys: []Key{Column(c.key)}, Warn: func(err error) { messages += err.Error() }}
			pipe := slowPipe(parts)
			var got bytes.Buffer
			work := Sort
			if merging {
				work = Merge
			}
			if _, err := work(t.Context(), &got, []io.Reader{&pipe, strings.NewReader(c.other)}, options); err != nil {
				messages += err.Error()
			}
			return got.String(), messages
		}

		want, wantMessages := run(false, c.first+c.late)
		if got, messages := run(false, c.first, c.late); got != want || messages != wantMessages {
			t.Errorf("%s: a sort gave %q with messages %q, and from one read %q with %q", c.name, got, messages, want, wantMessages)
		}
		_, messages := run(true, c.first, c.late)
		if !strings.Contains(messages, c.message) || c.message == "" && messages != "" {
			t.Errorf("%s: a merge gave the messages %q, want %q", c.name, messages, c.message)
		}
	}
}
