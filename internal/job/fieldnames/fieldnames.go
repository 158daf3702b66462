// Package fieldnames rewords messages for Go programs that use the library.
//
// The command and the library share their errors and warnings, which are written for the command and so mention
// its flags. A Go program has no flags, so a Translator replaces each by its counterpart in the library:
//
//	command    line 1: taken as the header, but looks like data; use --header=0 if it is data
//	library    line 1: taken as the header, but looks like data; use Options.Header = None if it is data
//
// Messages also show the user's own text, such as a file name or a cell, which may look like a flag. That text is
// left alone. It is recognised by its quotation marks or, for a plain file name, by the colon after it.
//
// A test checks that table.go has every flag that the library's messages mention.
package fieldnames

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// Translator returns a function that rewords an error, so that it names the fields of the struct type
// structName instead of flags. The function's result wraps the original error, or is that error if it has no flags.
func Translator(structName string) func(error) error { return translator{structName}.reword }

type translator struct{ structName string }

func (t translator) reword(err error) error {
	// Errors of reading stay unchanged, because the caller's own reader may supply text that looks like a flag.
	if fault.IsFileError(err) {
		return err
	}
	message := t.message(err.Error())
	if message == err.Error() {
		return err
	}
	return fault.Wrap(err, func(quote.Style) string { return message })
}

const (
	doubleQuoted = `"(?:\\.|[^"\\])*"`
	shellQuoted  = `'[^']*'(?:\\'|\$?'[^']*')*`
	curlyQuoted  = `‘(?:\\.|[^’\\])*’`
	backQuoted   = "`[^`]*`"
	fileName     = `[^ ]+: `
	keyPattern   = `/(?:\\.|[^/\\])*/`

	// An unquoted value does not include the punctuation after it.
	flagValue = `(` + shellQuoted + `|` + doubleQuoted + `|[^ ]*[^ ,;)])`
)

// These expressions are compiled on first use, so that they cost a program no time at its start.
var (
	// userText matches the user's text at the start of a string.
	userText = lazyRegexp(`^(?:` + strings.Join([]string{doubleQuoted, shellQuoted, curlyQuoted, backQuoted, fileName, keyPattern}, "|") + `)`)

	// These match a flag at the start of a string. Each has two groups: the flag, and its value, which may be empty.
	flagForms = []func() *regexp.Regexp{
		lazyRegexp(`^(--[a-z][a-z-]*)(?:=` + flagValue + `)?`),
		lazyRegexp(`^(-k)` + flagValue),
		lazyRegexp(`^(-[a-zA-Z]+)\b()`),
	}

	quotedFlags = lazyRegexp(`'-[^']+'`)
)

func lazyRegexp(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

func (t translator) message(text string) string {
	text = unquoteFlags(text)
	var result strings.Builder
	for text != "" {
		replacement, size := t.nextWord(text)
		result.WriteString(replacement)
		text = text[size:]
	}
	return result.String()
}

// unquoteFlags rewrites the messages that quote their flags, as GNU sort does, in the form of the other messages.
// For example, "options '-u --count' are incompatible" becomes "-u and --count are incompatible".
func unquoteFlags(text string) string {
	firstWord, rest, _ := strings.Cut(text, " ")
	if firstWord != "option" && firstWord != "options" || !strings.HasPrefix(rest, "'-") {
		return text
	}
	return quotedFlags().ReplaceAllStringFunc(rest, func(quoted string) string {
		return strings.Join(strings.Fields(strings.Trim(quoted, "'")), " and ")
	})
}

// nextWord returns what to write for the word or phrase with which text starts, and its size in text.
func (t translator) nextWord(text string) (replacement string, size int) {
	for _, phrase := range otherPrograms {
		if strings.HasPrefix(text, phrase) {
			return phrase, len(phrase)
		}
	}
	for _, r := range rewordings {
		if strings.HasPrefix(text, r.command) {
			return t.withStructName(r.library), len(r.command)
		}
	}
	if kept := userText().FindString(text); kept != "" {
		return kept, len(kept)
	}
	for _, form := range flagForms {
		if match := form().FindStringSubmatch(text); match != nil {
			return t.flag(match[0], match[1], unquote(match[2])), len(match[0])
		}
	}
	size = strings.IndexAny(text, " (") + 1
	if size == 0 {
		size = len(text)
	}
	return text[:size], size
}

// flag returns the library's counterpart of a flag. whole is the flag and its value as the message has them.
func (t translator) flag(whole, flag, value string) string {
	if counterpart, ok := counterparts[whole]; ok {
		return t.withStructName(counterpart)
	}
	field, isKnown := counterparts[flag]
	field = t.withStructName(field)
	switch {
	case !isKnown:
		return t.orderingLetters(whole)
	case flag == "-k":
		return "Field(" + strconv.Quote(value) + ")"
	case flag == "--by":
		return "Column(" + strconv.Quote(value) + ")"
	case flag == "--group-by":
		return "the key " + strconv.Quote(value) + " in " + field
	case flag == "--header" || flag == "--footer":
		return field + " = " + value
	case flag == "--sort":
		value = letterOf(value)
	}
	return field + " = " + strconv.Quote(value)
}

// orderingLetters returns the counterpart of a flag such as -r, or of several that are joined, as in -gn.
// It returns any other text unchanged.
func (t translator) orderingLetters(flag string) string {
	letters := flag[1:]
	if _, rest := order.CutFlags(letters, order.Blanks); rest != "" {
		return flag
	}
	if len(letters) == 1 {
		return t.withStructName("Options.Ordering = ") + strconv.Quote(letters)
	}
	return "the ordering letters " + strconv.Quote(letters)
}

func (t translator) withStructName(text string) string {
	return strings.ReplaceAll(text, "Options.", t.structName+".")
}

// letterOf returns the letter of the ordering that --sort selects by the given word.
func letterOf(word string) string {
	for _, ordering := range order.Orderings {
		if ordering.Word == word {
			return string(ordering.Letter)
		}
	}
	return word
}

// unquote removes the quotation marks that quote.Style.Shell may have put around a value.
func unquote(value string) string {
	if len(value) < 2 || value[0] != '\'' && value[0] != '"' {
		return value
	}
	return strings.ReplaceAll(value[1:len(value)-1], `'\''`, "'")
}
