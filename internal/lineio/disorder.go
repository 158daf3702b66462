package lineio

import (
	"bytes"
	"cmp"
	"context"
	"errors"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/parallel"
	"github.com/smoothsort/smoothsort/internal/scan"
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
			above, at = line, at+len(line)+1
		}
		return 0
	}
	var pair [2]order.Keyed
	above, current := &pair[0], &pair[1]
	for line := range scan.Lines(text, coder.Delimiter()) {
		if coder.Load(current, line); at > 0 && coder.CompareKeyed(above, current) > allowed {
			return at
		}
		above, current, at = current, above, at+len(line)+1
	}
	return 0
}

var errFound = errors.New("found")

// FindDisorder is Disorder for a crew with a coder each, strict if repeats are
// dropped. It cuts text into parts that overlap by one line.
func FindDisorder(ctx context.Context, crew *parallel.Crew, coders []*order.Coder, text []byte) (int, error) {
	const part = 128 << 10
	found := make([]int, (len(text)+part-1)/part)
	err := crew.Each(ctx, len(found), func(worker, i int) error {
		coder, from, to := coders[worker], i*part, min((i+1)*part, len(text)-1)
		if bytes.IndexByte(text[from:to], coder.Delimiter()) < 0 {
			return nil // all within one long line
		}
		from, _ = Around(text, from, coder.Delimiter())
		_, to = Around(text, to, coder.Delimiter())
		if at := Disorder(coder, text[from:to+1], coder.Repeats() == order.Drop); at > 0 {
			found[i] = from + at
			return errFound // earlier parts have all been started, and will be finished
		}
		return nil
	})
	if err == errFound {
		err = nil
	}
	return cmp.Or(found...), err
}
