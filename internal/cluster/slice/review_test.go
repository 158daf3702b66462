package slice

import (
	"fmt"
	"testing"

	"github.com/smoothsort/smoothsort/internal/format"
)

// twoInputs returns slices of 100 bytes each, of inputs that have 350 and 150.
func twoInputs() []Slice {
	piece := func(input int, start, end int64) Piece {
		return Piece{Input: input, From: Cut{Offset: start}, To: Cut{Offset: end}}
	}
	return []Slice{
		{[]Piece{piece(0, 0, 100)}, 100}, {[]Piece{piece(0, 100, 200)}, 100}, {[]Piece{piece(0, 200, 300)}, 100},
		{[]Piece{piece(0, 300, 350), piece(1, 0, 50)}, 100}, {[]Piece{piece(1, 50, 150)}, 100},
	}
}

// summary gives each slice's weight, and any decimal mark that it has been told.
func summary(all []Slice) (text string) {
	for _, s := range all {
		text += fmt.Sprint(" ", s.Weight)
		if s.continues() && s.Pieces[0].Shown.DecimalMark != 0 {
			text += string(s.Pieces[0].Shown.DecimalMark)
		}
	}
	return text[1:]
}

func TestReview(t *testing.T) {
	const untouched = "100 100 100 100 100"
	misfit := func(m format.Misfit) Outcome { return Outcome{Failed: true, Misfit: m} }
	shows := func(mark byte) Outcome {
		return Outcome{First: format.Shown{DecimalMark: mark}, Last: format.Shown{DecimalMark: mark}}
	}
	for name, c := range map[string]struct {
		outcomes  [5]Outcome
		impatient bool
		want      string
	}{
		"all is well":             {[5]Outcome{1: shows(','), 3: {First: shows(',').First}, 4: shows('.')}, false, untouched},
		"a real failure":          {[5]Outcome{1: {Failed: true}}, true, untouched},
		"within a record":         {[5]Outcome{1: misfit(format.EndsInRecord), 2: {Failed: true}}, false, "100 200 0 100 100"},
		"impatient":               {[5]Outcome{1: misfit(format.EndsInRecord)}, true, "350 0 0 50 100"},
		"within the footer":       {[5]Outcome{1: misfit(format.EndsInFooter)}, false, "100 250 0 50 100"},
		"all footer":              {[5]Outcome{3: misfit(format.HasNoData)}, false, "100 100 150 50 100"},
		"another mark":            {[5]Outcome{0: shows(','), 2: shows('.'), 3: {Failed: true}}, false, "100 100 100, 100, 100"},
		"a mark from a bad start": {[5]Outcome{0: misfit(format.EndsInRecord), 1: shows(','), 2: shows('.')}, false, "200 0 100 100 100"},
	} {
		all := twoInputs()
		if mended := Review(all, c.outcomes[:], c.impatient); summary(all) != c.want || mended != (c.want != untouched) {
			t.Errorf("%s: got %q, %t; want %q", name, summary(all), mended, c.want)
		}
	}
}
