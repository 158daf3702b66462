package merge

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// copyNonOverlapping copies whole windows of m.boundStream to dst without
// indexing them, for as long as all lines in the window come before every other
// stream's next line. It is for the runs made from input that was already in
// order, whose key ranges hardly overlap.
func (m *merger) copyNonOverlapping(ctx context.Context, dst io.Writer) error {
	s, c := m.boundStream, m.workers[0].comparer
	othersMin := m.minUnmergedLine()
	for {
		if err := s.read(ctx, c.Delimiter()); err != nil {
			return err
		}
		text := s.window.Lines()
		if len(text) == 0 {
			return nil
		}
		var last index.Line
		start, end := lineio.LineBounds(text, len(text)-1, c.Delimiter())
		c.Load(&last, text[start:end])
		if othersMin.Text != nil && c.Order(&last, &othersMin) >= 0 {
			return nil
		}
		if err := m.queue.Copy(ctx, dst, text, c.Delimiter()); err != nil {
			return err
		}
		s.window.Consume(len(text))
		m.progress(len(text))
	}
}

// minUnmergedLine returns the smallest line that is indexed and not yet merged.
// Its Text is nil if there is none. After a round, only m.boundStream can have
// smaller lines that are not yet indexed.
func (m *merger) minUnmergedLine() (least index.Line) {
	var head index.Line
	for _, s := range m.streams {
		if s.next == s.end() {
			continue
		}
		s.index.Leader(&head, &s.index.Entries()[s.next])
		if least.Text == nil || m.workers[0].comparer.Order(&head, &least) < 0 {
			least = head
		}
	}
	return least
}
