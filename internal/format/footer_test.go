package format_test

import (
	"bytes"
	"cmp"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
)

var lineRecords = format.RecordBounds{LineEnd: "\n", Size: func(text []byte, _ bool) (int, bool) {
	end := bytes.IndexByte(text, '\n')
	return end + 1, end == 0
}}

func TestFootersAreCutOff(t *testing.T) {
	const manyLines = 50_000 // more than are held in memory
	many := strings.Repeat("a line\n", manyLines)
	last := func(n int) format.Footer { return format.Footer{Records: n} }
	for name, c := range map[string]struct {
		footer             format.Footer
		excerpt            format.Excerpt
		text, data, bottom string
		err                error
	}{
		"the last":             {footer: last(1), text: "a\nb\nc", data: "a\nb\n", bottom: "c\n"},
		"blanks do not count":  {footer: last(1), text: "a\n\nb\n\n\n", data: "a\n\n", bottom: "b\n\n\n"},
		"more than there are":  {footer: last(5), text: "a\nb\n", bottom: "a\nb\n"},
		"too many to hold":     {footer: last(manyLines), text: "a\nb\n" + many, data: "a\nb\n", bottom: many},
		"by prefix":            {footer: format.Footer{Prefix: "#"}, text: "a\n# b\nc\n", data: "a\n", bottom: "# b\nc\n"},
		"above the prefix":     {footer: format.Footer{Records: 1, Prefix: "#"}, text: "a\nb\n# c\n", data: "a\n", bottom: "b\n# c\n"},
		"in a later excerpt":   {footer: last(1), excerpt: format.Excerpt{EndsMidInput: true}, text: "a\nb\n", data: "a\nb\n"},
		"cut within":           {footer: format.Footer{Prefix: "#"}, excerpt: format.Excerpt{EndsMidInput: true}, text: "# a\n", err: format.ErrEndsInFooter},
		"all of the last part": {footer: last(2), excerpt: format.Excerpt{StartsMidInput: true}, text: "a\nb\n", err: format.ErrStartsInFooter},
	} {
		var j formattest.Job
		in := j.Input("a", c.text)
		in.Excerpt = c.excerpt
		in.RemoveFooter(c.footer, lineRecords)
		data, err := formattest.Read(in)
		var bottom strings.Builder
		err = cmp.Or(err, j.Frame.WriteFooters(&bottom))
		if string(data) != c.data || bottom.String() != c.bottom || err != c.err {
			t.Errorf("%s: %.40q above %.40q, and %v", name, data, bottom.String(), err)
		}
	}
}
