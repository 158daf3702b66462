package order

import (
	"math/bits"
	"strings"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// Flags is a set of ordering options, for one key or for all.
type Flags uint32

// The flags, in the order of their letters.
const (
	StartBlanks Flags = 1 << iota // skip blanks before finding the key's start
	Dictionary
	Fold
	General
	Human
	Printable
	Month
	Numeric
	Random
	Reverse
	Version
	Address
	List
	Time
	Semver
	Duration
	Length
	EndBlanks // skip blanks before finding the key's end

	// These have no letters. Formats set them on the keys that they prepare.
	MayMiss // the key's value may be missing, whatever its ordering
	AsBytes // its text is compared as bytes, whatever the locale
	AsCell  // its number is written as people write them, and Spec.ReadCell reads it

	Blanks  = StartBlanks | EndBlanks
	Numbers = Numeric | General | Human
	Values  = Address | List | Time | Semver | Duration // the orderings whose values may always be missing

	// Recent is the orderings that came after a release in which their letters could end the name
	// of a file or of a member of JSON. Where they do, they still must.
	Recent = Semver | Duration | Length

	ignores = Dictionary | Printable
)

const letters = "bdfghiMnRrValtvDL"

// Has reports whether f has any of the flags in g.
func (f Flags) Has(g Flags) bool { return f&g != 0 }

// CutFlags reads option letters from the start of s, taking b to mean blanks,
// and returns what follows them.
func CutFlags(s string, blanks Flags) (f Flags, rest string) {
	for ; s != "" && strings.IndexByte(letters, s[0]) >= 0; s = s[1:] {
		if s[0] == 'b' {
			f |= blanks
		} else {
			f |= 1 << strings.IndexByte(letters, s[0])
		}
	}
	return f, s
}

// Effective returns f without Printable where Dictionary overrides it.
func (f Flags) Effective() Flags {
	if f.Has(Dictionary) {
		return f &^ Printable
	}
	return f
}

// String returns the letters of the flags that have an effect.
func (f Flags) String() string {
	if f.Has(EndBlanks) {
		f |= StartBlanks
	}
	var s []byte
	for i := range len(letters) {
		if f.Effective().Has(1 << i) {
			s = append(s, letters[i])
		}
	}
	return string(s)
}

// Check refuses flags that ask for two orderings at once.
func (f Flags) Check() error {
	orderings := bits.OnesCount32(uint32(f & (Numbers | Month | Values | Length)))
	if f.Has(Version | Random | ignores) {
		orderings++
	}
	if orderings > 1 {
		return Incompatible((f &^ (Blanks | Reverse)).String())
	}
	return nil
}

// Incompatible returns the error for options that exclude one another.
func Incompatible(options string) error {
	return fault.Value("options '-" + options + "' are incompatible")
}
