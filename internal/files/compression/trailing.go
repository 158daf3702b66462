package compression

import (
	"bufio"
	"bytes"
	"errors"
)

// errTrailingJunk is for what follows a whole stream and is not another. The programs may pass over it
// with a warning, but it can hold lines, as after "echo text >>file.gz".
var errTrailingJunk = errors.New("junk follows a stream")

// checkNextStream is for the end of a stream. It returns nil if another starts, and io.EOF if nothing follows.
func (in *input) checkNextStream(starts func(*bufio.Reader) bool) error {
	if _, err := in.Peek(1); err != nil || starts(in.Reader) {
		return err
	}
	return errTrailingJunk
}

// checkNextStreamOrPadding is checkNextStream, but ignores the zeros with which tapes and tar fill up a file.
func (in *input) checkNextStreamOrPadding(starts func(*bufio.Reader) bool) error {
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
