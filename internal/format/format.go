// Package format holds what all input formats share: the chain of layers, looking ahead, parallel
// parsing in chunks, headers and footers, and named keys.
//
// The engine knows only lines of bytes. An input reaches it through a chain of layers, each of which
// reads from the one before, and the output passes through the same layers in reverse:
//
//	file ─► decompress ─► decode ─► line ends ─► header, records ─► engine
//	file ◄─  compress  ◄─ encode ◄─ line ends ◄─ header, records ◄─┘
//
// The last layer is the driver.Format. Each layer serves all the inputs of a job. Text that a layer
// removes from an input, such as its header, is kept in the job's Frame until the output is written.
package format

import (
	"cmp"
	"io"
	"slices"
	"time"

	"github.com/smoothsort/smoothsort/internal/engine/lineset"
)

// An Input is one input of a job, together with the state that the layers keep about it.
type Input struct {
	io.Reader // each layer replaces this with its own reader

	Name           string // for messages
	Label          string // for output: the name that the user knows it by
	Frame          *Frame
	Warn           func(error)          // gives a warning, prefixed with the input's name
	WarnUnprefixed func(error)          // gives a warning that already names its input
	SourceStalled  func() bool          // reports whether a read would now wait for the input's writer
	NewSpool       func() io.ReadWriter // returns temporary storage of any size, to write and then read back
	LongRecordSize func() int64         // the size beyond which a QuoteProbe is needed
	Workers        func() int           // returns how many workers may process the input
	Modified       time.Time            // zero unless the input is a regular file

	// Pruner, if not nil, drops some of the lines that a Parser yields. It may be set before the first
	// Read. Inputs that share a Pruner must be read one after another.
	Pruner *lineset.Pruner

	// DateOrderError returns an error for as long as there are ambiguous dates and no date has
	// shown whether the day or the month comes first. It is nil if the job's dates cannot be
	// ambiguous. ScanLaterInputs searches the job's later inputs for a date that shows the order,
	// and returns an error if there is none.
	DateOrderError, ScanLaterInputs func() error

	// Reread reads the input again from its start, through the layers before the Format, and without
	// disturbing this reader. It is nil for an input that can be read only once.
	Reread Rereader
	// Peers returns a Rereader for each input of the job, including the inputs that other machines
	// of a cluster sort.
	Peers func() []Rereader

	Excerpt // the layers update its Inferred field, at the latest when the input is closed

	// The layers set the following fields.
	Compression      string // the name of the compression format, or empty
	DecompressedSize int64  // how many bytes have been decompressed so far
	Header           Header // the text that was removed from the top of the input
	LineEnd          string // what to add if the last line of plain text has no line end
	Memory           int64  // the memory that the input needs, to which each layer adds its share
	Divider          Divider

	closers   []func() error
	resumers  []func(*Input) error
	blankRows *io.ReadWriter // this input's element of Frame.blankRows
	converter *converter     // nil until Convert
	parsedAll bool
	deferred  Parser // the parser that ValidateFrom will start, or nil
}

// A Rereader opens an input again from its start, as Input.Reread does. The caller must close the
// Input.
type Rereader func() (*Input, error)

// A Layer is one step of the chain. Inputs are opened one at a time, and may
// then be read concurrently.
type Layer interface {
	Open(in *Input) error
}

// A Restorer is a Layer whose change to the input must be undone on output.
type Restorer interface {
	// Restore appends text to dst in the form that it had before the layer changed it. text
	// consists of whole lines for a driver.Format, and of whole characters for other layers.
	// Restore is safe for concurrent use.
	Restore(dst, text []byte) []byte
}

// A KeyedFormat is a driver.Format that yields keyed lines (see package keyed).
type KeyedFormat interface {
	// KeyedLines returns the KeyedLines that restores the format's records. It returns nil if the
	// format's Restore does more than KeyedLines.Restore.
	KeyedLines() *KeyedLines
}

// A NoOpReporter is a Restorer that may have nothing to undo, in which case the output need not be
// copied through it.
type NoOpReporter interface {
	// IsNoOp reports whether Restore would leave all the text that has been read so far unchanged.
	IsNoOp() bool
}

// OnClose registers a function for Close to call. Close calls the functions in reverse order.
func (in *Input) OnClose(closer func() error) { in.closers = append(in.closers, closer) }

// Close frees what the layers hold. It may be called more than once.
func (in *Input) Close() (err error) {
	for _, closer := range slices.Backward(in.closers) {
		err = cmp.Or(err, closer())
	}
	in.closers = nil
	return err
}
