package format

import (
	"bytes"
	"strings"
)

// CutHeaderLabel returns the rest of a header's line after a label that names no column, such as the "#Fields:" of
// a W3C log or the "#columns:" of a pairs file. A label is a #, optional spaces, and a word that ends with a colon
// and is followed by a blank. "#fields" and "#columns" need only one of the two, the colon or the blank.
//
// An ordinary comment such as "# Note: x" also fits the rule, so a caller should check the rest against the table.
func CutHeaderLabel(line []byte) (rest []byte, found bool) {
	const blanks = " \t"
	comment, isComment := bytes.CutPrefix(line, []byte{'#'})
	if !isComment {
		return line, false
	}
	comment = bytes.TrimLeft(comment, " ")
	end := bytes.IndexAny(comment, blanks+":")
	if end < 0 {
		return line, false
	}
	word := strings.ToLower(string(comment[:end]))
	rest, hasColon := bytes.CutPrefix(comment[end:], []byte{':'})
	names := bytes.TrimLeft(rest, blanks)
	switch {
	case word == "fields" || word == "columns":
		return bytes.TrimPrefix(names, []byte{','}), true
	case hasColon && len(names) < len(rest):
		return names, true
	}
	return line, false
}

// SplitNameList splits the names that follow a label, for a table whose separator is not among them. They are
// separated by commas with spaces, as BLAST writes them, or else by blanks.
func SplitNameList(names []byte) [][]byte {
	if bytes.Contains(names, []byte(", ")) {
		return bytes.Split(names, []byte(", "))
	}
	return bytes.Fields(names)
}
