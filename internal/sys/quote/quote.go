// Package quote quotes file names and values in messages, the way GNU tools do.
package quote

import (
	"fmt"
	"runtime"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Style is the character set in which a message will be displayed. It decides which quotation marks are
// used and which characters are printable.
type Style bool

// The two styles.
const (
	ASCII Style = false
	UTF8  Style = true
)

// Value always quotes s, with C escapes for what cannot be printed.
func (st Style) Value(s string) string {
	left, right := "'", "'"
	if st == UTF8 {
		left, right = "‘", "’"
	}
	var b strings.Builder
	for s != "" {
		char, printable := st.next(s)
		switch {
		case !printable:
			b.WriteString(escape(char))
		case char == `\` || char == right:
			b.WriteString(`\` + char)
		default:
			b.WriteString(char)
		}
		s = s[len(char):]
	}
	return left + b.String() + right
}

// File quotes a name only if a shell, or a colon-separated message, needs that.
func (st Style) File(name string) string {
	if name == "" || name == "{" || name == "}" || name[0] == '#' || name[0] == '~' ||
		strings.ContainsAny(name, " !\"$&'()*:;<=>?[\\^`|") || !st.printable(name) {
		return st.Shell(name)
	}
	return name
}

// Shell always quotes name, so that it can be pasted into a shell.
func (st Style) Shell(name string) string {
	if strings.Contains(name, "'") && st.printable(name) && !strings.ContainsAny(name, "!\"$&()*;<=>?[\\^`|") {
		return `"` + name + `"`
	}
	quoted := "'"
	escaping := false
	for name != "" {
		char, printable := st.next(name)
		name = name[len(char):]
		switch {
		case !printable && !escaping:
			char = "'$'" + escape(char)
		case !printable:
			char = escape(char)
		case char == "'":
			char = `'\''`
		case escaping:
			char = "''" + char
		}
		quoted += char
		escaping = !printable
	}
	return quoted + "'"
}

func (st Style) next(s string) (char string, printable bool) {
	showsUnicode := st == UTF8 || runtime.GOOS == "windows" // a Windows console does, whatever the locale
	if r, size := utf8.DecodeRuneInString(s); showsUnicode && size > 1 {
		return s[:size], unicode.IsGraphic(r)
	}
	return s[:1], ' ' <= s[0] && s[0] <= '~'
}

func (st Style) printable(s string) bool {
	for s != "" {
		char, printable := st.next(s)
		if !printable {
			return false
		}
		s = s[len(char):]
	}
	return true
}

func escape(char string) (escaped string) {
	if i := strings.Index("\a\b\f\n\r\t\v", char); i >= 0 {
		return `\` + "abfnrtv"[i:i+1]
	}
	for _, c := range []byte(char) {
		escaped += fmt.Sprintf(`\%03o`, c)
	}
	return escaped
}
