package format

import (
	"bytes"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// A Parser that only looks at lines reads each value that the engine will read again. A merge
// or a check makes every key in the order of the input, and so can tell where the first
// unusual value is. Until then the Parser is not needed. See lineio.Reviewer.

// ParseHead shows the first chunk of in to a parser that changes nothing, and leaves it to be read.
func (in *Input) ParseHead(parser Parser) error {
	r := in.newChunkReader(parser)
	head := &Chunk{in: in, before: in.Header.Lines}
	if !r.read(head) {
		return r.err
	}
	err := head.parse(parser, false)
	in.Unread(append(head.Text, r.uncut...), head.Last)
	return err
}

// DeferValidation is Convert for a parser that changes nothing, but takes effect only at ValidateFrom.
func (in *Input) DeferValidation(parser Parser) { in.deferred = parser }

// DefersValidation reports whether a parser is postponed.
func (in *Input) DefersValidation() bool { return in.deferred != nil }

// ValidateFrom takes back some text that starts after so many lines, not counting the header, and
// starts the postponed parser on it.
func (in *Input) ValidateFrom(text []byte, lines int64) {
	in.Unread(text, false)
	in.convertFrom(in.deferred, in.Header.Lines+int(lines))
	in.deferred = nil
}

// Unread leaves some text to be read again. If the input has ended with that, it is not read any more.
func (in *Input) Unread(text []byte, ended bool) {
	if ended {
		in.Reader = lineio.Failing(io.EOF)
	}
	in.Reader = io.MultiReader(bytes.NewReader(text), in.Reader)
}
