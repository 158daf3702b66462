package format

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Key is an order.Key whose field may be given by name instead of by number.
type Key struct {
	order.Key
	Name string
	Noun string // what messages call the field; "column" if empty

	FromGroupBy bool // the key was given with --group-by, so a hint must name that option

	// fullText is the whole of NAME:OPTS if OPTS consists of ordering letters, and otherwise empty.
	// It is kept because a column may really have a name such as "size:n".
	fullText string
	// conflict is the error for ordering letters that are incompatible, as in "id:ng". The key is
	// then valid only if fullText is a column's name.
	conflict error
	// hasNewLetter is the result of order.Flags.HasNewLetter for the ordering letters.
	hasNewLetter bool
}

// ParseColumn parses NAME[:OPTS]. The text after the last colon is part of the name unless it
// consists of ordering letters.
func ParseColumn(spec string) (Key, error) {
	k := Key{Key: order.Key{Finder: order.OneField(1)}, Name: spec}
	if colon := strings.LastIndexByte(spec, ':'); colon >= 0 {
		if flags, rest := order.CutFlags(spec[colon+1:], order.StartBlanks); rest == "" {
			k.Name, k.fullText = spec[:colon], spec
			k.conflict = flags.Check()
			k.hasNewLetter = flags.HasNewLetter()
			if k.conflict == nil {
				k.Flags = flags
			}
		}
	}
	if k.Name == "" {
		return k, fmt.Errorf("no column name in %q", spec)
	}
	return k, nil
}

// Conflict returns an error if k's ordering letters are incompatible. Callers ignore the error if
// the letters turn out to be part of the name.
func (k Key) Conflict() error { return k.conflict }

// WithLettersInName returns the other reading of k, in which the ordering letters are part of the name. It
// also reports whether one of the letters is new, in which case an earlier release read k that way.
func (k Key) WithLettersInName() (_ Key, hasNewLetter bool) {
	return Key{Key: order.Key{Finder: k.Finder}, Name: k.fullText, FromGroupBy: k.FromGroupBy}, k.hasNewLetter
}

// Column returns the number of the field in which k starts. The number is negative if fields are
// counted from the end.
func (k Key) Column() int { return k.Fields().Start.Field }

// AtColumn returns k with the given field in place of its own.
func (k Key) AtColumn(column int) Key {
	k.Finder = order.OneField(column)
	return k
}

// Describe returns the name of k for messages, such as `column "price"`, `column 3` or `key /id=(\d+)/`.
func (k Key) Describe() string {
	if k.Pattern() != nil {
		return "key " + k.Finder.String()
	}
	noun := cmp.Or(k.Noun, "column")
	if k.Name != "" {
		return fmt.Sprintf("%s %q", noun, k.Name)
	}
	return fmt.Sprintf("%s %d", noun, k.Column())
}

// OptionWithLetter returns the command-line option that sorts k's column by the given ordering
// letter, in k's direction. For the key "price:r" and the letter "n", it is --by=price:nr.
func (k Key) OptionWithLetter(letter string) string {
	if k.Flags.Has(order.Reverse) {
		letter += "r"
	}
	if k.Pattern() != nil {
		return k.positionOption() + quote.UTF8.Shell(k.Finder.String()+letter)
	}
	if k.Name == "" {
		return k.positionOption() + k.Finder.String() + letter
	}
	byName := "--by="
	if k.FromGroupBy {
		byName = "--group-by="
	}
	const safePunctuation = "_-."
	plain := !strings.ContainsFunc(k.Name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(safePunctuation, r)
	})
	argument := k.Name
	if letter != "" {
		argument += ":" + letter
	}
	if plain {
		return byName + argument
	}
	return byName + quote.UTF8.Shell(argument)
}

// OptionByPosition returns the command-line option that gives k by its position instead of its name, such as -k2,2n.
func (k Key) OptionByPosition() string {
	return k.positionOption() + k.Finder.String() + k.Flags.String()
}

func (k Key) positionOption() string {
	if k.FromGroupBy {
		return "--group-by="
	}
	return "-k"
}

// AnyNamed reports whether any key is given by name.
func AnyNamed(keys []Key) bool {
	return slices.ContainsFunc(keys, func(k Key) bool { return k.Name != "" })
}

// OrderKeys returns keys without their names.
func OrderKeys(keys []Key) (plain []order.Key) {
	for _, k := range keys {
		plain = append(plain, k.Key)
	}
	return plain
}

