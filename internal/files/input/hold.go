package input

import (
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// Some lines cannot be ordered until a later one has been seen: 01/02/2024 waits for a
// date that tells the day from the month. From the first such line on, what the layers
// yield is held back, and reading goes on, into later inputs if need be, until there is
// no doubt left.

// ErrUndecided is the cause of the error for inputs that have been read to their ends, and left the doubt.
var ErrUndecided = errors.New("the order of some lines is open")

// A holder is the top of a Stream whose lines may have to wait.
type holder struct {
	set    *Set
	stream *Stream
	src    io.Reader
	held   io.Reader // to be read before src
}

// addHolder gives a stream a holder, if there can be any doubt.
func (s *Set) addHolder(stream *Stream) {
	if s.config.Doubt != nil {
		stream.holder = &holder{set: s, stream: stream, src: stream.Reader}
		stream.Reader = stream.holder
	}
}

func (h *holder) Read(p []byte) (int, error) {
	if h.held != nil {
		n, err := h.held.Read(p)
		if err != io.EOF {
			return n, err
		}
		h.held = nil
		if n > 0 {
			return n, nil
		}
	}
	n, err := h.src.Read(p)
	if n == 0 || h.set.config.Doubt() == nil {
		return n, err
	}
	// In a merge the other inputs are being read already, or are yet to be opened.
	if err := h.settle(p[:n], !h.set.merging); err != nil {
		return 0, err
	}
	return h.Read(p)
}

// settle holds some text back, and reads on until the doubt is gone.
func (h *holder) settle(text []byte, lookFurther bool) error {
	if err := h.hold(text); err != nil {
		return err
	}
	for i := h.stream.index + 1; lookFurther && i < h.set.Len() && h.set.config.Doubt() != nil; i++ {
		if err := h.set.holdAhead(i); err != nil {
			return err
		}
	}
	if doubt := h.set.config.Doubt(); doubt != nil {
		return fault.Wrap(ErrUndecided, func(quote.Style) string { return doubt.Error() }) // it names its input
	}
	return nil
}

// hold sets text aside, and after it all that comes while there is doubt.
func (h *holder) hold(text []byte) error {
	spool := h.set.config.NewSpool()
	if h.held != nil {
		h.held = io.MultiReader(h.held, spool)
	} else {
		h.held = spool
	}
	buffer := make([]byte, 64<<10)
	for ended := false; ; {
		if _, err := spool.Write(text); err != nil {
			return err
		}
		if ended {
			return h.stream.Close() // so that any number of inputs can wait
		}
		if len(text) > 0 && h.set.config.Doubt() == nil {
			return nil
		}
		n, err := h.src.Read(buffer)
		if err != nil && err != io.EOF {
			return WrapError(h.stream.Name, err)
		}
		text, ended = buffer[:n], err == io.EOF
	}
}

// holdAhead reads input i ahead of its turn, for as long as there is doubt.
func (s *Set) holdAhead(i int) (err error) {
	if s.early[i] == nil {
		stream, err := s.openLayers(i)
		if err != nil {
			return err
		}
		s.early[i] = stream
	}
	if s.early[i].holder == nil { // its first lines left no doubt
		return nil
	}
	return s.early[i].holder.hold(nil)
}
