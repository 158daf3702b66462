package dialect

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// addCell adds to r the cell that starts at text[at], and returns the offset of
// its end. If the outcome is not Complete, it returns the offset of the cell's
// opening quote.
func (d Dialect) addCell(r *Record, text []byte, at int, last bool) (end int, _ Outcome) {
	quote := at
	for quote < len(text) && text[quote] == ' ' && d.Separator != ' ' {
		quote++
	}
	start := len(r.unquoted)
	if d.Quoting != None && quote < len(text) && text[quote] == '"' {
		size := d.unquote(r, text[quote:])
		switch {
		case size < 0 && !last:
			return quote, NeedMore
		case size < 0 && d.Quoting != Paired:
			return quote, Unclosed
		}
		after := quote + size
		if size >= 0 {
			end = d.cellEnd(text, after)
			textAfterQuote := len(bytes.TrimSpace(text[after:end])) > 0
			if textAfterQuote && d.Quoting == Paired && end == len(text) && !last {
				return quote, NeedMore
			}
			if !textAfterQuote || d.Quoting != Paired {
				r.unquoted = append(r.unquoted, text[after:end]...)
				r.Cells = append(r.Cells, r.unquoted[start:])
				r.Quoted = true
				r.TextAfterQuote = r.TextAfterQuote || textAfterQuote
				return end, Complete
			}
		}
		r.unquoted = r.unquoted[:start]
	}
	end = d.cellEnd(text, at)
	if d.Quoting == Backslash && bytes.IndexByte(text[at:end], '\\') >= 0 {
		return d.addEscapedCell(r, text, at), Complete
	}
	r.Cells = append(r.Cells, text[at:end])
	return end, Complete
}

// addEscapedCell adds a cell that has no quotes around it, but has backslashes.
func (d Dialect) addEscapedCell(r *Record, text []byte, at int) (end int) {
	start := len(r.unquoted)
	for at < len(text) && text[at] != d.Separator && d.lineEnd(text[at:]) == 0 {
		if d.startsWithEscape(text[at:]) {
			r.Quoted = true
			at++
		}
		r.unquoted = append(r.unquoted, text[at])
		at++
	}
	r.Cells = append(r.Cells, r.unquoted[start:])
	return at
}

// startsWithEscape reports whether text starts with a backslash that escapes a
// quote, backslash, separator or LF. Before any other byte, as in \N, a
// backslash is ordinary text.
func (d Dialect) startsWithEscape(text []byte) bool {
	return len(text) > 1 && text[0] == '\\' && (text[1] == '"' || text[1] == '\\' || text[1] == d.Separator || text[1] == '\n')
}

// unquote appends the value of the quoted cell that starts text to r.unquoted, and
// returns the size of the cell, or -1 if it is not closed.
func (d Dialect) unquote(r *Record, text []byte) int {
	for at := 1; ; {
		plain := bytes.IndexByte(text[at:], '"')
		if plain < 0 {
			return -1
		}
		if d.Quoting == Backslash {
			plain = bytes.IndexAny(text[at:], `"\`)
		}
		r.unquoted = append(mem.Grow(r.unquoted, plain+1), text[at:at+plain]...)
		at += plain
		switch {
		case d.Quoting == Backslash && d.startsWithEscape(text[at:]), bytes.HasPrefix(text[at:], []byte(`""`)):
			at++
		case text[at] == '"':
			return at + 1
		}
		r.unquoted = append(r.unquoted, text[at])
		at++
	}
}

// cellEnd returns the offset of the first separator or line end from at on.
func (d Dialect) cellEnd(text []byte, at int) int {
	start := at
	for at < len(text) && text[at] != d.Separator && text[at] != '\n' && (text[at] != '\r' || !d.LoneCR) {
		at++
	}
	if at < len(text) && text[at] == '\n' {
		return start + len(bytes.TrimRight(text[start:at], "\r"))
	}
	return at
}

// lineEnd returns the size of the line end with which text starts, or 0.
func (d Dialect) lineEnd(text []byte) int {
	if len(text) == 0 || text[0] != '\r' && text[0] != '\n' {
		return 0
	}
	if d.LoneCR && !bytes.HasPrefix(text, []byte("\r\n")) {
		return 1
	}
	if rest := bytes.TrimLeft(text, "\r"); len(rest) > 0 && rest[0] == '\n' {
		return len(text) - len(rest) + 1
	}
	return 0
}

// CountLines returns the number of line ends in text.
func (d Dialect) CountLines(text []byte) int {
	n := bytes.Count(text, []byte{'\n'})
	if d.LoneCR {
		n += bytes.Count(text, []byte{'\r'}) - bytes.Count(text, []byte("\r\n"))
	}
	return n
}
