package order

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// Has reports whether f has any of the flags in g.
func (f Flags) Has(g Flags) bool { return f&g != 0 }

// CutFlags reads option letters from the start of s, and returns what follows them. The letter b sets
// only the flags in blanks.
func CutFlags(s string, blanks Flags) (f Flags, rest string) {
	for ; s != ""; s = s[1:] {
		i := slices.IndexFunc(Orderings, func(o Ordering) bool { return o.Letter == s[0] })
		if i < 0 {
			break
		}
		f |= Orderings[i].Flag
	}
	return f &^ (Blanks &^ blanks), s
}

// HasNewLetter reports whether f has a letter of generation 2 or later, which
// an earlier release with --by did not know. In that release, an argument such
// as +1v was the name of a file, and --by=.a:v that of a JSON member. Callers
// use HasNewLetter to keep those meanings.
func (f Flags) HasNewLetter() bool {
	return slices.ContainsFunc(Orderings, func(o Ordering) bool { return f.Has(o.Flag) && o.Generation > 1 })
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
	var letters []byte
	for _, o := range Orderings {
		if f.Effective().Has(o.Flag) {
			letters = append(letters, o.Letter)
		}
	}
	return string(letters)
}

// Check returns an error if f asks for two orderings at once.
func (f Flags) Check() error {
	const ofText = Version | Random | ignoreFlags // GNU sort allows these together, but not with another ordering
	count := 0
	if f.Has(ofText) {
		count++
	}
	for _, o := range Orderings {
		if o.encode != nil && f.Has(o.Flag&^ofText) {
			count++
		}
	}
	if count > 1 {
		return Incompatible((f &^ (Blanks | Reverse)).String())
	}
	return nil
}

// Incompatible returns the error for options that exclude one another.
func Incompatible(options string) error {
	return fault.Value("options '-" + options + "' are incompatible")
}
