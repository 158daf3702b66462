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

func codeset(name string) string {
	_, set, _ := strings.Cut(strings.ToUpper(name), ".")
	return strings.Replace(set, "UTF8", "UTF-8", 1)
}
