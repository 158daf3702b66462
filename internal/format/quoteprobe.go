package format

import (
	"bytes"
	"io"
)

// A stray quote is one that seems to open a cell, but is never closed. It makes the rest of a table
// look like one unfinished record, and only the end of the input shows that it is not. To avoid
// holding all of that in memory, a reader whose current record has grown long uses a QuoteProbe to
// look for the closing quote first.

// A StrayQuoteFinder reports whether the record that starts text is unfinished because of a stray quote.
// It reads as much as it needs from ahead, which is the input that follows text.
type StrayQuoteFinder func(text []byte, ahead io.Reader) (stray bool, err error)

// A QuoteProbe looks for stray quotes on behalf of one reader of an input's records.
type QuoteProbe struct {
	in          *Input
	find        StrayQuoteFinder // nil if the format has no quotes
	allowedSize int              // how long the current record may grow before the next scan
	scanned     bool
}

// probeMemory is about what a scan leaves in use: the spool's buffers, and the chunks that have
// grown with the record.
const probeMemory = 4 * ChunkMemory

// NewQuoteProbe returns a QuoteProbe that uses find. If find is nil, a scan is never needed.
func (in *Input) NewQuoteProbe(find StrayQuoteFinder) QuoteProbe {
	return QuoteProbe{in: in, find: find}
}

// Needed reports whether to call Scan for a record that is still unfinished after size bytes. A
// small size means that a new record has started, so Needed then also forgets the size up to which
// an earlier Scan allowed the previous record to grow.
func (p *QuoteProbe) Needed(size int) bool {
	const alwaysAllowed = 64 << 10 // up to this size, the budget is not even computed
	if size <= alwaysAllowed {
		p.allowedSize = 0 // a new record has started
		return false
	}
	return p.find != nil && size > p.allowedSize && int64(size) > p.in.LongRecordSize()
}

// Scan reports whether the unfinished record in text has a stray quote. The input goes on from text
// at the given offset in src.Buffered.
func (p *QuoteProbe) Scan(text []byte, src *Lookahead, offset int) (stray bool, err error) {
	if !p.scanned {
		p.scanned = true
		p.in.Memory += probeMemory
	}
	const unlimited = 1 << 62
	counted := &io.LimitedReader{N: unlimited}
	err = src.Scan(offset, func(ahead *Lookahead) (err error) {
		counted.R = ahead
		stray, err = p.find(text, counted)
		return err
	})
	if !stray {
		// The size at least doubles, so that a long record is scanned only a logarithmic number of times.
		p.allowedSize = len(text) + max(int(unlimited-counted.N), len(text))
	}
	if stray && p.in.EndsMidInput { // the next excerpt may close the quote
		return false, ErrEndsInRecord
	}
	return stray, err
}

// WholeLines returns text up to and including its last LF, or its last CR if it has no LF.
func WholeLines(text []byte) []byte {
	if end := bytes.LastIndexByte(text, '\n'); end >= 0 {
		return text[:end+1]
	}
	return text[:bytes.LastIndexByte(text, '\r')+1]
}
