package smoothsort

import (
	"io"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/job/fieldnames"
	"github.com/smoothsort/smoothsort/internal/order/locale"
)

// None explicitly sets Options.Header, Footer or Top to zero. In those fields,
// 0 selects the default.
const None = -1

// Options configures a job. The zero value sorts newline-terminated lines by
// their bytes. Parentheses give the matching option of the command, whose
// manual has the details.
type Options struct {
	// The order.

	Keys       []Key  // compared in turn; without any, the whole line is the key
	Ordering   string // any of the ordering letters "abDdfghiLlMnRrtVv", such as n for numeric and r for reverse; applies to keys that have none
	Separator  string // one byte between fields; by default, runs of blanks (-t)
	Stable     bool   // lines with equal keys keep their input order (-s)
	Locale     Locale
	RandomSalt io.Reader // supplies 16 bytes of salt for ordering R and Shuffle; default crypto/rand
	Missing    string    // "first" or "last": where empty and unreadable values go; if set, they cause a warning only if no record has a value
	DateOrder  string    // "dmy", "mdy" or "ymd", for ordering t; by default inferred from the values
	TimeFormat string    // a strptime format, for ordering t; by default any common format is recognised
	TimeZone   string    // for ordering t, the zone of times that have none: a tz database name, an offset such as "+05:30", or "local"; default UTC
	InputZones []string  // with Log, zones for some of the sources, each as "GLOB=ZONE"; the last GLOB that matches a source's Name or base name counts
	OrderList  []string  // for ordering l, the values in their order

	// What is written.

	Unique       bool  // write only the first of the lines with equal keys (-u)
	Count        bool  // like Unique, with the number of lines with that key in front, as uniq -c does
	MostFrequent bool  // like Count, with the largest counts first, and equal counts in key order
	Top          int64 // write only this many lines; default all
	Debug        bool  // underline each line's keys (--debug)

	// Choosing among the records of a group, which are those with equal keys, and writing them in
	// another order.

	GroupBy      []Key       // leading keys that alone define the groups; Keys then order each group, and Top limits each group
	KeepLast     bool        // like Unique, but write the last record of each group
	KeepRepeated bool        // write only the groups that have several records
	KeepSingle   bool        // write only the groups that have one record
	Except       []io.Reader // write only the groups that none of these has; they have the format of the sources, and need not be sorted
	Intersect    []io.Reader // like Except, but write only the groups that all of these have
	CountName    string      // with Count or MostFrequent, write a table or JSON objects of the keys and a count of this name
	InputOrder   bool        // write the records that are kept in the order in which they were read; not for Merge
	Shuffle      bool        // write the records that are kept in a random order, so that Top gives a sample; not for Merge
	Seed         string      // makes Shuffle and ordering R repeatable, in place of RandomSalt

	// The input's form.

	ZeroTerminated bool     // lines end with NUL, not newline (-z)
	RecordLines    int      // each record has this many lines, as FASTQ has 4
	RecordStart    string   // a regular expression; a record is a line that matches, and the lines up to the next
	Paragraphs     bool     // blank lines separate the records
	Header         int      // how many leading lines stay on top; default none, or with CSV one row below any title
	HeaderPrefix   string   // leading lines that start with this stay on top too
	HeaderPrefixes []string // more prefixes like HeaderPrefix
	Footer         int      // how many last records of each input stay at the bottom; None also turns off warnings about a possible footer
	FooterPrefix   string   // the first record that starts with this, and all after it, stay at the bottom too
	CSV            bool     // sort RFC 4180 records by their unquoted cells
	JSONL          bool     // each line is a JSON value, and a Column is a path such as ".user.age"
	Log            bool     // sort log entries by time, which is found automatically unless a key says where it is; Unique drops entries with repeated text
	WithFilename   bool     // with Log, start each line with its source's Name and a colon
	Since          string   // with Log, keep only the entries from this time on; "-1h" counts back from now
	Until          string   // with Log, keep only the entries before this time; "+10m" counts on from Since
	Quoting        string   // of CSV: "rfc4180", "backslash" or "none"; by default detected
	DecimalMark    byte     // '.' or ',' in the numbers of CSV, or of a Column under a Header; by default detected
	Encoding       string   // "auto", "utf-8", "utf-16le", "utf-16be" or a code page; default bytes, or with CSV "auto"
	Decompress     bool     // recognise gzip, zstd, xz, bzip2 and lz4 inputs by their first bytes; may run the installed xz or bzip2
	Compression    string   // of the output: any format that Decompress recognises, or "bgzip"; default none

	// Tuning, which never changes the output.

	Memory          int64      // in bytes; default half of what is available (-S)
	Parallel        int        // the most workers; default GOMAXPROCS
	BatchSize       int        // the most runs to merge at once; default as many as fit
	TempDirs        []string   // default $TMPDIR or os.TempDir (-T)
	Codec           codec.Kind // compresses spills; default S2, though Auto is usually faster
	CompressProgram string     // a program that compresses spills in place of Codec, and decompresses them when given -d
	RunHeap         heap.Kind  // default smooth
	MergeHeap       heap.Kind  // default slim
	NoSplit         bool       // give each run whole to one heap, to compare heaps

	// The two callbacks may be called from any goroutine, but only one call runs at a time.
	Progress func(Progress) // called often, so it should be quick
	Warn     func(error)    // called for problems that do not stop the job; if it is nil, they go unreported
}

