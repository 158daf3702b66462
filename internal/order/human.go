package order

func (c *Coder) appendSize(dst []byte, _ *part, text []byte, limit int) ([]byte, Presence) {
	return c.appendNumber(append(dst, c.magnitude(c.skipBlanks(text))), text, limit), Present
}

// numberEnd returns the length of the number at the start of text, as -h and
// --debug see it: a thousands separator counts only between digits. largest is
// the number's largest digit, as a character, or 0 if it has no digits.
func (o *Order) numberEnd(text []byte) (end int, largest byte) {
	if len(text) > 0 && text[0] == '-' {
		end++
	}
	for end < len(text) && isDigit(text[end]) {
		largest = max(largest, text[end])
		end++
		if o.number.grouped && end+1 < len(text) && text[end] == o.number.group && isDigit(text[end+1]) {
			end++
		}
	}
	if end < len(text) && text[end] == o.number.point {
		for end++; end < len(text) && isDigit(text[end]); end++ {
			largest = max(largest, text[end])
		}
	}
	return end, largest
}

var unitRanks = [256]byte{'k': 1, 'K': 1, 'M': 2, 'G': 3, 'T': 4, 'P': 5, 'E': 6, 'Z': 7, 'Y': 8, 'R': 9, 'Q': 10}

// unitRank returns the rank of the unit that text starts with, or 0 if there is
// none.
func unitRank(text []byte) byte {
	if len(text) == 0 {
		return 0
	}
	return unitRanks[text[0]]
}

// magnitude returns a byte that orders numbers by sign and unit, which -h
// compares before the digits.
func (o *Order) magnitude(text []byte) byte {
	end, largest := o.numberEnd(text)
	switch {
	case largest <= '0':
		return zeroMark
	case text[0] == '-':
		return zeroMark - unitRank(text[end:])
	}
	return zeroMark + unitRank(text[end:])
}
