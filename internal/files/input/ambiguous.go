package input

import (
	"errors"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// An input holds its records back while it is in doubt whether days or months come first (see
// format.Input.HoldWhileInDoubt). If it ends like that, a later input may still settle the order.

// ErrUndecided is the cause of the error for inputs that have been read to their ends, and left the doubt.
var ErrUndecided = errors.New("the order of some lines is open")

// settleAfter is a stream's Settle. It reads the later inputs until one shows whether days or months
// come first.
func (s *Set) settleAfter(stream *Stream) error {
	if s.merging { // the other inputs are being read already, or are yet to be opened
		return s.undecided()
	}
	return s.holdInputsFrom(stream.index + 1)
}

// settleFrom reads the first records of input i, and more of it and of later inputs while there is doubt.
func (s *Set) settleFrom(i int, stream *Stream) error {
	if err := stream.HoldWhileInDoubt(); err != nil {
		return WrapError(stream.Name, err)
	}
	return s.holdInputsFrom(i + 1)
}

// holdInputsFrom reads the inputs from the first on ahead of their turn, for as long as there is doubt.
func (s *Set) holdInputsFrom(first int) error {
	for i := first; i < s.Len() && s.config.Doubt() != nil; i++ {
		if s.early[i] == nil {
			stream, err := s.openLayers(i)
			if err != nil {
				return err
			}
			s.early[i] = stream
		}
		if err := s.early[i].HoldWhileInDoubt(); err != nil {
			return WrapError(s.early[i].Name, err)
		}
	}
	return s.undecided()
}

// undecided returns an error if there is still a doubt.
func (s *Set) undecided() error {
	if doubt := s.config.Doubt(); doubt != nil {
		return fault.Wrap(ErrUndecided, func(quote.Style) string { return doubt.Error() }) // it names its input
	}
	return nil
}
