package format

import (
	"cmp"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order"
)

// SuggestOptions returns the options that the user probably meant by a named key that matches no column. It recognizes
// the spellings of SQL and of other programs, such as "qty:desc", "qty DESC", "-qty" and "name,qty". exists reports
// whether a name is that of a column. The result is empty if no other spelling fits.
func (k Key) SuggestOptions(exists func(name string) bool) string {
	var keys []Key
	for part := range strings.SplitSeq(cmp.Or(k.fullText, k.Name), ",") {
		part = strings.TrimSpace(part)
		if key, ok := parseLoosely(part, exists); ok {
			key.FromGroupBy = k.FromGroupBy
			keys = append(keys, key)
		} else if flags, ok := parseDirection(part); ok && len(keys) > 0 { // as in "qty:n,desc"
			keys[len(keys)-1].Flags |= flags
		} else {
			return ""
		}
	}
	var options []string
	for _, key := range keys {
		options = append(options, key.OptionWithLetter((key.Flags &^ order.Reverse).String()))
	}
	return strings.Join(options, " ")
}

// SuggestOptionsForHeader calls SuggestOptions for the columns in a header's row.
func (k Key) SuggestOptionsForHeader(row [][]byte) string {
	return k.SuggestOptions(func(name string) bool { return HasColumns(row, []Key{{Name: name}}) })
}

// parseLoosely reads text as the name of a column, with a minus sign before it or words for an ordering after it.
func parseLoosely(text string, exists func(name string) bool) (_ Key, ok bool) {
	for end := len(text); end > 0; end = strings.LastIndexAny(text[:end], ": ") {
		name := text[:end]
		flags, ok := parseOrderingWords(text[end:])
		if !ok {
			break
		}
		if exists(name) {
			return Key{Key: order.Key{Flags: flags}, Name: name}, true
		}
		if unsigned, negated := strings.CutPrefix(name, "-"); negated && exists(unsigned) {
			return Key{Key: order.Key{Flags: flags | order.Reverse}, Name: unsigned}, true
		}
	}
	return Key{}, false
}

// parseOrderingWords returns the flags that some words stand for, such as "numeric desc".
func parseOrderingWords(text string) (all order.Flags, ok bool) {
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r == ':' || r == ' ' }) {
		flags, ok := parseOrderingWord(word)
		if !ok && strings.Contains(text, ":"+word) { // after a space, letters are more likely another name
			var rest string
			flags, rest = order.CutFlags(word, order.StartBlanks)
			ok = rest == ""
		}
		if !ok {
			return 0, false
		}
		all |= flags
	}
	return all, all.Check() == nil
}

// parseOrderingWord reads a direction, a word of --sort or a similar word, or the start of one.
func parseOrderingWord(word string) (_ order.Flags, ok bool) {
	if flags, ok := parseDirection(word); ok {
		return flags, true
	}
	switch {
	case abbreviates(word, "numbers"), abbreviates(word, "integer"):
		return order.Numeric, true
	case abbreviates(word, "datetime"):
		return order.Time, true
	}
	for _, o := range order.Orderings {
		if abbreviates(word, o.Word) {
			return o.Flag, true
		}
	}
	return 0, false
}

// parseDirection reads a word such as "asc" or "desc".
func parseDirection(word string) (_ order.Flags, ok bool) {
	if abbreviates(word, "descending") || abbreviates(word, "reversed") {
		return order.Reverse, true
	}
	return 0, abbreviates(word, "ascending")
}

// abbreviates reports whether word is at least the first three letters of full, in any case.
func abbreviates(word, full string) bool {
	const minLength = 3
	return len(word) >= minLength && strings.HasPrefix(full, strings.ToLower(word))
}
