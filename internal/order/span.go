package order

// A Span is the stretch line[Start:End]. It is empty where a key found nothing.
type Span struct{ Start, End int }

// Spans returns what each part of the order looks at in line, for --debug.
func (c *Coder) Spans(line []byte) []Span {
	spans := make([]Span, len(c.parts))
	for i := range c.parts {
		p := &c.parts[i]
		start, end := c.bounds(p, c.split(line))
		if p.Start.Field == 1 && p.Start.Char <= 1 {
			start = min(start, end) // here alone, blanks are not skipped past the key's end
		}
		if p.Flags.Has(Numbers | Month) {
			if end < start {
				start = len(line) - len(c.skipBlanks(line[start:]))
			} else {
				text := c.skipBlanks(line[start:end])
				start = end - len(text)
				end = start + c.valueLength(p, text)
			}
		}
		spans[i] = Span{start, max(start, end)}
	}
	return spans
}

// valueLength returns the length of the number or month at the start of text.
func (c *Coder) valueLength(p *part, text []byte) int {
	switch p.method {
	case byMonth:
		return len(c.findMonth(text).name)
	case byFloat:
		_, length := parseFloat(text, c.spec.Locale.DecimalPoint)
		return length
	}
	end, largest := c.numberEnd(text)
	if largest == 0 {
		return 0
	}
	if p.method == byHumanNumber && unitRank(text[end:]) > 0 {
		end++
	}
	return end
}

// Fields returns the fields of line, as keys count them.
func (c *Coder) Fields(line []byte) (all [][]byte) {
	f := fields{line, c.fieldEnds(line, 0)}
	for n, end := 1, -1; end < len(line); n++ {
		end = c.fieldEnd(f, n)
		all = append(all, line[c.offset(f, n, 0, false):end])
	}
	return all
}
