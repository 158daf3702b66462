package dialect

import (
	"bytes"
	"strings"
	"testing"
	"testing/iotest"
)

// FindStray must report a stray quote exactly when Split, given all of the
// text, finds that the quote does not open a cell.
func FuzzFindStrayAgreesWithSplit(f *testing.F) {
	for _, ahead := range []string{"", "b\n", `b"`, `b""`, "b\" ,c\n", "b\"\r\n", `b"c`, `b\"`, `b\\"`, `""""`, `"""`, `b\`, "\"\u00A0\n"} {
		for _, quoting := range []Quoting{RFC4180, Backslash, Paired} {
			f.Add(ahead, uint8(quoting))
		}
	}
	f.Fuzz(func(t *testing.T, ahead string, quoting uint8) {
		const text = "\"a\n"
		d := Dialect{Separator: ',', Quoting: Quoting(quoting % 4)}
		stray, err := d.FindStray([]byte(text), iotest.OneByteReader(strings.NewReader(ahead)))
		var r Record
		d.Split(&r, []byte(text+ahead), true)
		opensCell := len(r.Cells) > 0 && bytes.HasPrefix(r.Cells[0], []byte("a\n"))
		if err != nil || stray != (!opensCell && d.Quoting != None) {
			t.Errorf("%q, quoting %d: %v, %v; but the cells are %q", ahead, d.Quoting, stray, err, r.Cells)
		}
	})
}
