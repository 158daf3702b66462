package format

import "cmp"

// A cluster cuts a large input into excerpts, which are read in parallel. The first excerpt is
// opened like any input. For a later one, the whole input is opened first, so that the layers see
// its header and its dialect, and then the layers resume with the excerpt.
//
// Each cut rests on three guesses: that a record starts at the cut, that all of the footer lies
// below the cut, and that nothing more can be inferred from the text above the cut than is already
// known. If one of the first two is wrong, reading the excerpt fails with a SplitError. So that the
// cluster can check the third, each excerpt reports what it has inferred.

// An Excerpt describes which part of a whole input an Input covers. It is zero for a whole input.
type Excerpt struct {
	StartsMidInput bool // the excerpt starts after the start of the whole input
	EndsMidInput   bool // the excerpt ends before the end of the whole input
	Inferred       Inferred
}

// Inferred holds the properties that any line of an input may determine for all the lines below it.
// Each field is zero until a line has determined it.
type Inferred struct {
	DecimalMark byte
	Encoding    string // stays empty if the encoding was known from the start
}

// Join combines what was inferred from some text with what was inferred from the text below it.
// Where both have a value, the value in s wins.
func (s Inferred) Join(below Inferred) Inferred {
	return Inferred{cmp.Or(s.DecimalMark, below.DecimalMark), cmp.Or(s.Encoding, below.Encoding)}
}

// Agrees reports whether s and other have the same value for every field that is set in both.
func (s Inferred) Agrees(other Inferred) bool { return s.Join(other) == other.Join(s) }

// A SplitError is the error of an excerpt that has been cut in the wrong place.
type SplitError string

// These are the ways in which a cut can be wrong.
const (
	ErrEndsInRecord   SplitError = "the excerpt ends within a record"
	ErrEndsInFooter   SplitError = "the excerpt ends within the footer"
	ErrStartsInFooter SplitError = "the footer starts above the excerpt"
)

func (e SplitError) Error() string { return string(e) }

// A Divider finds where an input may be cut.
type Divider struct {
	// FindRecord returns the offset at which a record probably starts in some text from the middle
	// of the input, or 0 if it cannot tell. It is nil for an input that must not be cut.
	FindRecord func(text []byte) int

	Unit   int                     // the size of a code unit if that is more than a byte, as in UTF-16
	Narrow func(raw []byte) []byte // if Unit is set, maps each code unit to one byte, preserving ASCII
}

// OnResume registers the function with which a layer that has opened in will open a later excerpt
// of the same input.
func (in *Input) OnResume(resume func(excerpt *Input) error) {
	in.resumers = append(in.resumers, resume)
}

// Resume makes the layers that have opened whole continue with in, which is a later excerpt of it.
// Line numbers count from the start of the excerpt.
func (in *Input) Resume(whole *Input) error {
	in.Header, in.LineEnd = whole.Header, whole.LineEnd
	in.Header.Lines = 0
	for _, resume := range whole.resumers {
		if err := resume(in); err != nil {
			return err
		}
	}
	return nil
}
