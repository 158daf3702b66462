package format

import "io"

// Some records cannot be ordered until a later one has been seen: 01/02/2024 needs a date such as
// 13/02/2024 to show that the day comes first.
//
// An input's converter (see convert.go) has workers parse the input in chunks, and then accepts the
// chunks, which means that it takes their results in the order of the input. If the order of dates
// is still unknown when it has accepted a chunk, it scans the rest of its input for a date that
// shows the order, and then has the job scan the later inputs. If the chunk's keys were made on a
// guess, the chunk is then parsed again.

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
// them unread. If it reaches the end of the input, it also closes the input. The records can then
// still be read, and the caller must still call Close.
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
	c.staysReadable = true
	err = in.Close()
	c.staysReadable = false
	in.OnClose(c.close)
	return err
}

// resolveDates makes the keys of a parsed chunk final. It first scans for the order of dates if
// that is unknown, and then parses the chunk again if its keys were made on a guess.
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
