package compression

import (
	"bytes"
	"errors"

	"github.com/smoothsort/smoothsort/internal/format"
)

// errTrailingJunk reports data that follows a complete stream and is not another stream. Decompression
// programs may skip it with a warning, but it can hold lines, as after "echo text >>file.gz".
var errTrailingJunk = errors.New("junk follows a stream")

// checkNextStream is called at the end of a stream. It returns nil if starts finds another stream, io.EOF if
// nothing follows, and errTrailingJunk if anything else does.
func (in *input) checkNextStream(starts func(format.Peeker) bool) error {
	if _, err := in.Peek(1); err != nil || starts(in.Reader) {
		return err
	}
	return errTrailingJunk
}

// checkNextStreamOrPadding is like checkNextStream, but also accepts zero bytes up to the end of the input.
// Tapes and tar pad files that way.
func (in *input) checkNextStreamOrPadding(starts func(format.Peeker) bool) error {
	if err := in.checkNextStream(starts); err != errTrailingJunk {
		return err
	}
	for {
		buffered, err := in.peekBuffered()
		if err != nil {
			return err
		}
		if len(bytes.TrimLeft(buffered, "\x00")) > 0 {
			return errTrailingJunk
		}
		_, _ = in.Discard(len(buffered))
	}
}
