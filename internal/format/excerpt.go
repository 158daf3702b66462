package format

import "cmp"

// A cluster cuts a large input into excerpts, which are read side by side. The first is opened as
// any input is. For a later one the input itself is opened, so that the layers see its header and
// its dialect, and then they resume with the excerpt.
//
// Each cut is a guess: that a record starts there, that the footer lies wholly below it, and that
// the text above it has shown no more than is known. An excerpt that refutes one of the first two
// fails with a Misfit, and for the third it tells what it has been Shown.

// An Excerpt says how an Input stands to the whole of which it is a part. It is zero for a whole input.
type Excerpt struct {
	StartsMidInput bool // it does not start with the whole
	EndsMidInput   bool // it does not end with it
	Inferred       Inferred
}

// Inferred is what any line of an input may settle for all below it. A field is zero until then.
type Inferred struct {
	DecimalMark byte
	Encoding    string // unless that was clear from the start
}

// Join returns what some text and the text below it show together, the first having the say.
func (s Inferred) Join(below Inferred) Inferred {
	return Inferred{cmp.Or(s.DecimalMark, below.DecimalMark), cmp.Or(s.Encoding, below.Encoding)}
}

// Agrees reports whether nothing is settled in two ways.
func (s Inferred) Agrees(other Inferred) bool { return s.Join(other) == other.Join(s) }

// A SplitError is the error of an excerpt that has been cut in the wrong place.
type SplitError string

// The misfits.
const (
	ErrEndsInRecord SplitError = "the excerpt ends within a record"
	ErrEndsInFooter SplitError = "the excerpt ends within the footer"
	ErrHasNoData    SplitError = "the footer starts above the excerpt"
)

func (e SplitError) Error() string { return string(e) }

// A Divider finds where an input may be cut.
type Divider struct {
	// FindRecord returns where a record probably starts in some text from the middle of the
	// input, or 0 if it has no guess. It is nil for an input that must stay whole.
	FindRecord func(text []byte) int

	Unit   int                     // the size of a code unit, if that is more than a byte
	Narrow func(raw []byte) []byte // then, a byte for each, which is itself for ASCII
}

// OnResume says what a layer that has opened an input is to do with a later excerpt of it.
func (in *Input) OnResume(resume func(excerpt *Input) error) {
	in.resumers = append(in.resumers, resume)
}

// Resume has the layers that have opened whole go on with in. No lines are counted above it.
func (in *Input) Resume(whole *Input) error {
	in.Header = whole.Header
	in.Header.Lines = 0
	for _, resume := range whole.resumers {
		if err := resume(in); err != nil {
			return err
		}
	}
	return nil
}
