package merge

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A stream is an open Source, with a window on its next lines and an index of
// as many of them as fit.
type stream struct {
	Source
	reader   io.ReadCloser
	outlined *outlinedReader // wraps reader if that is a lineio.Outliner; otherwise nil
	window   *lineio.Window
	index    index.Index
	parts    []index.Part // used while several workers share the indexing

	next    int   // the first entry with a leader that has not been merged
	merged  int   // how many bytes of the index's text have been merged
	dropped int64 // how many bytes came before the index's text

	_ [64]byte // keeps the next stream off this cache line
}

// start gives the stream an empty window and index, which use the given
// buffers.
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

// end returns the number of the entry after the last indexed one.
func (s *stream) end() int { return s.index.Len() + 1 }

// ended reports whether the index has all that remains of the stream.
func (s *stream) ended() bool { return s.window.Ended() && s.fullyIndexed() }

// fullyIndexed reports whether the index has all the window's lines.
func (s *stream) fullyIndexed() bool { return s.index.End() == len(s.index.Text()) }

// needsRead reports whether it is worth reading more text into the window.
func (s *stream) needsRead() bool {
	return s.window.NeedsFill() && (s.outlined == nil || s.fullyIndexed())
}

// needsFill reports whether merger.fill has work to do on s: reading, indexing
// or starting validation.
func (s *stream) needsFill() bool {
	return s.needsRead() || s.index.NeedsExtend(s.next) || s.atSuspect()
}

// stalled reports whether reading would have to wait.
func (s *stream) stalled() bool { return lineio.Stalled(s.reader) }

// atSuspect reports whether indexing has stopped before a suspect line, which
// the reader must validate first. See lineio.DeferredValidator.
func (s *stream) atSuspect() bool { return s.index.StopAtSuspect && s.index.StoppedAtSuspect() }

// consume notes that the entries before a given one have been merged.
func (s *stream) consume(entry int) {
	s.window.Consume(s.index.Offset(entry) - s.merged)
	s.next, s.merged = entry, s.index.Offset(entry)
}

// drop removes the merged entries from the index.
func (s *stream) drop() {
	if s.merged > 0 {
		s.dropped += int64(s.index.Drop(s.next))
		s.next, s.merged = 1, 0
	}
}

// read drops the merged entries, and fills the window if it needs it. At a
// suspect line, it first gives the unindexed text back to the reader for
// validation.
func (s *stream) read(ctx context.Context, delimiter byte) error {
	s.drop()
	if s.atSuspect() {
		s.reader.(lineio.DeferredValidator).ValidateFrom(s.window.TakeAfter(s.index.End()), s.index.Lines)
		s.index.StopAtSuspect = false
	}
	return s.fillWindow(ctx, delimiter, func() bool { return true })
}

// fillWindow fills the window if it needs it, for as long as wanted returns
// true. It passes the window's lines to the index, and updates s.LongestLine.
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
		start, end := lineio.LineBounds(text, kept, delimiter)
		s.LongestLine = max(s.LongestLine, end-start)
	}
	return nil
}
