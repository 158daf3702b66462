package order

// Flags is a set of ordering options, for one key or for all.
type Flags uint32

// The flags. Most have a row in Orderings.
const (
	StartBlanks Flags = 1 << iota // skip blanks before finding the key's start
	EndBlanks                     // skip blanks before finding the key's end
	Dictionary
	FoldCase
	Printable
	Reverse
	General
	Human
	Month
	Numeric
	Random
	Version
	Time
	Address
	List
	Semver
	Duration
	Length

	// These have no letters. Formats set them on the keys that they prepare.
	MayBeMissing // the key's value may be missing, whatever its ordering
	AsBytes      // its text is compared as bytes, whatever the locale
	AsCell       // it is a formatted number, such as 1,234.50, which Spec.ReadCell parses

	Blanks  = StartBlanks | EndBlanks
	Numbers = Numeric | General | Human

	// ValueOrderings is the set of orderings for which a text may hold no valid value.
	// They report that text as missing, whereas the orderings of GNU sort treat
	// it as 0.
	ValueOrderings = Time | Address | List | Semver | Duration

	ignoreFlags = Dictionary | Printable
)

// An Ordering is one letter that a key can have. It is either a way to compare keys, which has a
// Word, or a modifier such as r.
type Ordering struct {
	Flag   Flags
	Letter byte
	Word   string // its name as the value of --sort
	Help   string // its line in --help
	Noun   string // what a message calls one of its values

	// Generation is 0 for the letters of GNU sort. Each release that adds
	// letters gives them the next number. An argument that had a meaning before
	// a letter was added, such as an abbreviation of another word, keeps that
	// meaning.
	//
	// Generation 2 is released (commit 94af53d), so a new ordering needs a
	// higher number. These numbers are independent of the generations of
	// options in package cmdline.
	Generation int

	// encode appends bytes that compare as the values do. It is nil for a modifier.
	encode encoder

	// valueLength returns the length of the value at the start of a text, or 0 if there is none. An
	// ordering in ValueOrderings needs it, unless package value has a reader of its own for the ordering.
	valueLength func(s *Spec, text []byte) int

	// unfiltered is true if the modifiers d, f and i do not change the text that encode is given.
	unfiltered bool
}

// An encoder parses the text of a part and appends its encoding to dst. Bytes
// beyond the first limit may be missing or wrong. Only the ValueOrderings and
// AsCell report a Presence other than Present.
type encoder func(c *Coder, dst []byte, p *part, text []byte, limit int) ([]byte, Presence)

// Orderings has all the letters, in the order in which messages list them. The parser of keys, --sort,
// the help and every format take their orderings from here.
var Orderings = []Ordering{
	{Flag: Blanks, Letter: 'b', Help: "start each key after any blanks"},
	{Flag: Dictionary, Letter: 'd', Help: "compare only letters, digits and blanks"},
	{Flag: FoldCase, Letter: 'f', Help: "treat lower case as upper case"},
	{Flag: General, Letter: 'g', Word: "general-numeric", Help: "by floating-point value: 1e-9, 0x1F, inf",
		Noun: "a number", encode: (*Coder).appendFloat},
	{Flag: Human, Letter: 'h', Word: "human-numeric", Help: "by size with a unit: 900K, 1.5M, 2G",
		Noun: "a number", encode: (*Coder).appendSize},
	{Flag: Printable, Letter: 'i', Help: "compare only printable characters"},
	{Flag: Month, Letter: 'M', Word: "month", Help: "by month name: other text, then JAN to DEC",
		Noun: "a month", encode: (*Coder).appendMonth},
	{Flag: Numeric, Letter: 'n', Word: "numeric", Help: "by decimal value, exactly, at any length",
		Noun: "a number", encode: (*Coder).appendDecimal},
	{Flag: Random, Letter: 'R', Word: "random", Help: "at random, with equal keys together",
		encode: (*Coder).appendHash},
	{Flag: Reverse, Letter: 'r', Help: "reverse the order"},
	{Flag: Version, Letter: 'V', Word: "version", Help: "by version: v1.9 before v1.10",
		encode: (*Coder).appendVersion},
	{Flag: Time, Letter: 't', Word: "time", Help: "by date and time", Generation: 1,
		Noun: "a time", encode: (*Coder).appendTime},
	{Flag: Address, Letter: 'a', Word: "address", Help: "by IP address", Generation: 1,
		Noun: "an address", encode: (*Coder).appendAddress, valueLength: (*Spec).addressLength},
	{Flag: List, Letter: 'l', Word: "list", Help: "in the order that --order-file gives", Generation: 1,
		encode: (*Coder).appendListed},
	{Flag: Semver, Letter: 'v', Word: "semver", Help: "by semantic version", Generation: 2,
		Noun: "a semantic version", encode: (*Coder).appendSemver, valueLength: (*Spec).semverLength},
	{Flag: Duration, Letter: 'D', Word: "duration", Help: "by length of time", Generation: 2,
		Noun: "a duration", encode: (*Coder).appendDuration, valueLength: (*Spec).durationLength, unfiltered: true}, // m and M differ
	{Flag: Length, Letter: 'L', Word: "length", Help: "by number of characters", Generation: 2,
		encode: (*Coder).appendLength, unfiltered: true},
}

// Ordering returns the way to compare keys that f asks for. If keys are
// compared as text, it returns a zero Ordering.
func (f Flags) Ordering() *Ordering {
	for i := range Orderings {
		if o := &Orderings[i]; o.encode != nil && f.Has(o.Flag) {
			return o
		}
	}
	return &textOrdering
}

var textOrdering Ordering