// A Key is one sort criterion. If it is malformed, the function that receives
// it in its Options returns an error.
type Key struct {
	spec   string
	column bool
}

// Field returns the key that -k would make of spec, such as "2,2n", "-1" for the last field, or
// `/took=(\S+)/D` for the text that a regular expression captures.
func Field(spec string) Key { return Key{spec: spec} }

// Column returns a key that selects a column by its name in the header, such as
// "price" or "price:nr". It needs a header or Options.CSV. With Options.JSONL,
// the name is a path.
func Column(spec string) Key { return Key{spec: spec, column: true} }

// A Locale names an installed C library locale, such as "en_US.UTF-8", for each
// category that affects order. An empty name is the C locale. Locales other than
// C, POSIX and C.UTF-8 need a build with cgo.
type Locale struct {
	Collate string // the order of text
	CType   string // which characters exist, and which are blanks, letters or lower case
	Numeric string // the decimal point and thousands separator
	Time    string // the names of months
}

func internalKeys(keys []Key) (converted []job.Key) {
	for _, k := range keys {
		converted = append(converted, job.Key{Spec: k.spec, Column: k.column})
	}
	return converted
}

// internal returns the options as package job takes them.
func (o *Options) internal() job.Options {
	options := job.Options{
		Keys:       internalKeys(o.Keys),
		Ordering:   o.Ordering,
		Separator:  o.Separator,
		Stable:     o.Stable,
		Locale:     locale.Names(o.Locale),
		RandomSalt: o.RandomSalt,
		Missing:    o.Missing,
		DateOrder:  o.DateOrder,
		TimeFormat: o.TimeFormat,
		TimeZone:   o.TimeZone,
		InputZones: o.InputZones,
		OrderList:  o.OrderList,

		Unique:       o.Unique,
		Count:        o.Count,
		MostFrequent: o.MostFrequent,
		Top:          o.Top,
		Debug:        o.Debug,

		GroupBy:      internalKeys(o.GroupBy),
		KeepLast:     o.KeepLast,
		KeepRepeated: o.KeepRepeated,
		KeepSingle:   o.KeepSingle,
		Except:       o.Except,
		Intersect:    o.Intersect,
		CountName:    o.CountName,
		InputOrder:   o.InputOrder,
		Shuffle:      o.Shuffle,
		Seed:         o.Seed,

		ZeroTerminated: o.ZeroTerminated,
		RecordLines:    o.RecordLines,
		RecordStart:    o.RecordStart,
		Paragraphs:     o.Paragraphs,
		Header:         o.Header,
		HeaderPrefixes: o.HeaderPrefixes,
		Footer:         o.Footer,
		FooterPrefix:   o.FooterPrefix,
		JSONL:          o.JSONL,
		Log:            o.Log,
		WithFilename:   o.WithFilename,
		Since:          o.Since,
		Until:          o.Until,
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

		Warn:   o.Warn,
		Reword: fieldnames.Translator("Options"),
	}
	if o.HeaderPrefix != "" {
		options.HeaderPrefixes = append([]string{o.HeaderPrefix}, o.HeaderPrefixes...)
	}
	if report := o.Progress; report != nil {
		options.Progress = func(p job.Progress) { report(Progress{Phase(p.Phase), p.Done, p.Total}) }
	}
	return options
}
