package lineio

import "github.com/smoothsort/smoothsort/internal/order"

// Disorder returns the offset of the first line in text that belongs before the
// line above it, or -1. If strict, a line equal to the one above counts too.
func Disorder(coder *order.Coder, text []byte, strict bool) int {
	var pair [2]order.Keyed
	above, current, delimiter := &pair[0], &pair[1], coder.Delimiter()
	for rest := text; len(rest) > 0; above, current = current, above {
		at := len(text) - len(rest)
		var line []byte
		line, rest = Cut(rest, delimiter)
		if coder.Load(current, line); at > 0 {
			if side := coder.CompareKeyed(above, current); side > 0 || side == 0 && strict {
				return at
			}
		}
	}
	return -1
}
