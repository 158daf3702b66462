// Package locale loads the parts of the C library's locales that affect sorting: character classes, number
// punctuation, month names and collation. It uses locale objects, and never changes the process's own locale.
package locale

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
)

// ErrUnsupported reports a locale that needs the C library, in a build without it.
var ErrUnsupported = errors.New("this build has no locale support (that needs cgo and a Unix system)")

// Names holds a locale's name for each category that affects order. An empty name means the C locale.
type Names struct {
	Collate, CType, Numeric, Time string
}

// A Locale holds the character tables, punctuation and collation that sorting uses. It is read-only and safe
// for concurrent use.
type Locale struct {
	Names
	Blank, Alnum, Printable [256]bool
	Upper                   [256]byte
	DecimalPoint            string
	ThousandsSeparator      string
	Months                  [12]string // abbreviated
	Collator                *Collator  // nil where text is ordered by its bytes

	// CollateCharset and CTypeCharset name the character sets of the Collate and CType categories, such as
	// "UTF-8". They are empty for C, POSIX and C.UTF-8.
	CollateCharset, CTypeCharset string
}

// Default returns the C locale.
func Default() *Locale {
	l := &Locale{
		DecimalPoint: ".",
		Months:       [12]string{"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"},
	}
	for c := range 256 {
		l.Blank[c] = c == ' ' || c == '\t'
		l.Printable[c] = ' ' <= c && c <= '~'
		l.Upper[c] = byte(c)
		l.Alnum[c] = '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
		if 'a' <= c && c <= 'z' {
			l.Upper[c] -= 'a' - 'A'
		}
	}
	return l
}

// Load returns the named locale. C, POSIX and C.UTF-8 are built in, and do not need the C library.
func Load(names Names) (*Locale, error) {
	l := Default()
	l.Names = names
	if builtIn(names.Collate) && builtIn(names.CType) && builtIn(names.Numeric) && builtIn(names.Time) {
		return l, nil
	}
	if err := l.loadFromLibrary(); err != nil {
		return nil, err
	}
	return l, nil
}

// FromEnvironment returns the names that LC_ALL, LC_* and LANG select. As with
// setlocale, it is an error if any category, even one that has nothing to do
// with order, names a locale that is not installed.
func FromEnvironment() (Names, error) {
	lookup := func(category string) string {
		return cmp.Or(os.Getenv("LC_ALL"), os.Getenv(category), os.Getenv("LANG"))
	}
	names := Names{lookup("LC_COLLATE"), lookup("LC_CTYPE"), lookup("LC_NUMERIC"), lookup("LC_TIME")}
	for category := range strings.FieldsSeq("COLLATE CTYPE NUMERIC TIME MONETARY MESSAGES PAPER NAME ADDRESS TELEPHONE MEASUREMENT IDENTIFICATION") {
		if !builtIn(lookup("LC_" + category)) {
			return names, checkEnvironment()
		}
	}
	return names, nil
}

// IsC reports whether name is the C locale. C.UTF-8 is not, though it orders
// text the same way.
func IsC(name string) bool { return name == "" || name == "C" || name == "POSIX" }

// IsUTF8 reports whether the named locale's characters are UTF-8.
func IsUTF8(name string) bool {
	if builtIn(name) {
		return !IsC(name)
	}
	return codeset(name) == "UTF-8"
}

func builtIn(name string) bool {
	return IsC(name) || strings.EqualFold(name, "C.UTF-8") || strings.EqualFold(name, "C.utf8")
}

func loadError(name string, cause error) error { return fmt.Errorf("locale %q: %w", name, cause) }
