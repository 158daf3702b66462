package choose

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Reference is the sorted lines of a file that says which groups are kept, as the file of --except
// or --intersect does. A Writer reads it in step with its own lines, as a merge would.
type Reference struct {
	ctx         context.Context
	keepMatches bool // true for --intersect, and false for --except
	coder       *order.Coder
	window      *lineio.Window
	line        order.LineWithKey // the first line that is not before the latest group
	hasLine     bool              // false at the start, and once all lines have been passed
}

// ReferenceMemory is about how much memory a Reference takes, with the decoder of its source.
const ReferenceMemory = 16 * windowSize

const windowSize = 64 << 10

// NewReference returns a Reference for lines that are sorted by o, an order.GroupOrder. It allows the
// groups that the lines have or, if keepMatches is false, all other groups.
func NewReference(ctx context.Context, sorted io.Reader, o *order.Order, keepMatches bool) *Reference {
	coder := order.NewCoder(o)
	return &Reference{ctx: ctx, keepMatches: keepMatches, coder: coder, window: lineio.NewWindow(sorted, coder.Delimiter(), make([]byte, windowSize), 1)}
}

// allows reports whether the group of a line, which coder has loaded, is kept. It must be asked about
// groups in their order.
func (r *Reference) allows(coder *order.Coder, line *order.LineWithKey) (bool, error) {
	for {
		if r.hasLine {
			if comparison := coder.CompareAcross(line, r.coder, &r.line); comparison <= 0 {
				return (comparison == 0) == r.keepMatches, nil
			}
		}
		if err := r.advance(); err != nil {
			return false, err
		}
		if !r.hasLine {
			return !r.keepMatches, nil
		}
	}
}

// advance loads the next line, if there is one.
func (r *Reference) advance() error {
	if len(r.window.Lines()) == 0 && !r.window.Ended() {
		if err := r.window.Fill(r.ctx); err != nil {
			return err
		}
	}
	r.hasLine = len(r.window.Lines()) > 0
	if r.hasLine {
		line, _ := lineio.Cut(r.window.Lines(), r.coder.Delimiter())
		r.window.Consume(len(line) + 1)
		r.coder.Load(&r.line, line)
	}
	return nil
}
