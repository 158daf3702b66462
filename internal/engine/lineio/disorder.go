package lineio

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Disorder returns the offset of the first line in text that belongs before the
// line above it, or 0 if none does. If strict, an equal line counts too.
func Disorder(coder *order.Coder, text []byte, strict bool) (at int) {
	allowed := 0
	if strict {
		allowed = -1
	}
	if coder.Plain() {
		var above []byte
		for line := range scan.Lines(text, coder.Delimiter()) {
			if bytes.Compare(above, line) > allowed && at > 0 {
				return at
			}
			above = line
			at += len(line) + 1
		}
		return 0
	}
	var pair [2]order.Keyed
	above, current := &pair[0], &pair[1]
	for line := range scan.Lines(text, coder.Delimiter()) {
		coder.Load(current, line)
		if at > 0 && coder.CompareKeyed(above, current) > allowed {
			return at
		}
		above, current = current, above
		at += len(line) + 1
	}
	return 0
}
