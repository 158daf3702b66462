package input

import (
	"errors"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// ErrAmbiguousDates is the cause of the error for inputs in which no date shows whether the day or
// the month comes first.
var ErrAmbiguousDates = errors.New("the order of day and month is unknown")

// scanLaterInputs implements format.Input.ScanLaterInputs. It opens the inputs that follow stream
// early, and scans one after another until the order of day and month is known.
func (s *Set) scanLaterInputs(stream *Stream) error {
	// Once a merge has started, its other inputs are being read concurrently.
	mayScan := !s.merging || !stream.returnedByOpen
	for i := stream.index + 1; mayScan && i < s.Len() && s.config.DateOrderError() != nil; i++ {
		if s.pendingStreams[i] == nil {
			later, err := s.openLayers(i)
			if err != nil {
				return err
			}
			s.pendingStreams[i] = later
		}
		if err := s.pendingStreams[i].ScanForDateOrder(); err != nil {
			return WrapError(s.pendingStreams[i].Name, err)
		}
	}
	if err := s.config.DateOrderError(); err != nil {
		return fault.Wrap(ErrAmbiguousDates, func(quote.Style) string { return err.Error() }) // err already names its input
	}
	return nil
}
