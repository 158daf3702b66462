package logs

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// Description describes the format to a job.
var Description = driver.Description{
	Option:     "--log",
	New:        New,
	OwnOptions: []string{"--with-filename", "--time-zone=GLOB=ZONE", "--since", "--until"},
	Conflicts: []driver.Conflict{
		{Options: "--csv --log"},
		{Options: "--jsonl --log", Hint: "; --log finds the time in JSON by itself"},
		{Options: "-z --log"},
		{Options: "--count --log", Unless: "--group-by", Hint: "; say what to count with --group-by"},
		{Options: "--most-frequent --log", Unless: "--group-by", Hint: "; say what to count with --group-by"},
	},
	Decoding:     driver.DecodeIfBOM,
	Naming:       driver.Labels,
	Keyed:        true,
	OrdersByTime: true,
	GroupsByText: true, // entries with equal times are repeats only if their text is the same
	Indivisible:  true, // an entry's year depends on the other entries
}

// A Format is the state that the inputs of one job share.
type Format struct {
	driver.Config
	groupKeys []format.Key // those of --group-by, with the flags that they inherit
	key       *format.Key  // nil if the time's place must be detected
	reverse   bool
	dateOrder times.DateOrders // the order that the user gave, or 0
	values    *value.Reader
	lines     *format.KeyedLines

	windowOptions windowOptions

	countHeader []byte // nil unless Config has a CountName

	mu       sync.Mutex
	findings Findings

	extraLines atomic.Int64 // how many more lines the engine has been given than there are entries

	peersOnce sync.Once
	peers     *dateEvidence

	unexpectedTimeWarning, missingTimeWarning, shapeWarning, disorderWarning, unknownZoneWarning format.Warning
	restartWarning, futureWarning, leapDayWarning, yearsWarning, strayWarning                    format.Warning
}

// New returns a Format, or an error if the options ask for any order other than by one time.
func New(c driver.Config) (driver.Format, error) {
	f := &Format{Config: c}
	f.WithName = c.WithName && !c.Checking && c.CountName == ""
	f.groupKeys = format.Inherit(c.Keys[:c.Spec.GroupKeys], c.Spec.Global&^order.Time)
	for i := range f.groupKeys {
		if err := f.groupKeys[i].Conflict(); err != nil {
			return nil, err
		}
		f.groupKeys[i].Noun = "field"
	}
	timeKeys := c.Keys[c.Spec.GroupKeys:]
	if len(timeKeys) == 0 { // the Reader keeps its findings about the time under a key of its own
		f.Config.Spec.Keys = append(slices.Clip(c.Spec.Keys), order.Key{Finder: order.WholeLine})
	}
	f.values = value.NewReader(&f.Config.Spec)
	separated := c.Splitter != nil && c.Splitter.Separated()
	f.lines = format.NewKeyedLines(f.Spec, format.PayloadLayout{Numbered: c.Checking, Counted: c.Counted, Separated: separated})
	if possible := c.Spec.Times.PossibleOrders(); isOneOrder(possible) {
		f.dateOrder = possible
	}
	flags := c.Spec.Global
	switch len(timeKeys) {
	case 0:
	case 1:
		f.key = &timeKeys[0]
		flags |= f.key.Flags
		if err := f.key.Conflict(); err != nil {
			return nil, err
		}
	default:
		return nil, errors.New("--log takes only one key, which says where the time is")
	}
	if other := flags &^ (order.Time | order.Reverse | order.Blanks); other != 0 {
		return nil, errors.New("--log sorts by time, and not by the ordering " + other.String())
	}
	f.reverse = flags.Has(order.Reverse)
	if err := f.parseWindow(); err != nil {
		return nil, err
	}
	if c.CountName != "" {
		return f, f.setUpCountTable()
	}
	return f, nil
}

// Memory counts a window of input, the keyed lines made from it, and the sampled text.
func (f *Format) Memory() int64 { return 3 * windowSize }

// Values returns the reader that warns about the times' zones.
func (f *Format) Values() *value.Reader { return f.values }

// Spec returns the order of the keyed lines. Without --group-by it keeps all entries, since entries
// with equal times do not form a group.
func (f *Format) Spec() (order.Spec, bool) {
	flags := order.AsBytes
	if f.reverse {
		flags |= order.Reverse
	}
	spec := format.RecordSpec(f.Config.Spec, append(f.groupFlags(), []order.Flags{flags}), order.Records{})
	spec.Stable = true
	if len(f.groupKeys) == 0 {
		spec.Groups = order.KeepAll
	}
	return spec, true
}

// Open detects an input's layout, and makes the input yield a keyed line for each entry.
func (f *Format) Open(in *format.Input) error {
	if err := in.SetHeader(in.Header); err != nil {
		return err
	}
	l, sampled, err := f.detect(in)
	if noTime, ok := errors.AsType[*noTimeError](err); ok {
		err = f.placeOrRefuse(in, noTime, sampled)
	}
	if err != nil {
		return err
	}
	for _, warning := range l.warnings {
		in.Warn(warning)
	}
	f.noteKind(in, l)
	if err := f.convert(in, l, sampled); err != nil {
		return err
	}
	if f.Checking && f.Config.Spec.Groups.IgnoresLaterLines() { // never with --group-by, whose policy is KeepGroups
		f.flagRepeats(in)
	}
	return nil
}

// descends reports whether the inputs are expected to have their latest entries first.
func (f *Format) descends() bool { return f.reverse && f.IsStreaming() }
