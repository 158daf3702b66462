package value

import (
	"bytes"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// readTime is read for times.
func (r *Reader) readTime(cell *Cell, text []byte, whole bool) (length int, err error) {
	if _, length = r.spec.Times.Quick(text, &cell.minute); length > 0 {
		return length, r.Present(cell)
	}
	v, ok := r.spec.Times.ParseBounded(text, whole || cell.Key.Bounded())
	if !ok || whole && v.Length < len(text) {
		return 0, nil
	}
	if r.spec.Times.Teaches(&v) {
		if err := r.learn(cell, &v, bytes.TrimSpace(text[:v.Length])); err != nil {
			return 0, err
		}
	}
	return v.Length, r.Present(cell)
}

func (r *Reader) learn(cell *Cell, v *times.Value, text []byte) error {
	if err := cell.Chunk.InTurn(); err != nil {
		return err
	}
	if err := r.spec.Times.Learn(v, fmt.Sprintf("%s: %q", cell.place(), text)); err != nil {
		return cell.problem(text, err.Error())
	}
	return nil
}
