package job

import (
	"io"
	"time"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/order/locale"
)

// None stands for zero in Options.Header, Footer and Top, where 0 selects the default.
const None = -1

// Options configures a job. The root package's Options documents the fields.
type Options struct {
	Keys       []Key
	Ordering   string
	Separator  string
	Stable     bool
	Locale     locale.Names
	RandomSalt io.Reader `json:"-"`
	Missing    string
	DateOrder  string
	TimeFormat string
	TimeZone   string
	InputZones []string
	OrderList  []string

	Unique       bool
	Count        bool
	MostFrequent bool
	Top          int64
	Debug        bool

	GroupBy           []Key
	KeepLast          bool
	KeepRepeated      bool
	KeepSingle        bool
	Except, Intersect []io.Reader `json:"-"`
	CountName         string
	InputOrder        bool
	Shuffle           bool
	Seed              string

	ZeroTerminated bool
	RecordLines    int
	RecordStart    string
	Paragraphs     bool
	Header         int
	HeaderPrefixes []string
	Footer         int
	FooterPrefix   string
	CSV            bool
	JSONL          bool
	Log            bool
	WithFilename   bool
	Since, Until   string
	Quoting        string
	DecimalMark    byte
	Encoding       string
	Decompress     bool
	Compression    string

	Memory          int64
	Parallel        int
	BatchSize       int
	TempDirs        []string
	Codec           codec.Kind
	CompressProgram string
	RunHeap         heap.Kind
	MergeHeap       heap.Kind
	NoSplit         bool

	Progress func(Progress) `json:"-"`
	Warn     func(error)    `json:"-"`

	// FreeGarbage is called when one stage of a sort has left its buffers as garbage, and before the
	// next stage allocates its own. The command uses it to return that memory to the system.
	FreeGarbage func() `json:"-"`

	// Started is the time that a Since or Until such as -1h counts back from. If it is zero, that is the
	// present. A cluster gives all of its tasks the same time.
	Started time.Time `json:"-"`

	// ReplacedInputs has the names of the inputs that the output will replace, as with -o f f. Only the
	// command sets it.
	ReplacedInputs []string `json:",omitempty"`

	// Reword, if not nil, is applied to the job's errors and warnings, except those whose whole message is the
	// user's own text. The library uses it to name its fields instead of the command's flags.
	Reword func(error) error `json:"-"`

	keyedLines bool        // the lines end with keyed.Delimiter, although no format has made them
	allInputs  []io.Reader // every file of the whole job, of which a Participant reads only some; newJob sets it if it is nil

	// For tests and the benchmark.
	CreateTemp func(dir string) (spill.File, error) `json:"-"`
	freeSpace  func(dir string) int64
	timings    *effort.Timings
}

// A Key is the argument of -k, or if Column is set, of --by.
type Key struct {
	Spec   string
	Column bool
}

// Field returns the key of -k.
func Field(spec string) Key { return Key{Spec: spec} }

// Column returns the key of --by.
func Column(spec string) Key { return Key{Spec: spec, Column: true} }

// File returns a source that is open only while it is being read.
func File(path string) io.Reader { return &input.File{Path: path} }
