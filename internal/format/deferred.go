package format

import "slices"

// A merge or a check parses each value to make its key, so validating the value beforehand would
// parse it twice. The methods in this file let a format validate only an input's first lines, and
// then pass the text on unchecked. Validation resumes if the engine meets a suspect line, which is
// one that may call for a warning. lineio.DeferredValidator describes the engine's side.

// Validate passes the first lines of the input to a parser that leaves its text unchanged.
func (in *Input) Validate(parser Parser, first Preview) error {
	chunk := &Chunk{Text: slices.Clone(first.Text), in: in, linesBefore: in.Header.Lines}
	return chunk.parse(parser, false)
}

// DeferValidation is like Convert for a parser that leaves its text unchanged, but the parser does
// not start until ValidateFrom is called.
func (in *Input) DeferValidation(parser Parser) { in.deferred = parser }

// DefersValidation reports whether a parser is waiting for ValidateFrom.
func (in *Input) DefersValidation() bool { return in.deferred != nil }

// ValidateFrom puts back the text that was read last, and starts the deferred parser on it. lines
// is the number of lines between the header and that text.
func (in *Input) ValidateFrom(text []byte, lines int64) {
	in.Lookahead().Unread(text)
	in.convertFrom(in.deferred, in.Header.Lines+int(lines))
	in.deferred = nil
}
