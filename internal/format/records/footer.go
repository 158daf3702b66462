package records

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
)

// FooterBounds returns what Input.RemoveFooter needs to take the last records off an input. If prefix is not
// empty, a line that starts with it starts a record too, so that the footer can begin there. An incomplete
// last record counts as a record, since a footer such as "total 12" seldom has the full number of lines.
func FooterBounds(s Splitter, in *format.Input, prefix string) format.RecordBounds {
	bounds := format.RecordBounds{LineEnd: in.LineEnd}
	if s.Separated() {
		bounds.Separator = in.LineEnd
	}
	footerStart := []byte("\n" + prefix)
	bounds.Size = func(text []byte, last bool) (size int, blank bool) {
		r, complete := s.Scan(text, Record{})
		if !complete && !last {
			return 0, false
		}
		if prefix != "" {
			if end := bytes.Index(text[:r.Size], footerStart); end >= 0 {
				r.Size = end + 1
			}
		}
		return r.Size, isBlank(text[:r.Size])
	}
	return bounds
}
