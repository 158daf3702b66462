package format_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
)

func cells(row string) [][]byte { return bytes.Split([]byte(row), []byte(",")) }

func TestTheFirstHeaderIsKept(t *testing.T) {
	header := func(row string) format.Header {
		return format.Header{Text: []byte(row + "\n"), Rows: [][][]byte{cells(strings.ReplaceAll(row, `"`, ""))}, Lines: 1}
	}
	for second, want := range map[string]struct{ warning, err string }{
		`id,name`:     {},
		`"id","name"`: {},
		`id,title`:    {warning: "b: the header differs from that of a"},
		`Name,id`:     {err: "b: line 1: the columns are those of a in another order"},
	} {
		var j formattest.Job
		err := errors.Join(j.Input("a", "").SetHeader(header("id,name")), j.Input("b", "").SetHeader(header(second)))
		if string(j.Frame.HeaderText()) != "id,name\n" || !formattest.MatchesMessage(j.Warnings, want.warning) || !formattest.MatchesMessage(formattest.ErrorText(err), want.err) {
			t.Errorf("%s: %q on top, with %q and %v", second, j.Frame.HeaderText(), j.Warnings, err)
		}
	}
}

// A characterWriter fails if a write does not consist of whole characters.
type characterWriter struct{ strings.Builder }

func (w *characterWriter) Write(p []byte) (int, error) {
	if !utf8.Valid(p) {
		return 0, errors.New("a character was cut")
	}
	return w.Builder.Write(p)
}

func TestAFooterIsWrittenInWholeCharacters(t *testing.T) {
	footer := strings.Repeat("語", 100_000)
	var frame format.Frame
	frame.Replace(nil, []io.Reader{strings.NewReader(footer)})
	var out characterWriter
	if err := frame.WriteFooters(&out); err != nil || out.String() != footer {
		t.Errorf("%v, or wrong text", err)
	}
}
