//go:build cgo

package locale

import "testing"

// The other tests of locales need glibc's localedef, and so are skipped on macOS.
func TestBytesOfUTF8CharactersHaveNoClass(t *testing.T) {
	l, err := Load(Names{Collate: "en_US.UTF-8", CType: "en_US.UTF-8", Numeric: "de_DE.UTF-8"})
	if err != nil {
		t.Fatal(err)
	}
	if l.Blank[0xA0] || l.Upper[0xE4] != 0xE4 || l.Upper['a'] != 'A' || l.DecimalPoint != "," {
		t.Errorf("0xA0 is a blank: %v; 0xE4 becomes %#x; the decimal point is %q", l.Blank[0xA0], l.Upper[0xE4], l.DecimalPoint)
	}
}
