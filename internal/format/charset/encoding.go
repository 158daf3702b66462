package charset

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// An Encoding is a way to write characters as bytes.
type Encoding struct {
	Name    string
	aliases string // separated by spaces, and already normalized

	// One of these is set for a code page, and neither for Unicode. Each points to a variable of x/text. Copying that
	// variable's value would mean filling in the table of encodings at every start.
	singleByte **charmap.Charmap
	multiByte  *encoding.Encoding
}

// The encodings that are referred to by name. Auto detects the encoding from a
// byte-order mark or, without one, from whether the first non-ASCII text is
// valid UTF-8.
var (
	Auto        = &encodings[0]
	UTF8        = &encodings[1]
	UTF16LE     = &encodings[2]
	UTF16BE     = &encodings[3]
	Windows1252 = &encodings[4]
)

// encodings is static data, as are the tables that it points to, so it costs
// nothing in a run that does not use it. The index packages of x/text are
// avoided because they build maps at start-up. More common encodings come
// first, and are preferred when several fit an input.
var encodings = [...]Encoding{
	{Name: "auto"},
	{Name: "utf-8"},
	{Name: "utf-16le"},
	{Name: "utf-16be"},
	{Name: "windows-1252", aliases: "cp1252", singleByte: &charmap.Windows1252},
	{Name: "windows-1250", aliases: "cp1250", singleByte: &charmap.Windows1250},
	{Name: "windows-1251", aliases: "cp1251", singleByte: &charmap.Windows1251},
	{Name: "windows-1253", aliases: "cp1253", singleByte: &charmap.Windows1253},
	{Name: "windows-1254", aliases: "cp1254", singleByte: &charmap.Windows1254},
	{Name: "windows-1255", aliases: "cp1255", singleByte: &charmap.Windows1255},
	{Name: "windows-1256", aliases: "cp1256", singleByte: &charmap.Windows1256},
	{Name: "windows-1257", aliases: "cp1257", singleByte: &charmap.Windows1257},
	{Name: "windows-1258", aliases: "cp1258", singleByte: &charmap.Windows1258},
	{Name: "windows-874", aliases: "cp874 tis620 iso885911", singleByte: &charmap.Windows874},
	{Name: "shift_jis", aliases: "sjis cp932 windows31j mskanji", multiByte: &japanese.ShiftJIS},
	{Name: "euc-jp", aliases: "ujis", multiByte: &japanese.EUCJP},
	{Name: "euc-kr", aliases: "cp949 uhc ksc56011987", multiByte: &korean.EUCKR},
	{Name: "gbk", aliases: "cp936 gb2312 euccn", multiByte: &simplifiedchinese.GBK},
	{Name: "gb18030", multiByte: &simplifiedchinese.GB18030},
	{Name: "big5", aliases: "cp950 big5hkscs", multiByte: &traditionalchinese.Big5},
	{Name: "iso-8859-1", aliases: "latin1 l1", singleByte: &charmap.ISO8859_1},
	{Name: "iso-8859-2", aliases: "latin2 l2", singleByte: &charmap.ISO8859_2},
	{Name: "iso-8859-3", aliases: "latin3", singleByte: &charmap.ISO8859_3},
	{Name: "iso-8859-4", aliases: "latin4", singleByte: &charmap.ISO8859_4},
	{Name: "iso-8859-5", aliases: "cyrillic", singleByte: &charmap.ISO8859_5},
	{Name: "iso-8859-6", aliases: "arabic", singleByte: &charmap.ISO8859_6},
	{Name: "iso-8859-7", aliases: "greek", singleByte: &charmap.ISO8859_7},
	{Name: "iso-8859-8", aliases: "hebrew", singleByte: &charmap.ISO8859_8},
	{Name: "iso-8859-9", aliases: "latin5", singleByte: &charmap.ISO8859_9},
	{Name: "iso-8859-10", aliases: "latin6", singleByte: &charmap.ISO8859_10},
	{Name: "iso-8859-13", aliases: "latin7", singleByte: &charmap.ISO8859_13},
	{Name: "iso-8859-14", aliases: "latin8", singleByte: &charmap.ISO8859_14},
	{Name: "iso-8859-15", aliases: "latin9", singleByte: &charmap.ISO8859_15},
	{Name: "iso-8859-16", aliases: "latin10", singleByte: &charmap.ISO8859_16},
	{Name: "koi8-r", singleByte: &charmap.KOI8R},
	{Name: "koi8-u", singleByte: &charmap.KOI8U},
	{Name: "ibm437", aliases: "cp437", singleByte: &charmap.CodePage437},
	{Name: "ibm850", aliases: "cp850", singleByte: &charmap.CodePage850},
	{Name: "ibm852", aliases: "cp852", singleByte: &charmap.CodePage852},
	{Name: "ibm866", aliases: "cp866", singleByte: &charmap.CodePage866},
	{Name: "macintosh", aliases: "mac macroman", singleByte: &charmap.Macintosh},
	{Name: "x-mac-cyrillic", aliases: "maccyrillic", singleByte: &charmap.MacintoshCyrillic},
}

// Lookup finds an encoding by any of its usual names, ignoring case.
func Lookup(name string) (*Encoding, error) {
	wanted := normalize(name)
	var names []string
	for i := range encodings {
		e := &encodings[i]
		if wanted == normalize(e.Name) || slices.Contains(strings.Fields(e.aliases), wanted) {
			return e, nil
		}
		names = append(names, e.Name)
	}
	return nil, fmt.Errorf("unknown encoding %q; the encodings are %s", name, strings.Join(names, ", "))
}

// normalize drops the case and the punctuation of a name.
func normalize(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

func (e *Encoding) String() string { return e.Name }

// IsUTF16 reports whether e is UTF-16, in either byte order.
func (e *Encoding) IsUTF16() bool { return e == UTF16LE || e == UTF16BE }

// isCodePage reports whether e is not Unicode, and so lacks most characters.
func (e *Encoding) isCodePage() bool { return e.singleByte != nil || e.multiByte != nil }

// decode appends text as UTF-8, and returns how many bytes of text it used. It
// uses all of them unless text ends inside a character or has an invalid one.
// In the latter case, valid is false.
func (e *Encoding) decode(dst, text []byte) (_ []byte, used int, valid bool) {
	switch {
	case e.singleByte != nil:
		return decodeSingleByte(dst, text, *e.singleByte), len(text), true
	case e.multiByte != nil:
		return decodeMultiByte(dst, text, *e.multiByte)
	case e.IsUTF16():
		return decodeUTF16(dst, text, byteOrder(e))
	}
	used = completeRunesLen(text)
	return append(dst, text[:used]...), used, true
}

// encode is the reverse of decode.
func (e *Encoding) encode(dst, text []byte) []byte {
	switch {
	case e.singleByte != nil:
		return encodeSingleByte(dst, text, *e.singleByte)
	case e.multiByte != nil:
		return encodeMultiByte(dst, text, *e.multiByte)
	case e.IsUTF16():
		return encodeUTF16(dst, text, byteOrder(e))
	}
	return append(dst, text...)
}
