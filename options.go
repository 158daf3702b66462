package smoothsort

import (
	"io"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order/locale"
)

// None is the value of Options.Header, Footer or Top that means zero, where 0
// means the default.
const None = -1

// Options configures a job. The zero value sorts newline-terminated lines by
// their bytes. Letters in parentheses are the command's options, whose manual
// has the details.
type Options struct {
	// The order.

	Keys       []Key  // compared in turn; without any, the whole line is the key
	Ordering   string // any of the letters "abDdfghiLlMnRrtVv", for keys that have none
	Separator  string // one byte between fields; by default, runs of blanks (-t)
	Stable     bool   // lines with equal keys keep their input order (-s)
	Locale     Locale
	RandomSalt io.Reader // 16 bytes are read from it for R; default crypto/rand
	Missing    string    // "first" or "last": where empty and unreadable values go, with a warning only if no record has a value
	DateOrder  string    // "dmy", "mdy" or "ymd", for t; by default shown by the values
	TimeFormat string    // for t, as strptime takes it; by default any usual form
	TimeZone   string    // for t, of times without one: a name of the tz database, an offset such as "+05:30", or "local"; default UTC
	OrderList  []string  // the values of l, in their order

	// What is written.

	Unique       bool  // only the first of the lines with equal keys (-u)
	Count        bool  // the same, each after the number of such lines, as by uniq -c
	MostFrequent bool  // Count, with the largest counts first, and equal ones in the keys' order
	Top          int64 // only this many lines; default all
	Debug        bool  // underline each line's keys (--debug)

	// The input's form.

	ZeroTerminated bool     // lines end with NUL, not newline (-z)
	Header         int      // leading lines that stay on top; default none, or with CSV one row below any title
	HeaderPrefix   string   // leading lines that start with this stay on top too
	HeaderPrefixes []string // and so do those that start with any of these
	Footer         int      // last records of each input that stay at the bottom; None also stops warnings of one
	FooterPrefix   string   // all from the first record that starts with this stay there too
	CSV            bool     // sort RFC 4180 records by their unquoted cells
	JSONL          bool     // each line is a JSON value, and a Column is a path such as ".user.age"
	Log            bool     // sort the entries of logs by their times, wherever those are; a key says where, and Unique drops the same text again
	WithFilename   bool     // under Log, start each line with its source's Name and a colon
	Quoting        string   // of CSV: "rfc4180", "backslash" or "none"; by default detected
	DecimalMark    byte     // '.' or ',' in the numbers of CSV, or of a Column under a Header; by default detected
	Encoding       string   // "auto", "utf-8", "utf-16le", "utf-16be" or a code page; default bytes, or with CSV "auto"
	Decompress     bool     // recognise gzip, zstd, xz, bzip2 and lz4 inputs by their first bytes; may run the installed xz or bzip2
	Compression    string   // of the output: any of those, or "bgzip"; default none

	// Tuning, which never changes the output.

	Memory          int64      // in bytes; default half of what is available (-S)
	Parallel        int        // the most workers; default GOMAXPROCS
	BatchSize       int        // the most runs to merge at once; default as many as fit
	TempDirs        []string   // default os.TempDir (-T)
	Codec           codec.Kind // for spills; default S2, though Auto is mostly faster
	CompressProgram string     // compresses spills in place of Codec, and with -d reverses that
	RunHeap         heap.Kind  // default smooth
	MergeHeap       heap.Kind  // default slim
	NoSplit         bool       // give each run whole to one heap, to compare heaps

	// Reports. Calls come from any goroutine, but one at a time.

	Progress func(Progress) // called often, so it should be quick
	Warn     func(error)    // told of trouble that does not stop the job
}

// A Key is one criterion of the order. A malformed one is reported by the
// function that is given it.
type Key struct {
	spec   string
	column bool
}

// Field returns the key that -k would make of spec, such as "2,2n", or "-1" for the last field.
func Field(spec string) Key { return Key{spec: spec} }

// Column returns a key that is named by the header, such as "price" or
// "price:nr". It needs a header, or Options.CSV, or is a path under Options.JSONL.
func Column(spec string) Key { return Key{spec: spec, column: true} }

// A Locale names an installed C library locale, such as "en_US.UTF-8", for each
// category that affects order. An empty name is the C locale. Locales other than
// C, POSIX and C.UTF-8 need a build with cgo.
type Locale struct {
	Collate string // the order of text
	CType   string // what is a character, a blank, a letter or lower case
	Numeric string // the decimal point and thousands separator
	Time    string // the months
}

// internal returns the options as package job takes them.
func (o *Options) internal() job.Options {
	options := job.Options{
		Ordering:   o.Ordering,
		Separator:  o.Separator,
		Stable:     o.Stable,
		Locale:     locale.Names(o.Locale),
		RandomSalt: o.RandomSalt,
		Missing:    o.Missing,
		DateOrder:  o.DateOrder,
		TimeFormat: o.TimeFormat,
		TimeZone:   o.TimeZone,
		OrderList:  o.OrderList,

		Unique:       o.Unique,
		Count:        o.Count,
		MostFrequent: o.MostFrequent,
		Top:          o.Top,
		Debug:        o.Debug,

		ZeroTerminated: o.ZeroTerminated,
		Header:         o.Header,
		HeaderPrefixes: o.HeaderPrefixes,
		Footer:         o.Footer,
		FooterPrefix:   o.FooterPrefix,
		JSONL:          o.JSONL,
		Log:            o.Log,
		WithFilename:   o.WithFilename,
		Quoting:        o.Quoting,
		Compression:    o.Compression,
		CSV:            o.CSV,
		DecimalMark:    o.DecimalMark,
		Encoding:       o.Encoding,
		Decompress:     o.Decompress,

		Memory:          o.Memory,
		Parallel:        o.Parallel,
		BatchSize:       o.BatchSize,
		TempDirs:        o.TempDirs,
		Codec:           o.Codec,
		CompressProgram: o.CompressProgram,
		RunHeap:         o.RunHeap,
		MergeHeap:       o.MergeHeap,
		NoSplit:         o.NoSplit,

		Warn: o.Warn,
	}
	if o.HeaderPrefix != "" {
		options.HeaderPrefixes = append([]string{o.HeaderPrefix}, o.HeaderPrefixes...)
	}
	for _, k := range o.Keys {
		options.Keys = append(options.Keys, job.Key{Spec: k.spec, Column: k.column})
	}
	if report := o.Progress; report != nil {
		options.Progress = func(p job.Progress) { report(Progress{Phase(p.Phase), p.Done, p.Total}) }
	}
	return options
}
