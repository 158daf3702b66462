package dialect

import (
	"bufio"
	"bytes"
	"io"
	"unicode"
)

// FindStray reports whether the record at the start of text is incomplete only
// because of a stray quote: one that seems to open a cell but is never closed
// or, under Paired quoting, is closed in the middle of a cell. It reads the
// rest of the input from ahead as far as necessary, and holds only one buffer
// of it in memory.
func (d Dialect) FindStray(text []byte, ahead io.Reader) (stray bool, err error) {
	var r Record
	if d.Split(&r, text, false) != NeedMore || !bytes.HasPrefix(text[len(r.Raw):], []byte{'"'}) {
		return false, nil
	}
	src := bufio.NewReaderSize(io.MultiReader(bytes.NewReader(text[len(r.Raw)+1:]), ahead), 64<<10)
	if err := d.skipQuoted(src); err == io.EOF {
		return true, nil
	} else if err != nil || d.Quoting != Paired {
		return false, err
	}
	return d.hasTextAfterQuote(src)
}

// skipQuoted reads through the quote that closes a cell, by the same rules as
// unquote.
func (d Dialect) skipQuoted(src *bufio.Reader) error {
	for {
		text, err := src.Peek(max(src.Buffered(), 2))
		if len(text) == 0 || err != nil && err != io.EOF {
			return err
		}
		plain := bytes.IndexByte(text, '"')
		if d.Quoting == Backslash {
			plain = bytes.IndexAny(text, `"\`)
		}
		size := 1
		switch {
		case plain < 0:
			size = len(text)
		case plain > 0:
			size = plain
		case d.Quoting == Backslash && d.startsWithEscape(text), bytes.HasPrefix(text, []byte(`""`)):
			size = 2
		case text[0] == '"':
			_, err := src.Discard(1)
			return err
		}
		_, _ = src.Discard(size) // these bytes are buffered
	}
}

// hasTextAfterQuote reports whether a cell has more than blanks after its closing quote.
func (d Dialect) hasTextAfterQuote(src *bufio.Reader) (bool, error) {
	for {
		c, _, err := src.ReadRune()
		switch {
		case err == io.EOF, c == rune(d.Separator), c == '\n', c == '\r' && d.LoneCR:
			return false, nil
		case err != nil || !unicode.IsSpace(c):
			return err == nil, err
		}
	}
}
