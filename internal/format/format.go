// Package format says what a record is, and holds what all formats share.
//
// The engine knows only lines of bytes. An input reaches it down a chain of
// layers, each a reader over the one before, and the output goes back up:
//
//	file ─► decompress ─► decode ─► line ends ─► header, records ─► engine
//	file ◄─  compress  ◄─ encode ◄─ line ends ◄─ header, records ◄─┘
//
// The last layer is the driver.Format. One layer serves all inputs of a job, and what
// they take off an input, such as its header, waits in the job's Frame.
package format

import (
	"cmp"
	"io"
	"slices"
	"time"
)

// An Input is one input on its way down the chain.
type Input struct {
	io.Reader // each layer replaces it

	Name           string // for messages
	Label          string // for output: the name that the user knows it by
	Frame          *Frame
	Warn           func(error)          // adds the input's name
	WarnUnprefixed func(error)          // likewise, for a warning that names its place itself
	Waiting        func() bool          // reports whether a read would now wait for the input's writer
	NewSpool       func() io.ReadWriter // takes any amount of text, and then gives it back
	LongRecordSize func() int64         // the size beyond which a QuoteProbe is needed
	Workers        int                  // how many may share the work on it
	Modified       time.Time            // zero unless it is a regular file

	// AmbiguousDates returns an error while no date has shown whether the day or the month comes
	// first. It is nil if the job has no such question. ScanLaterInputs searches the job's later
	// inputs for a date that shows it, and returns an error if there is none.
	AmbiguousDates, ScanLaterInputs func() error

	// Reread reads the input again from its start, through the layers before the Format, and without
	// disturbing this reader. It is nil for an input that can be read only once.
	Reread Rereader
	// Peers returns the same for each input of the job, on whichever machine that is sorted.
	Peers func() []Rereader

	Excerpt // whose Shown the layers bring up to date, at the latest when it is closed

	// What the layers have found.
	Compression      string // the name of its format, or empty
	DecompressedSize int64  // how many bytes have been decompressed so far
	Header           Header // what was taken off its top
	Memory           int64  // what they need for it, which they add to
	Divider          Divider

	closers   []func() error
	resumers  []func(*Input) error
	blankRows *io.ReadWriter // see Frame.blanks
	converter *converter     // nil until Convert
	parsedAll bool
	deferred  Parser // see DeferValidation
}

// A Rereader is the type of Input.Reread. The caller must close the Input.
type Rereader func() (*Input, error)

// A Layer is one step of the chain. Inputs are opened one at a time, and may
// then be read concurrently.
type Layer interface {
	Open(in *Input) error
}

// A Restorer is a Layer that has something to undo on output.
type Restorer interface {
	// Restore appends to dst the former shape of text, which is whole lines for
	// a Format and whole characters for other layers. It is safe for concurrent use.
	Restore(dst, text []byte) []byte
}

// A KeyedFormat is a Format whose lines are keyed lines.
type KeyedFormat interface {
	// KeyedLines returns the KeyedLines that restores the format's records. It returns nil if the format's
	// Restore does more than that.
	KeyedLines() *KeyedLines
}

// An Idler is a Restorer that may have nothing to undo, which spares the output a copy.
type Idler interface {
	// Idle reports whether Restore would leave any text that has been read so far as it is.
	Idle() bool
}

// OnClose has Close call closer, before those that were added earlier.
func (in *Input) OnClose(closer func() error) { in.closers = append(in.closers, closer) }

// Close frees what the layers hold. It may be called more than once.
func (in *Input) Close() (err error) {
	for _, closer := range slices.Backward(in.closers) {
		err = cmp.Or(err, closer())
	}
	in.closers = nil
	return err
}