// Inherit returns a copy of keys in which each key that has no flags of its own has the global
// flags.
func Inherit(keys []Key, global order.Flags) []Key {
	keys = slices.Clone(keys)
	for i := range keys {
		keys[i].Flags = cmp.Or(keys[i].Flags, global)
	}
	return keys
}

// Resolve returns keys with the column number of each named key filled in. It uses the last header
// row that has all the names. If there is none, the error is about the widest row.
func Resolve(keys []Key, header [][][]byte) (resolved []Key, err error) {
	if !AnyNamed(keys) {
		return keys, nil
	}
	var widest [][]byte
	for _, row := range slices.Backward(header) {
		if HasColumns(row, keys) {
			return resolveIn(keys, row)
		}
		if len(row) > len(widest) {
			widest = row
		}
	}
	return resolveIn(keys, widest)
}

// HasColumns reports whether a row has the names of all the named keys.
func HasColumns(row [][]byte, keys []Key) bool {
	return !slices.ContainsFunc(keys, func(k Key) bool {
		_, found := k.find(row)
		return k.Name != "" && found == nil
	})
}

func resolveIn(keys []Key, row [][]byte) (resolved []Key, _ error) {
	for _, k := range keys {
		if k.Name != "" {
			var found []int
			k, found = k.find(row)
			switch {
			case k.conflict != nil:
				if options := k.SuggestOptionsForHeader(row); options != "" { // as for "qty:int"
					return nil, fmt.Errorf("%w; write it as %s", k.conflict, options)
				}
				return nil, k.conflict
			case len(found) == 0:
				return nil, k.notFoundError(row)
			}
			k = k.AtColumn(found[0])
			if len(found) > 1 {
				return nil, fmt.Errorf("columns %d and %d are both named %q; choose one by its position, as in %s", found[0], found[1], k.Name, k.OptionByPosition())
			}
		}
		resolved = append(resolved, k)
	}
	return resolved, nil
}

// notFoundError returns the error for a key whose name is not in a header's row.
func (k Key) notFoundError(row [][]byte) error {
	hint := ""
	if column, err := strconv.Atoi(k.Name); err == nil && column != 0 {
		hint = "for a column by its position, use " + k.AtColumn(column).OptionByPosition() + "; "
	} else if options := k.SuggestOptionsForHeader(row); options != "" {
		hint = "write it as " + options + "; "
	}
	return fmt.Errorf("no column named %q; %s%s", k.Name, hint, listColumns(row))
}

// find returns the numbers of the columns that k may refer to, and the reading of k that matched.
// It tries an exact match, then one that ignores case and outer spaces, and then one that also
// ignores a leading #. At each step, the whole of NAME:OPTS is tried before NAME.
func (k Key) find(row [][]byte) (Key, []int) {
	literal, _ := k.WithLettersInName()
	exact := func(cell []byte, name string) bool { return string(cell) == name }
	loose := func(cell []byte, name string) bool { return strings.EqualFold(trimName(cell), strings.TrimSpace(name)) }
	commented := func(cell []byte, name string) bool {
		return bytes.HasPrefix(cell, []byte("#")) && loose(cell[1:], name)
	}
	for _, matches := range []func([]byte, string) bool{exact, loose, commented} {
		for _, reading := range []Key{literal, k} {
			var found []int
			for i, cell := range row {
				if reading.Name != "" && matches(cell, reading.Name) {
					found = append(found, i+1)
				}
			}
			if found != nil {
				return reading, found
			}
		}
	}
	return k, nil
}

func trimName(cell []byte) string {
	return string(bytes.TrimSpace(bytes.TrimPrefix(cell, []byte("\uFEFF"))))
}

func normalizedNames(row [][]byte) (names []string) {
	for _, cell := range row {
		names = append(names, strings.ToLower(trimName(cell)))
	}
	return names
}

func listColumns(row [][]byte) string {
	if len(row) == 0 {
		return "there is no header"
	}
	const maxListSize = 500 // a table may have thousands of columns
	list := fmt.Sprintf("the columns are %.60q", trimName(row[0]))
	for i := 1; i < len(row); i++ {
		if len(list) > maxListSize {
			return fmt.Sprintf("%s and %d more", list, len(row)-i)
		}
		list += fmt.Sprintf(", %.60q", trimName(row[i]))
	}
	return list
}
