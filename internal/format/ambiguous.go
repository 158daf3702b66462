package format

import "io"

// Some records cannot be ordered until a later one has been seen: 01/02/2024 needs a date such as
// 13/02/2024 to show that the day comes first. When a converter has parsed a chunk and the order is
// still unknown, it scans the rest of its input for such a date, and then has the job scan the later
// inputs. If the chunk's keys were made on a guess, it is then parsed again.

// MayHaveAmbiguousDates reports whether reading the input may lead to a scan for the order of dates.
func (in *Input) MayHaveAmbiguousDates() bool { return in.DateOrderError != nil && in.converter != nil }

// ParseFirstRecords does the work of the first Read, including any scan, and leaves the records
// unread. It requires MayHaveAmbiguousDates.
func (in *Input) ParseFirstRecords() error {
	if err := in.converter.refill(); err != io.EOF {
		return err
	}
	return nil
}

// ScanForDateOrder parses the input's unread records until the order of dates is known, and leaves
// them unread.
func (in *Input) ScanForDateOrder() error {
	c := in.converter
	if c == nil || in.parsedAll {
		return nil
	}
	if err := c.unreadChunks(); err != nil {
		return err
	}
	c.stream.src.Unread(c.unparsed)
	c.unparsed = nil

	err := c.stream.src.Scan(0, func(ahead *Lookahead) (err error) {
		// The copy gives its warnings like the input itself, but its blank rows are dropped.
		trial := *in
		trial.Reader, trial.Frame, trial.closers = ahead, new(Frame), nil
		trial.convertFrom(c.parser, c.line)
		defer trial.Close()
		for err == nil && in.DateOrderError() != nil {
			_, err = trial.converter.nextParsed()
		}
		return err
	})
	if err != io.EOF {
		return err
	}
	// The whole input has been saved in the Lookahead. Many inputs may be scanned one after
	// another, so this one frees its descriptor now. The converter has yet to read what was saved,
	// and needs closing again later.
	defer in.OnClose(c.close)
	return in.Close()
}

// resolveDates makes sure that the keys of a chunk that has been accepted are final.
func (c *converter) resolveDates(chunk *Chunk) error {
	if c.in.DateOrderError == nil || len(chunk.Lines) == 0 {
		return nil
	}
	if c.in.DateOrderError() != nil {
		if err := c.in.ScanForDateOrder(); err != nil {
			return err
		}
		if err := c.in.ScanLaterInputs(); err != nil {
			return err
		}
	}
	if !chunk.Provisional {
		return nil
	}
	// The chunk's warnings have been given and its blank rows saved, so only its new lines are used.
	return chunk.parse(c.parser, false)
}
