package compression

import (
	"bufio"
	"bytes"
	"errors"
)

// errJunk is for what follows a whole stream and is not another. The programs may pass over it
// with a warning, but it can hold lines, as after "echo text >>file.gz".
var errJunk = errors.New("junk follows a stream")

// checkNext is for the end of a stream. It returns nil if another starts, and io.EOF if nothing follows.
func (in *input) checkNext(starts func(*bufio.Reader) bool) error {
	if _, err := in.Peek(1); err != nil || starts(in.Reader) {
		return err
	}
	return errJunk
}

// checkNextOrPadding is checkNext, but ignores the zeros with which tapes and tar fill up a file.
func (in *input) checkNextOrPadding(starts func(*bufio.Reader) bool) error {
	if err := in.checkNext(starts); err != errJunk {
		return err
	}
	for {
		buffered, err := in.buffered()
		if err != nil {
			return err
		}
		if len(bytes.TrimLeft(buffered, "\x00")) > 0 {
			return errJunk
		}
		_, _ = in.Discard(len(buffered))
	}
}
