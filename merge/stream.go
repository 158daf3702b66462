package merge

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A stream is an open Source: a window on its next lines, and an index of the first of those.
type stream struct {
	Source
	reader   io.ReadCloser
	outlined *outlinedReader // reader, if that gives outlines
	window   *lineio.Window
	index    index.Index
	parts    []index.Part // while several workers share the indexing

	next    int   // the first entry with a leader that has not been merged
	merged  int   // how much of the index's text has been
	dropped int64 // the size of the lines before that text

	_ [64]byte // keeps the next stream off this cache line
}

// start gives the stream an empty window and index, in the parts of its room.
func (s *stream) start(c *index.Comparer, text, entries, keys []byte) {
	var src io.Reader = s.reader
	if outliner, ok := src.(lineio.Outliner); ok {
		s.outlined = &outlinedReader{src: outliner}
		src = s.outlined
	}
	s.window = lineio.NewWindow(src, c.Delimiter(), text, s.minRead())
	s.index.Reset(c, index.EntriesIn(entries), keys)
	s.index.Counted = s.Run && c.Groups().Counted()
	s.index.StopAtSuspect = lineio.DefersValidation(s.reader)
	s.next = 1
}

// end returns the entry after the last.
func (s *stream) end() int { return s.index.Len() + 1 }

// ended reports whether the index has all that remains of the stream.
func (s *stream) ended() bool { return s.window.Ended() && s.fullyIndexed() }

// fullyIndexed reports whether the index has all the window's lines.
func (s *stream) fullyIndexed() bool { return s.index.End() == len(s.index.Text()) }

// needsRead reports whether reading would add much.
func (s *stream) needsRead() bool {
	return s.window.NeedsFill() && (s.outlined == nil || s.fullyIndexed())
}

// needsFill reports whether reading or indexing would add much.
func (s *stream) needsFill() bool {
	return s.needsRead() || s.index.NeedsExtend(s.next) || s.atSuspect()
}

// stalled reports whether reading would have to wait.
func (s *stream) stalled() bool { return lineio.Stalled(s.reader) }

// atSuspect reports whether the next line to be indexed is one for the reader to review.
func (s *stream) atSuspect() bool { return s.index.StopAtSuspect && s.index.StoppedAtSuspect() }

// consume notes that the entries before a given one have been merged.
func (s *stream) consume(entry int) {
	s.window.Consume(s.index.Offset(entry) - s.merged)
	s.next, s.merged = entry, s.index.Offset(entry)
}

// drop takes what has been merged out of the index.
func (s *stream) drop() {
	if s.merged > 0 {
		s.dropped += int64(s.index.Drop(s.next))
		s.next, s.merged = 1, 0
	}
}

// read makes room in the index, and fills the window if that is low.
func (s *stream) read(ctx context.Context, delimiter byte) error {
	s.drop()
	if s.atSuspect() {
		s.reader.(lineio.DeferredValidator).ValidateFrom(s.window.TakeAfter(s.index.End()), s.index.Lines)
		s.index.StopAtSuspect = false
	}
	return s.fillWindow(ctx, delimiter, func() bool { return true })
}

// fillWindow reads if the window is low, for as long as wanted reports true.
func (s *stream) fillWindow(ctx context.Context, delimiter byte, wanted func() bool) error {
	kept := len(s.window.Lines())
	if s.window.NeedsFill() {
		if err := s.window.FillWhile(ctx, wanted); err == lineio.ErrLineTooLong {
			return fault.Read("input", err)
		} else if err != nil {
			return err
		}
	}
	text := s.window.Lines()
	s.index.SetText(text)
	if kept < len(text) {
		// Only a window's first new line can be longer than the window was.
		start, end := lineio.Around(text, kept, delimiter)
		s.LongestLine = max(s.LongestLine, end-start)
	}
	return nil
}
