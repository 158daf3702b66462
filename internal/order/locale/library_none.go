//go:build !cgo || !unix

package locale

import "strings"

// library stands for the C library's locale object. Load never makes one in
// this build, so a Collator never exists and these methods are never called.
type library struct{}

func (*library) compare(a, b []byte) int           { panic(ErrUnsupported) }
func (*library) transform(dst, text []byte) int    { panic(ErrUnsupported) }
func (*library) transformEach(dst, strings []byte) { panic(ErrUnsupported) }

func (l *Locale) loadFromLibrary() error {
	for _, name := range []string{l.Collate, l.CType, l.Numeric} {
		if !builtIn(name) {
			return loadError(name, ErrUnsupported)
		}
	}
	return loadError(l.Time, ErrUnsupported)
}

func checkEnvironment() error { return nil }

// codeset returns the character set in a name such as de_DE.UTF-8@euro.
func codeset(name string) string {
	name, _, _ = strings.Cut(strings.ToUpper(name), "@")
	set := name[strings.IndexByte(name, '.')+1:] // macOS has a locale that is called just "UTF-8"
	return strings.Replace(set, "UTF8", "UTF-8", 1)
}
