// Package driver defines what a format must provide, so that a job can use it without knowing which
// format it is. Each format's package has a Description, which states the format's properties and
// makes a Format from a Config.
package driver

import (
	"io"
	"time"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A Description is what a job needs to know about a format before it reads any input. The zero value
// of each property is that of plain lines.
type Description struct {
	Option string // the option that selects the format, such as "--csv"
	New    func(Config) (Format, error)

	OwnOptions []string // the options that have a meaning only in this format
	Conflicts  []Conflict

	Decoding Decoding
	Naming   Naming

	// Keyed means that the engine gets keyed lines (see package keyed) instead of the input's own lines.
	// The format then underlines the keys for --debug itself, or has a Conflict with that option.
	Keyed bool
	// DetectsLayout means that the format finds the header, the footer and the line ends itself, because
	// a record may have several lines. It expects a header unless the options say that there is none.
	DetectsLayout bool
	// OrdersByTime means that records are ordered by nothing but a time. The format finds that
	// time, and infers the order of day and month.
	OrdersByTime bool
	// GroupsByText means that, without --group-by, only records with the same text form a group,
	// although other records have equal keys too. The Format must be a TextGrouper.
	GroupsByText bool
	// HasOwnSyntax means that the format itself defines a record, so that no option such as --paragraphs
	// can, and that a record is no longer valid with a count in front of it.
	HasOwnSyntax bool
	// Indivisible means that a cluster cannot cut an input into excerpts.
	Indivisible bool
}

// A Conflict is a pair of options that cannot be used together.
type Conflict struct {
	Options string // as the error names them, such as "-z --csv"
	Unless  string // an option that makes the two compatible, or empty
	Hint    string // what to append to the error, from its semicolon on
}

// A Decoding says how inputs are read if no encoding is given.
type Decoding uint8

// The decodings.
const (
	NoDecoding     Decoding = iota // bytes stay as they are
	DetectEncoding                 // as with --encoding=auto
	AssumeUTF8                     // as with --encoding=utf-8
	DecodeIfBOM                    // bytes stay as they are, unless the input has a byte-order mark
)

// A Naming says what the name in --by=NAME refers to.
type Naming uint8

// The namings.
const (
	ColumnNames Naming = iota // a column in the header
	Paths                     // a member of each record, such as .user.age
	Labels                    // a label within each record, such as the ts of ts=12:00
)

// AutoHeader is the Config.Header for one row, below any title.
const AutoHeader = -1

// A Config holds the options of a job that concern its format. A format ignores the options that it
// has no use for.
type Config struct {
	Spec       order.Spec
	Keys       []format.Key        // the keys of Spec, with their names
	Transcoder *charset.Transcoder // the layer that decodes the inputs, or nil

	Splitter records.Splitter // finds the records in plain text or a log; nil unless an option says how

	Merging  bool
	Checking bool // Locate will be called, so it must be able to tell a record's line number

	// The next four fields are for a format whose Description has DetectsLayout.
	Header      int      // how many rows, or AutoHeader
	Prefixes    []string // leading lines that start with any of these stay on top
	Footer      format.Footer
	FooterGiven bool // the options name a footer or say that there is none, so do not warn of one

	Quoting     string // empty to detect it
	DecimalMark byte   // 0 to detect it
	TimeFormat  string // the format that Spec.Times parses, or empty
	Debug       bool
	WithName    bool // start each line of the output with its input's Label

	// WholeRecords means that the engine's lines are counted or compared as records, so no record may
	// be cut into several lines.
	WholeRecords bool

	Counted   bool   // the lines that the format restores start with a count
	CountName string // if not empty, the Format must be a CountTable, and this names its column of counts

	// ComparesFiles is set for both sides of --except and --intersect. For the file that such an option
	// names, MainHeader is the header of the job's inputs.
	ComparesFiles bool
	MainHeader    format.Header

	// ZoneOf returns the zone that the options give an input in place of that of Spec.Times, or nil.
	ZoneOf func(*format.Input) *times.Zone

	Window Window
	Now    func() time.Time // the clock
}

// A Window holds the options that keep only the records of some span of time.
type Window struct {
	Since, Until string    // as the user wrote them; empty if not given
	Started      time.Time // when the job began, which is the time that -1h counts back from
	LastWrite    time.Time // when any input was last written to, which gives a time such as 10:00 its date
}

// IsStreaming reports whether records are used as they arrive. The writer of a pipe may then be waiting
// for our output, so a format should wait for as little input as it can.
func (c *Config) IsStreaming() bool { return c.Merging || c.Checking }

// A Format is the last layer of a job's inputs. It finds their records, and yields a line for each.
type Format interface {
	format.Layer

	// Spec returns the order of the lines that the Format yields. If the order depends on the
	// input, as a column's number depends on the header, it is not final until an input has been
	// opened.
	Spec() (spec order.Spec, final bool)

	// Values returns the reader of the keys' values.
	Values() *value.Reader

	// Memory estimates how much memory the Format needs for each open input.
	Memory() int64

	// Locate returns the record behind the nth line that an input has yielded, and the number of the
	// input's line on which it starts.
	Locate(in *format.Input, n int64, line []byte) (number int64, record []byte)
}

// A KeyLister is a Format whose records are ordered by the keys that the options give.
type KeyLister interface {
	// Keys returns those keys with the flags that they inherit. The flags are final when the Format's Spec is.
	Keys() []format.Key
}

// A TextGrouper is a Format whose Description has GroupsByText.
type TextGrouper interface {
	// TextSpec returns an order of the Format's lines under which only the lines of a group are equal.
	TextSpec() order.Spec

	// DropRepeats returns a writer that takes whole lines in the order of Spec, and passes on all but
	// the repeats. It lets a plain -u do without a sort by TextSpec.
	DropRepeats(dst io.Writer) io.Writer
}

// A CountTable is a Format that restores each counted line as a record of the group's keys and its count.
type CountTable interface {
	// CountHeader returns the text that goes above those records, in place of the inputs' header.
	CountHeader() []byte
}

// A RecordSplitter is a Format that may yield several lines for one record.
type RecordSplitter interface {
	// ExtraLines returns how many more lines than records it has yielded.
	ExtraLines() int64
}
