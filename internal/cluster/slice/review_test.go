package slice

import (
	"fmt"
	"testing"

	"github.com/smoothsort/smoothsort/internal/format"
)

// twoInputs returns five slices of 100 bytes, from two inputs of 350 and 150 bytes.
func twoInputs() []Slice {
	piece := func(input int, start, end int64) Piece {
		return Piece{Input: input, From: Cut{Offset: start}, To: Cut{Offset: end}}
	}
	return []Slice{
		{[]Piece{piece(0, 0, 100)}, 100}, {[]Piece{piece(0, 100, 200)}, 100}, {[]Piece{piece(0, 200, 300)}, 100},
		{[]Piece{piece(0, 300, 350), piece(1, 0, 50)}, 100}, {[]Piece{piece(1, 50, 150)}, 100},
	}
}

// summary lists each slice's weight, followed by its first piece's inferred decimal mark, if any.
func summary(all []Slice) (text string) {
	for _, s := range all {
		text += fmt.Sprint(" ", s.Weight)
		if s.startsAtCut() && s.Pieces[0].Inferred.DecimalMark != 0 {
			text += string(s.Pieces[0].Inferred.DecimalMark)
		}
	}
	return text[1:]
}

func TestFixCuts(t *testing.T) {
	const untouched = "100 100 100 100 100"
	splitError := func(m format.SplitError) Outcome { return Outcome{Failed: true, SplitError: m} }
	infers := func(mark byte) Outcome {
		return Outcome{First: format.Inferred{DecimalMark: mark}, Last: format.Inferred{DecimalMark: mark}}
	}
	for name, c := range map[string]struct {
		outcomes    [5]Outcome
		stopCutting bool
		want        string
	}{
		"all is well":             {[5]Outcome{1: infers(','), 3: {First: infers(',').First}, 4: infers('.')}, false, untouched},
		"a real failure":          {[5]Outcome{1: {Failed: true}}, true, untouched},
		"within a record":         {[5]Outcome{1: splitError(format.ErrEndsInRecord), 2: {Failed: true}}, false, "100 200 0 100 100"},
		"give up":                 {[5]Outcome{1: splitError(format.ErrEndsInRecord)}, true, "350 0 0 50 100"},
		"within the footer":       {[5]Outcome{1: splitError(format.ErrEndsInFooter)}, false, "100 250 0 50 100"},
		"all footer":              {[5]Outcome{3: splitError(format.ErrStartsInFooter)}, false, "100 100 150 50 100"},
		"another mark":            {[5]Outcome{0: infers(','), 2: infers('.'), 3: {Failed: true}}, false, "100 100 100, 100, 100"},
		"a mark from a bad start": {[5]Outcome{0: splitError(format.ErrEndsInRecord), 1: infers(','), 2: infers('.')}, false, "200 0 100 100 100"},
	} {
		all := twoInputs()
		if changed := FixCuts(all, c.outcomes[:], c.stopCutting); summary(all) != c.want || changed != (c.want != untouched) {
			t.Errorf("%s: got %q, %t; want %q", name, summary(all), changed, c.want)
		}
	}
}
